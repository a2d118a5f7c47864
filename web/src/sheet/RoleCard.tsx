/** The selected table: what it was taken for and why, and the way to change that. */
import { useState } from "preact/hooks";
import type { Area, Choice, Mark } from "../messages";
import { facts } from "../store";
import { addressOf } from "./cells";
import { tintOf } from "./tints";

const USUAL_ROLES = ["cost", "supply", "demand", "ignore"];

interface Props {
  area: Area;
  mark: Mark | undefined;
  content: string;
  onChoose(choice: Choice): void;
  onOnly(): void;
  onClose(): void;
}

export function RoleCard({ area, mark, content, onChoose, onOnly, onClose }: Props) {
  const [role, setRole] = useState("");
  const [typed, setTyped] = useState<string | null>(null);
  const factor = typed?.trim() ?? "";
  const said = [
    ...(role ? [{ flag: "use", value: role, area }] : []),
    ...(factor ? [{ flag: "times", value: factor, area }] : []),
  ];
  const asCost = mark?.asCost ?? [];
  const usual = USUAL_ROLES.filter(
    (name) => name !== mark?.role && !(name === "cost" && asCost.length),
  );
  function apply(event: Event) {
    event.preventDefault();
    onChoose({ text: mark?.caption ?? "", said });
    setRole("");
    setTyped(null);
  }
  return (
    <form
      class="card"
      aria-label="Selected cells"
      onSubmit={apply}
      onKeyDown={(event) => event.key === "Escape" && onClose()}
    >
      <button type="button" class="link close" onClick={onClose}>
        Close
      </button>
      <h3>{mark?.caption || addressOf(area)}</h3>
      {mark && (
        <>
          <p class="small">{[mark.range, mark.shape].filter(Boolean).join(" · ")}</p>
          <p>
            <span class={`tag ${tintOf(mark)}`}>{mark.role}</span> {mark.why}
          </p>
        </>
      )}
      {content && <p class="small">{content}</p>}
      <p class="actions">
        {asCost.map((choice) => (
          <button type="button" key={choice.text} onClick={() => onChoose(choice)}>
            {choice.text}
          </button>
        ))}
        {usual.map((value) => (
          <button
            type="button"
            key={value}
            onClick={() => onChoose({ text: "", said: [{ flag: "use", value, area }] })}
          >
            {value === "ignore" ? "Ignore it" : `Use as ${value}`}
          </button>
        ))}
      </p>
      <label>
        Other role
        <select value={role} onChange={(event) => setRole(event.currentTarget.value)}>
          <option value="">Pick a role…</option>
          {facts.roles.map(([name, line]) => (
            <option key={name} value={name}>
              {name}: {line}
            </option>
          ))}
        </select>
      </label>
      {role && <p class="small">{facts.roles.find(([name]) => name === role)?.[1]}.</p>}
      {mark && (
        <label>
          Multiply by
          <input
            value={typed ?? mark.factor}
            placeholder="such as 0.001 or 1/12"
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
        </label>
      )}
      <p class="actions">
        <button type="submit" class="primary" disabled={!said.length}>
          Apply
        </button>
        {!mark && area.top < area.bottom && (
          <button type="button" onClick={onOnly}>
            Read only these cells
          </button>
        )}
      </p>
    </form>
  );
}
