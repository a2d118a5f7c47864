/** What the page holds. `store.ts` changes it. */
import { NO_TRIALS, type Result, type Verdict } from "./answer/messages";
import type { Building, Offers } from "./building/messages";
import type * as Is from "./messages";
import type { Cells } from "./sheet/cells";

/** What the user has done. Undo goes back to an earlier one of these. */
export interface Work {
  /** Tells one set of files from another. */
  drop: number;
  files: Is.Dropped[];
  encodings: Record<string, string>;
  options: Is.Options;
  /** For each workbook that has been open, and the one that is now. */
  memories: Is.Memory[];
  memory: Is.Memory | null;
  draft: string | null;
  /** The draft from before other files were chosen, in case they are next month's. */
  lastDraft: string | null;
}

export interface State extends Work {
  isReady: boolean;
  /** What is being done, or null if nothing is. */
  activity: string | null;
  isCancelled: boolean;
  canUndo: boolean;
  canRedo: boolean;
  /** A recipe's file that has not been read yet. */
  recipe: Is.Dropped | null;
  sheets: Cells[] | null;
  undecoded: string[];
  reading: Is.Reading | null;
  building: Building | null;
  offers: Offers | null;
  /** The reading or the recipe that is shown is from before the last change. */
  isStale: boolean;
  /** Why the last choice was not taken, and why the last files were not. */
  refusal: string | null;
  notice: string | null;
  fault: Is.Fault | null;
  verdict: Verdict | null;
  result: Result | null;
  download: Is.Download | null;
}

export const NO_ANSWER = { fault: null, verdict: null, result: null, download: null };
export const NOTHING_READ = {
  sheets: null,
  undecoded: [],
  reading: null,
  building: null,
  ...NO_ANSWER,
};

export const AT_THE_START: State = {
  drop: 0,
  files: [],
  encodings: {},
  options: {
    paradox: true,
    integer: false,
    holdCapacity: false,
    fill: false,
    byHand: "",
    timeLimit: 60,
    within: null,
    trials: NO_TRIALS,
  },
  memories: [],
  memory: null,
  draft: null,
  lastDraft: null,
  isReady: false,
  activity: null,
  isCancelled: false,
  canUndo: false,
  canRedo: false,
  recipe: null,
  offers: null,
  isStale: false,
  refusal: null,
  notice: null,
  ...NOTHING_READ,
};

export function workOf(work: Work): Work {
  const { drop, files, encodings, options, memories, memory, draft, lastDraft } = work;
  return { drop, files, encodings, options, memories, memory, draft, lastDraft };
}
