/** Who serves a place, and whom it serves. */
import type { Place } from "../messages";
import { useShown } from "../shown";
import { amountsText, type Flow } from "./comparison";

const MOST_NAMED = 4;

interface Props {
  place: Place;
  number: number;
  /** Those that start or end there. */
  flows: Flow[];
  onClose(): void;
}

export function PlaceCard({ place, number, flows, onClose }: Props) {
  const { result, askWhatIf } = useShown();

  function partners(heading: string, near: "source" | "target", far: "source" | "target") {
    const own = flows.filter((flow) => flow[near] === number);
    own.sort((a, b) => Math.max(b.before, b.after) - Math.max(a.before, a.after));
    const named = own
      .slice(0, MOST_NAMED)
      .map((flow) => `${result.network.places[flow[far]]?.label} (${amountsText(flow)})`);
    if (own.length > MOST_NAMED) named.push(`${own.length - MOST_NAMED} more in the table below`);
    return (
      own.length > 0 && (
        <p>
          <b>{heading}</b> {named.join("; ")}
        </p>
      )
    );
  }

  function close(event: MouseEvent) {
    const section = (event.currentTarget as HTMLElement).closest(".flows");
    section?.querySelector<HTMLElement>("[type=search]")?.focus(); // the button is about to go
    onClose();
  }

  return (
    <section class="card place-card" aria-label="Place" aria-live="polite">
      <div class="actions">
        <h3>{place.label}</h3>
        {place.parts.length > 0 && (
          <button type="button" data-spot="place" onClick={() => askWhatIf(place.parts, "place")}>
            What if…
          </button>
        )}
        <button type="button" onClick={close}>
          Show all places
        </button>
      </div>
      {partners("Served by", "target", "source")}
      {partners("Sends to", "source", "target")}
      {!flows.length && <p>Nothing is shipped to it or from it.</p>}
      {result.network.isMap && !place.point && (
        <p>It has no coordinates, so it is not on the map.</p>
      )}
    </section>
  );
}
