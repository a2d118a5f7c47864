/** A recipe that is being built, as dtp_xl.page.building shows it. */
import type { Area, Tint } from "../messages";

export type Value = string | string[] | boolean | null;

export type Edit =
  | { kind: "start"; isAfresh: boolean }
  | { kind: "add"; selected: Area; scope: number; role: string }
  | { kind: "set"; selected: Area | null; entry: number | null; field: string; value: Value };

export type Field = {
  id: string;
  label: string;
  choices: [value: string, text: string][];
  isFolded: boolean;
} & (
  | { kind: "pick" | "text"; value: string }
  | { kind: "ticks"; value: string[] }
  | { kind: "switch"; value: boolean }
  | { kind: "button" }
);

export interface Entry {
  title: string;
  role: string;
  caption: string;
  area: Area | null;
  summary: string;
  fault: string;
  doubt: string;
  fields: Field[];
}

export interface Building {
  steps: { title: string; text: string; isDone: boolean }[];
  entries: Entry[];
  /** The entry that the user is at work on, or else the first that is at fault. */
  current: number | null;
  fields: Field[];
  marks: Tint[];
}

/** What the selected cells can stand for, each with the few roles that fit. */
export interface Offers {
  area: Area;
  scopes: { text: string; area: Area; roles: string[] }[];
}
