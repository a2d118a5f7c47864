/** What every view of an answer can reach. */
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Shared } from "../App";
import { comeBackTo } from "./kept";
import type { Part, Result, Trials } from "./messages";

export interface Shown {
  result: Result;
  trials: Trials;
  /** Solves again. `spot` is the `data-spot` of what is to have the focus then. */
  retry(change: Partial<Trials>, spot: string): void;
  /** Opens the form for a what-if. */
  askWhatIf(parts: Part[], spot: string): void;
}

export const ShownContext = createContext<Shown | null>(null);

export function useShown(): Shown {
  return useContext(ShownContext) as Shown;
}

export function shownOf(
  { store, state }: Shared,
  result: Result,
  askWhatIf: Shown["askWhatIf"],
): Shown {
  const { trials } = state.options;
  function retry(change: Partial<Trials>, spot: string) {
    comeBackTo(spot);
    if (change.whatIfs) store.hasUnsavedChoices = true;
    store.setOptions({ trials: { ...trials, ...change } });
  }
  return { result, trials, retry, askWhatIf };
}
