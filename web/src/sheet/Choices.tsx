/** What was assumed, and what the user has said instead. */
import type { Choice, Memory } from "../messages";

/** No table can say these. They are choices, so that they stay with their workbook. */
const SWITCHES = [
  ["maximize", "The costs are profits: find the highest total"],
  ["network", "Goods can pass through places"],
] as const;

interface Props {
  assumed: string[];
  /** Null beside a recipe, which has its own form. */
  chosen: Memory["choices"] | null;
  onChoose(choice: Choice): void;
  onTakeBack(key: string): void;
}

export function Choices({ assumed, chosen, onChoose, onTakeBack }: Props) {
  const others = (chosen ?? []).filter(
    ({ flags }) => !SWITCHES.some(([flag]) => flags.includes(flag)),
  );
  return (
    <>
      {assumed.length > 0 && (
        <section aria-label="Assumed">
          <h3>What was assumed</h3>
          <ul class="assumed">
            {assumed.map((note) => (
              <li key={note}>{note}</li>
            ))}
          </ul>
        </section>
      )}
      <section aria-label="Your choices" hidden={!chosen}>
        <h3>Your choices</h3>
        {others.map(({ key, text }) => (
          <p key={key} class="chosen">
            <span>{text}</span>
            <button type="button" class="link" onClick={() => onTakeBack(key)}>
              Take back
            </button>
          </p>
        ))}
        {(chosen ? SWITCHES : []).map(([flag, text]) => {
          const own = chosen?.find(({ flags }) => flags.includes(flag));
          const choice = { text, said: [{ flag, value: "", area: null }] };
          return (
            <label key={flag} class="switch">
              <input
                type="checkbox"
                checked={own !== undefined}
                onChange={() => (own ? onTakeBack(own.key) : onChoose(choice))}
              />
              {text}
            </label>
          );
        })}
      </section>
    </>
  );
}
