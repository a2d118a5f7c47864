/** The answer as dtp_xl.page sends it, and what the user can ask of it. */

/** What the user tries on a problem that has been read. Each request hands it on as it is. */
export interface Trials {
  whatIfs: string[];
}

export const NO_TRIALS: Trials = { whatIfs: [] };

export interface Verdict {
  lines: string[];
  changed: string | null;
}

export type Cell = [text: string, styles: string];
export type Block =
  | { kind: "title" | "heading" | "text" | "small" | "warning"; text: string }
  | { kind: "entry"; name: string; text: string }
  | { kind: "table"; rows: Cell[][] };

export type Point = [x: number, y: number];

export interface Place {
  id: number;
  label: string;
  point: Point | null;
  sends: boolean;
}

/** It has an amount and a label for each plan of its diagram. */
export interface Link {
  source: number;
  target: number;
  tip: string;
  amounts: number[];
  labels: string[];
  change: -1 | 0 | 1;
}

export interface Diagram {
  titles: string[];
  nodes: Place[];
  links: Link[];
  isMap: boolean;
  notes: string[];
}

type Range = [from: number, to: number, step: number];

export interface Curve {
  title: string;
  axes: [string, string];
  ranges: [Range, Range];
  points: Point[];
  marks: { name: string; text: string; point: Point }[];
}

export interface Step {
  title: string;
  figures: [name: string, text: string][];
  diagram: Diagram | null;
}

export interface Result {
  name: string;
  workbook: string;
  sheets: Record<string, Block[]>;
  diagram: Diagram;
  curve: Curve | null;
  walk: Step[];
  remarks: string[];
}
