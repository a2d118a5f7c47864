/** What passes between the page and the package dtp_xl.page. */
import type { Result, Trials, Verdict } from "./answer/messages";
import type { Building, Edit, Offers } from "./building/messages";

/** Rows and columns count from 1, as in Excel. */
export interface Area {
  sheet: string;
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export type Role = [name: string, line: string];

export interface Facts {
  version: string;
  examples: { name: string; title: string; data: string }[];
  /** Those that a table can be given beside a guess, and those of a recipe's entries. */
  roles: Role[];
  recipeRoles: Role[];
  encodings: [name: string, language: string][];
  mostBytes: number;
}

export interface Options {
  paradox: boolean;
  integer: boolean;
  holdCapacity: boolean;
  fill: boolean;
  timeLimit: number;
  within: Area | null;
  trials: Trials;
}

export interface Choice {
  text: string;
  said: { flag: string; value: string; area: Area | null }[];
}

/** The choices for one workbook. It has further fields, which the page only hands back. */
export interface Memory {
  workbook: string;
  choices: { key: string; text: string; flags: string[] }[];
}

export interface Dropped {
  name: string;
  size: number;
  /** Empty if the file is too large to load, which its size then tells the package. */
  data: Blob;
}

export interface Download {
  name: string;
  workbook: string;
  data: Blob;
}

/** A finished run, with which a later one on the same workbook is compared. */
export interface Run {
  id: number;
  drop: number;
  workbook: string;
  sheets: string[];
  data: Blob;
}

/** A question that changes nothing. */
export type Query = { kind: "offers"; area: Area } | { kind: "recipe" };

export interface Request {
  drop: number;
  files: Dropped[];
  encodings: Record<string, string>;
  /** The files have just been chosen, so what is stored in them counts. */
  isFresh: boolean;
  wantsCells: boolean;
  options: Options;
  memories: Memory[];
  choice: Choice | null;
  /** The workbook whose choices still hold, though a file was added to it or taken away. */
  carried: string | null;
  /** The recipe that is being built, which only the package reads. */
  draft: string | null;
  edit: Edit | null;
  /** A recipe's file, to take the draft's place. */
  recipe: Dropped | null;
  query: Query | null;
  /** The newest first. */
  runs: Run[];
  /** The workbook that these files follow on from, under other names. */
  follows: string | null;
}

export interface SheetLines {
  name: string;
  rows: number[];
  columns: number[];
  texts: string[];
}

/** Cells that are tinted, with a word written on them. */
export interface Tint {
  area: Area;
  range: string;
  role: string;
  state: "used" | "idle" | "left-out" | "asked" | "label";
}

export interface Mark extends Tint {
  caption: string;
  /** The few that it is likely to have instead. */
  roles: string[];
  why: string;
  factor: string;
  shape: string;
  /** The ways to make it a cost, where there are several. */
  asCost: Choice[];
}

export interface Finding {
  text: string;
  area: Area | null;
  choices: Choice[];
  /** The less likely ones. */
  others: Choice[];
}

export interface Reading {
  marks: Mark[];
  leftOut: Finding[];
  /** On the choices whose tables are gone. */
  dropped: string[];
  assumed: string[];
  question: Finding | null;
  /** Whether it can be shown as a recipe's entries, which a Solver model cannot. */
  hasEntries: boolean;
}

export interface Fault {
  text: string;
  area: Area | null;
}

export type Message = { buffers: ArrayBuffer[] } & (
  | { kind: "progress"; text: string }
  | { kind: "refusal" | "unopened"; text: string }
  | { kind: "cells"; sheets: SheetLines[]; undecoded: string[] }
  | { kind: "options"; options: Partial<Options> }
  | { kind: "draft"; draft: string | null; isUnsaved: boolean | null }
  | { kind: "recipe"; name: string; text: string }
  | ({ kind: "building" } & Building)
  | ({ kind: "offers" } & Offers)
  | { kind: "memory"; memory: Memory }
  | ({ kind: "reading" } & Reading)
  | ({ kind: "verdict" } & Verdict)
  | ({ kind: "result" } & Result)
  | ({ kind: "fault" } & Fault)
);

export type ToWorker = { kind: "start"; runtime: string } | { kind: "run"; request: Request };
export type FromWorker = Message | { kind: "idle" } | { kind: "crash"; text: string };
