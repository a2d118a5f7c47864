/** The answer as dtp_xl.page sends it, and what the user can ask of it. */

/** A label for each dimension, or null where a dimension has no amounts. */
export type Route = (string | null)[];

/** What the user tries on a problem that has been read. Each request hands it on as it is. */
export interface Trials {
  whatIfs: string[];
  /** Those that were removed. The files may still hold them. */
  withdrawn: string[];
  /** For the walk to push, in order. Without any, it takes the steepest. */
  routes: Route[];
}

export const NO_TRIALS: Trials = { whatIfs: [], withdrawn: [], routes: [] };

export interface Verdict {
  lines: string[];
  changed: string | null;
}

/** Something that a what-if can be about: a category of the offers, and one of its items. */
export type Part = [category: number, item: number];

export interface TableBlock {
  kind: "table";
  rows: string[][];
  /** Lines of class names, and for each row the number of its line. */
  styles: string[][];
  styled: number[];
  /** What each row is about. */
  parts: Part[][] | null;
}

export type Block =
  | { kind: "title" | "heading" | "text" | "small" | "warning"; text: string }
  | { kind: "entry"; name: string; text: string }
  | TableBlock;

export type Point = [x: number, y: number];

export interface Place {
  label: string;
  point: Point | null;
  sends: boolean;
  parts: Part[];
}

/** With a basis, it has only the lanes that differ from that plan. */
export interface Plan {
  name: string;
  title: string;
  basis: number | null;
  lanes: number[];
  amounts: number[];
}

/** Its first plan is the cheapest. */
export interface Network {
  places: Place[];
  lanes: [source: number, target: number][];
  plans: Plan[];
  isMap: boolean;
  note: string;
  mapNote: string;
}

/** One of the three plans. */
export interface Proposal {
  plan: number;
  total: string;
  figures: string;
  conditions: string[];
  warnings: string[];
}

export interface Scenario {
  plan: number;
  cost: number;
  total: string;
  difference: string;
  warning: string;
}

export interface WhatIf {
  text: string;
  /** Where it is written, unless it was made on the page. */
  origin: string;
  refusal: string;
  /** It was removed on the page, and is still written there. */
  isOff: boolean;
  lines: string[];
}

/** An axis, or a column such as Region. `who` and `each` are in the words of a what-if. */
export interface Category {
  name: string;
  labels: string[];
  who: string[];
  axes: number[];
  each: string | null;
  members: [axis: number, groups: number[]] | null;
}

export interface Verb {
  word: string;
  name: string;
  /** For each of its tables, the axes that it can be narrowed down by. */
  by: number[][];
  /** In a network, the places that have such a figure. */
  places: number[] | null;
}

/** Cells of the user's sheet. Its texts are 32-bit integers in base64. */
export interface CellBlock {
  sheet: string;
  rows: string;
  columns: string;
  labels: { category: number; items: string; steps: [row: number, column: number] }[];
  /** Null where the cells are labels. */
  verb: string | null;
  table: number | null;
}

/** The first two categories are the sources and the destinations. The first verb closes. */
export interface Offers {
  categories: Category[];
  verbs: Verb[];
  isNetwork: boolean;
  cells: CellBlock[];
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
  costs: [before: string, after: string];
  plans: [before: number, after: number];
}

export interface Steering {
  size: number;
  dimensions: { place: number; name: string; labels: string[] }[];
  suggested: { labels: Route; text: string }[];
  /** The paper's routes, if this is its problem. */
  paper: Route[] | null;
}

/** The steps by hand. A tableau is a full rectangle, with its labels and its edges. */
export interface Lesson {
  title: string;
  summary: string;
  rules: string[];
  steps: {
    title: string;
    sentence: string;
    arithmetic: string[];
    tableau: { text: string; cost: string; marks: string[] }[][];
  }[];
}

export interface Result {
  name: string;
  workbook: string;
  sheets: Record<string, Block[]>;
  network: Network;
  plans: Proposal[];
  scenarios: Scenario[];
  whatIfs: WhatIf[];
  offers: Offers | null;
  curve: Curve | null;
  walk: Step[];
  lesson: Lesson | null;
  /** One for each route of the trials. */
  routes: { text: string; refusal: string }[];
  steering: Steering | null;
  remarks: string[];
}
