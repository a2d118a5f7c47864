/** Goes through some steps, one at a time. */
import type { ComponentChildren } from "preact";
import { useKept } from "../kept";

interface Props<T> {
  /** Names the region, and is the key under which the step is kept. */
  label: string;
  steps: T[];
  children(step: T, place: number): ComponentChildren;
}

export function Stepper<T extends { title: string }>({ label, steps, children }: Props<T>) {
  const [wanted, setPlace] = useKept(label, 0);
  const place = Math.min(wanted, steps.length - 1);
  const step = steps[place];
  if (!step) return null;
  const mover = (name: string, to: number) => (
    <button type="button" aria-disabled={!steps[to]} onClick={() => steps[to] && setPlace(to)}>
      {name}
    </button>
  );
  return (
    <section class="card" aria-label={label}>
      <div class="actions">
        {steps.length > 1 && (
          <>
            {mover("Previous step", place - 1)}
            <input
              type="range"
              aria-label="Step"
              min={1}
              max={steps.length}
              value={place + 1}
              onInput={(event) => setPlace(event.currentTarget.valueAsNumber - 1)}
            />
            {mover("Next step", place + 1)}
          </>
        )}
        <h3 aria-live="polite">{step.title}</h3>
      </div>
      {children(step, place)}
    </section>
  );
}
