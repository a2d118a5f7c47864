/** A question, or something that was left out, with a button for each way to settle it. */
import type { Area, Choice, Finding } from "../messages";
import { addressOf } from "./cells";

/** A choice, as a numbered button on the cells that it would use. */
export interface Pin {
  number: number;
  area: Area;
  choice: Choice;
}

/** Only where the choice is between cells. Otherwise just their words tell them apart. */
export function pinsOf({ choices }: Finding): Pin[] {
  const pins = choices.flatMap((choice, place) => {
    const area = choice.said.find((said) => said.area && said.value !== "ignore")?.area;
    return area ? [{ number: place + 1, area, choice }] : [];
  });
  const isAlone = (pin: Pin) =>
    pins.every((other) => other === pin || addressOf(other.area) !== addressOf(pin.area));
  const own = pins.filter(isAlone);
  return own.length > 1 ? own : [];
}

interface Props {
  title: string;
  finding: Finding;
  isOpen: boolean;
  onChoose(choice: Choice): void;
  onPreview(areas: Area[] | null): void;
  /** Absent while a recipe is being built. */
  onBuild?: (() => void) | undefined;
}

export function FindingCard({ title, finding, isOpen, onChoose, onPreview, onBuild }: Props) {
  const own = finding.area ? [finding.area] : [];
  function preview({ said }: Choice) {
    const areas = said.flatMap(({ area }) => (area ? [area] : []));
    onPreview(areas.length ? areas : own);
  }
  const button = (choice: Choice, place: number) => (
    <button
      type="button"
      key={JSON.stringify(choice)}
      class="choice"
      onClick={() => onChoose(choice)}
      onMouseEnter={() => preview(choice)}
      onFocus={() => preview(choice)}
      onMouseLeave={() => onPreview(null)}
      onBlur={() => onPreview(null)}
    >
      <span class="number" aria-hidden="true">
        {place + 1}
      </span>
      {choice.text}
    </button>
  );
  return (
    <section class="card finding" aria-label={title}>
      <details open={isOpen} onToggle={(e) => e.currentTarget.open && !isOpen && onPreview(own)}>
        <summary>
          <b>{title}:</b> {finding.text}
        </summary>
        {finding.choices.map(button)}
        <details open={!finding.choices.length}>
          <summary>Something else</summary>
          {onBuild && (
            <button type="button" class="choice primary" onClick={onBuild}>
              Say what the cells mean, step by step
            </button>
          )}
          {finding.others.map((choice, place) => button(choice, finding.choices.length + place))}
          <p>You can also select cells on the sheet, and give them a role.</p>
        </details>
      </details>
    </section>
  );
}
