/** Makes a what-if by picking whom it is for, what it changes and by how much. */
import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Offers, Part } from "../messages";
import { Search } from "../Search";
import { useShown } from "../shown";
import { addWhatIf } from "./trials";
import * as who from "./who";

const OPERATIONS = [
  ["rises by %", "+", "%"],
  ["falls by %", "-", "%"],
  ["rises by", "+", ""],
  ["falls by", "-", ""],
  ["becomes", "= ", ""],
] as const;

interface Props {
  offers: Offers;
  subject: who.Subject;
  spot: string;
  /** Further buttons. */
  children?: ComponentChildren;
}

function everyItem(offers: Offers) {
  return offers.categories.flatMap(({ name, labels }, category) => {
    if (offers.isNetwork && category === 1) return [];
    const kind = who.isPlace(offers, [category, 0]) ? "Place" : name;
    return labels.map((label, item) => ({ label, kind, part: [category, item] as Part }));
  });
}

export function WhatIfForm({ offers, subject, spot, children }: Props) {
  const shown = useShown();
  const isSeveral = subject.targets.length > 1;
  const [parts, setParts] = useState(isSeveral ? [] : (subject.targets[0] ?? []));
  const [meant, setMeant] = useState<Record<string, number>>({});
  const [word, setWord] = useState(subject.verb);
  const [operation, setOperation] = useState(0);
  const [figure, setFigure] = useState("10");
  const [name, setName] = useState("");
  const [joined, setJoined] = useState("");
  const items = useMemo(() => everyItem(offers), [offers]);

  const choices = parts.map((part) => who.scopesOf(offers, part));
  const scopes = parts.map((part, k) => choices[k]?.[meant[`${part}`] ?? 0] as who.Scope);
  const targets = isSeveral
    ? subject.targets.map((own) => own.map((part) => who.itself(offers, part)))
    : [scopes];
  const [close] = offers.verbs;
  const verbs = offers.verbs.filter(
    (one) =>
      one === close || one.word === subject.verb || targets.every((own) => who.fits(one, own)),
  );
  const verb = verbs.find((one) => one.word === word) ?? verbs[0];
  if (!verb) return null;

  const [, sign, unit] = OPERATIONS[operation] ?? OPERATIONS[0];
  const by = verb === close ? "" : `${sign}${figure}${unit}`;
  const changes = [...new Set(targets.map((own) => who.changeText(verb, own, by)))].join("; ");
  const title = name.trim() && !joined ? `"${name.replaceAll('"', "").trim()}": ` : "";
  const text = joined ? `${joined}; ${changes}` : title + changes;
  const lacksName = verb === close && !targets.every((own) => own.some((scope) => scope.who));
  const kept = who.within(verb, scopes);
  const joinable = shown.result.whatIfs.filter(({ origin, refusal }) => !origin && !refusal);
  const places = parts.filter((part) => who.isPlace(offers, part));

  function captionOf(part: Part): string {
    if (!places.includes(part)) return who.categoryOf(offers, part).name;
    return places.length === 1 ? "Place" : part[0] ? "To" : "From";
  }

  function onSubmit(event: Event) {
    event.preventDefault();
    if (!lacksName) addWhatIf(shown, text, spot, joined || undefined);
  }

  return (
    <form class="what-if" onSubmit={onSubmit}>
      <div class="actions field-row">
        <label>
          <span class="small">Change</span>
          <select value={verb.word} onChange={(event) => setWord(event.currentTarget.value)}>
            {verbs.map((one) => (
              <option value={one.word}>{one.name}</option>
            ))}
          </select>
        </label>
        {verb !== close && (
          <>
            <label>
              <span class="small">How</span>
              <select
                value={operation}
                onChange={(e) => setOperation(Number(e.currentTarget.value))}
              >
                {OPERATIONS.map(([how], k) => (
                  <option value={k}>{how}</option>
                ))}
              </select>
            </label>
            <label>
              <span class="small">Figure</span>
              <input
                type="number"
                step="any"
                required
                min={sign === "= " ? undefined : 0}
                defaultValue={figure}
                onInput={(event) => setFigure(event.currentTarget.value)}
              />
            </label>
          </>
        )}
      </div>
      <div class="actions field-row">
        {parts.map((part, k) => (
          <label key={`${part}`} hidden={!!scopes[k]?.who && !kept.includes(scopes[k])}>
            <span class="small">{captionOf(part)}</span>
            <select
              value={meant[`${part}`] ?? 0}
              onChange={(e) => setMeant({ ...meant, [`${part}`]: Number(e.currentTarget.value) })}
            >
              {choices[k]?.map((scope, place) => (
                <option value={place}>{scope.name}</option>
              ))}
            </select>
          </label>
        ))}
        {!isSeveral && (
          <Search
            label={parts.length ? "Add another name" : "For whom? Type a name"}
            among={items}
            onPick={({ part }) => setParts(who.withPart(offers, parts, part))}
          />
        )}
      </div>
      <details>
        <summary class="small">Name it, or add it to another</summary>
        <div class="actions field-row">
          <label hidden={!!joined}>
            <span class="small">Name</span>
            <input value={name} onInput={(event) => setName(event.currentTarget.value)} />
          </label>
          <label hidden={!joinable.length}>
            <span class="small">Together with</span>
            <select value={joined} onChange={(event) => setJoined(event.currentTarget.value)}>
              <option value="">nothing else</option>
              {joinable.map((one) => (
                <option value={one.text}>{one.text}</option>
              ))}
            </select>
          </label>
        </div>
      </details>
      <p class="spelt" aria-live="polite">
        {lacksName ? "Name what is to be closed." : text}
      </p>
      {verb !== close && !unit && <p class="small">The figure is in the units of the results.</p>}
      <div class="actions">
        <button type="submit" class="primary" data-spot={spot} aria-disabled={lacksName}>
          Try it
        </button>
        {children}
      </div>
    </form>
  );
}
