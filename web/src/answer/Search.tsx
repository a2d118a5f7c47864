/** Finds one of many names by a part of it. */
import { useMemo, useRef, useState } from "preact/hooks";

const MOST_FOUND = 8;

export interface Named {
  label: string;
  kind: string;
}

/** Without capitals or accents, so that "zurich" finds Zürich. */
export function folded(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

export function wordsOf(query: string): string[] {
  return folded(query).split(/\s+/).filter(Boolean);
}

interface Props<T> {
  label: string;
  among: T[];
  onPick(one: T): void;
}

export function Search<T extends Named>({ label, among, onPick }: Props<T>) {
  const [query, setQuery] = useState("");
  const input = useRef<HTMLInputElement>(null);
  const keys = useMemo(() => among.map((one) => folded(one.label)), [among]);
  const words = wordsOf(query);
  const whole = words.join(" ");
  const rank = (key = "") => (key === whole ? 0 : key.startsWith(whole) ? 1 : 2);
  const found = (whole ? [...keys.keys()] : [])
    .filter((k) => words.every((word) => keys[k]?.includes(word)))
    .sort((a, b) => rank(keys[a]) - rank(keys[b]))
    .map((k) => among[k] as T);

  function pick(one: T | undefined) {
    if (!one) return;
    setQuery("");
    input.current?.focus();
    onPick(one);
  }

  function onKeyDown(event: KeyboardEvent) {
    const stops = [...(input.current?.parentElement?.querySelectorAll("input, button") ?? [])];
    const place = stops.indexOf(event.target as Element);
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      const next = stops[place + (event.key === "ArrowDown" ? 1 : -1)];
      (next as HTMLElement | undefined)?.focus();
    } else if (event.key === "Enter" && place === 0) {
      pick(found[0]);
    } else if (event.key === "Escape" && query) {
      setQuery("");
      input.current?.focus();
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <div class="name-search">
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        value={query}
        onInput={(event) => setQuery(event.currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <div class="found-names" aria-live="polite">
        {found.slice(0, MOST_FOUND).map((one) => (
          <button type="button" onClick={() => pick(one)} onKeyDown={onKeyDown}>
            {one.label} <span class="small">{one.kind}</span>
          </button>
        ))}
        {found.length > MOST_FOUND && (
          <p class="small">And {(found.length - MOST_FOUND).toLocaleString("en")} more.</p>
        )}
        {whole && !found.length && <p class="small">Nothing has that name.</p>}
      </div>
    </div>
  );
}
