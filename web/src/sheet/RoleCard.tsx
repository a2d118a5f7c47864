/** The selected table: what it was taken for and why, and the way to change that. */
import type { Area, Choice, Mark } from "../messages";
import { facts } from "../store";
import { addressOf } from "./cells";
import { Roles } from "./Roles";
import { tintOf } from "./tints";

const USUAL_ROLES = ["cost", "supply", "demand", "closed", "ignore"];

interface Props {
  area: Area;
  mark: Mark | undefined;
  content: string;
  onChoose(choice: Choice): void;
  onOnly(): void;
  onClose(): void;
}

export function RoleCard({ area, mark, content, onChoose, onOnly, onClose }: Props) {
  const asCost = mark?.asCost ?? [];
  const fitting = (mark?.roles ?? USUAL_ROLES).filter((name) => name !== "cost" || !asCost.length);
  const say = (flag: string, value: string) =>
    onChoose({ text: mark?.caption ?? "", said: [{ flag, value, area }] });
  function multiply(event: Event) {
    event.preventDefault();
    const factor = new FormData(event.currentTarget as HTMLFormElement).get("factor");
    if (typeof factor === "string" && factor.trim()) say("times", factor.trim());
  }
  return (
    <form
      class="card selection"
      aria-label="Selected cells"
      onSubmit={multiply}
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
      {asCost.map((choice) => (
        <button type="button" class="role" key={choice.text} onClick={() => onChoose(choice)}>
          {choice.text}
        </button>
      ))}
      <Roles roles={facts.roles} fitting={fitting} onPick={(role) => say("use", role)} />
      <p class="actions">
        {mark && (
          <>
            <label>
              Multiply by{" "}
              <input name="factor" defaultValue={mark.factor} placeholder="such as 1/12" />
            </label>
            <button type="submit">Apply</button>
          </>
        )}
        {!mark && area.top < area.bottom && (
          <button type="button" onClick={onOnly}>
            Read only these cells
          </button>
        )}
      </p>
    </form>
  );
}
