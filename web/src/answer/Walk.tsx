import { useState } from "preact/hooks";
import type { Step } from "./messages";
import { Plans } from "./Plans";

export function Walk({ steps }: { steps: Step[] }) {
  const [place, setPlace] = useState(0);
  const step = steps[place];
  if (!step) return null;
  const mover = (name: string, to: number) => (
    <button type="button" aria-disabled={!steps[to]} onClick={() => steps[to] && setPlace(to)}>
      {name}
    </button>
  );
  return (
    <section class="card" aria-label="The walk">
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
      <dl>
        {step.figures.map(([name, text]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      {step.diagram ? (
        <Plans diagram={step.diagram} />
      ) : (
        <p class="small">In a plan of this size, only the first steps are drawn.</p>
      )}
    </section>
  );
}
