/** The ways into building a recipe and out of it, and the way to keep one. */
import type { Shared } from "../App";

export function RecipeBar({ store, state }: Shared) {
  const { building, reading, verdict } = state;
  const start = (isAfresh: boolean) => () => store.edit({ kind: "start", isAfresh });
  return (
    <p class="actions">
      {!building && (
        <button type="button" onClick={start(true)}>
          Point out the cells yourself
        </button>
      )}
      {!building && reading?.hasEntries && (
        <button type="button" onClick={start(false)}>
          Edit as a recipe
        </button>
      )}
      {(verdict || Boolean(building?.entries.length)) && (
        <button type="button" onClick={() => store.ask({ kind: "recipe" })}>
          Save the recipe
        </button>
      )}
      {building && (
        <button type="button" onClick={() => store.stopBuilding()}>
          Go back to the guess
        </button>
      )}
    </p>
  );
}
