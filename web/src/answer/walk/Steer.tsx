/** The routes that the user picks for the walk to push. */
import { useKept } from "../kept";
import type { Route, Steering } from "../messages";
import { useShown } from "../shown";

const MOST_COSTS = 8;

/** `onShow` is told the step to open at, once the walk has been made. */
export function Steer({ onShow }: { onShow(place: number): void }) {
  const { result, trials, retry } = useShown();
  const { steering, routes, walk } = result;
  if (!steering && !routes.length) return null;
  const isSteered = routes.some(({ refusal }) => !refusal);

  function steer(own: Route[], place: number, spot: string) {
    onShow(place);
    retry({ routes: own }, spot);
  }
  const push = (route: Route) =>
    steer([...trials.routes, route], isSteered ? walk.length : 0, "push");

  const costs = [walk[0]?.costs[0], ...walk.map((step) => step.costs[1])];
  if (costs.length > MOST_COSTS) costs.splice(MOST_COSTS - 2, costs.length - MOST_COSTS + 1, "…");
  const paper = steering?.paper;
  return (
    <section class="card steer" aria-label="Steer the walk">
      <div class="actions">
        <h3>{isSteered ? "Your walk" : "The steepest walk"}</h3>
        {walk.length > 0 && <span class="lead">{costs.join(" → ")}</span>}
        {paper && (
          <button
            type="button"
            class="primary"
            data-spot="paper"
            onClick={() => steer(paper, 0, "paper")}
          >
            Replay the paper
          </button>
        )}
        {routes.length > 0 && (
          <button type="button" onClick={() => steer([], 0, "push")}>
            Take the steepest routes
          </button>
        )}
      </div>
      <ol>
        {routes.map(({ text, refusal }, place) => (
          <li>
            <span class={refusal ? "caution" : ""}>{refusal || text}</span>{" "}
            <button
              type="button"
              class="link"
              aria-label={`Remove ${text}`}
              onClick={() => steer(trials.routes.toSpliced(place, 1), 0, "push")}
            >
              Remove
            </button>
          </li>
        ))}
      </ol>
      {steering && <Picker steering={steering} isNext={isSteered} onPush={push} />}
    </section>
  );
}

interface PickerProps {
  steering: Steering;
  isNext: boolean;
  onPush(route: Route): void;
}

function Picker({ steering: { size, dimensions, suggested }, isNext, onPush }: PickerProps) {
  const [wanted, setWanted] = useKept<Record<number, string>>("route", {});
  const route: Route = Array(size).fill(null);
  for (const { place, labels } of dimensions) {
    route[place] = labels.find((label) => label === wanted[place]) ?? labels[0] ?? null;
  }
  return (
    <>
      <p class="small">
        {isNext ? "Pick the next route." : "Or pick a route, to start a walk of your own."} It is
        pushed for as long as that saves.
      </p>
      <div class="actions field-row">
        {dimensions.map(({ place, name, labels }) => (
          <label key={place}>
            <span class="small">{name}</span>
            <select
              value={route[place] ?? ""}
              onChange={(event) => setWanted({ ...wanted, [place]: event.currentTarget.value })}
            >
              {labels.map((label) => (
                <option value={label}>{label}</option>
              ))}
            </select>
          </label>
        ))}
        <button type="button" data-spot="push" onClick={() => onPush(route)}>
          Push this route
        </button>
      </div>
      {/* In a narrow window, the lists cut long names short. */}
      <p class="spelt in-full">{route.filter((label) => label !== null).join(", ")}</p>
      {suggested.length > 0 && (
        <fieldset class="actions suggested" aria-label="Routes to try">
          <span class="small">{isNext ? "The duals promise a saving on:" : "Routes to try:"}</span>
          {suggested.map(({ labels, text }) => (
            <button key={text} type="button" class="link" onClick={() => onPush(labels)}>
              {text}
            </button>
          ))}
        </fieldset>
      )}
    </>
  );
}
