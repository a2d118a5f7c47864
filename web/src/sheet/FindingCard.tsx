/** A question, or something that was left out, with a button for each way to settle it. */
import type { Area, Choice, Finding } from "../messages";

interface Props {
  title: string;
  finding: Finding;
  isOpen: boolean;
  onChoose(choice: Choice): void;
  onPreview(areas: Area[] | null): void;
}

export function FindingCard({ title, finding, isOpen, onChoose, onPreview }: Props) {
  const own = finding.area ? [finding.area] : [];
  function preview({ said }: Choice) {
    const areas = said.flatMap(({ area }) => (area ? [area] : []));
    onPreview(areas.length ? areas : own);
  }
  return (
    <section class="card finding" aria-label={title}>
      <details open={isOpen} onToggle={(e) => e.currentTarget.open && !isOpen && onPreview(own)}>
        <summary>
          <b>{title}:</b> {finding.text}
        </summary>
        {finding.choices.map((choice) => (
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
            {choice.text}
          </button>
        ))}
      </details>
    </section>
  );
}
