/** Adds and removes what-ifs. */
import { keep } from "../kept";
import type { Shown } from "../shown";

export const LATEST = "latest what-if";

/** It can take the place of another. */
export function addWhatIf(shown: Shown, typed: string, spot: string, replaced?: string): void {
  const text = typed.trim().replace(/\s+/g, " ");
  const { whatIfs, withdrawn } = shown.trials;
  keep(LATEST, text);
  shown.retry(
    {
      whatIfs: [...whatIfs.filter((own) => own !== text && own !== replaced), text],
      withdrawn: [...withdrawn, ...(replaced ? [replaced] : [])].filter((own) => own !== text),
    },
    spot,
  );
}

export function removeWhatIf({ trials, retry }: Shown, text: string, spot: string): void {
  const whatIfs = trials.whatIfs.filter((own) => own !== text);
  retry({ whatIfs, withdrawn: [...trials.withdrawn, text] }, spot);
}
