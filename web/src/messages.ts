/** What passes between the page and the package dtp_xl.page. */
import type { Result, Trials, Verdict } from "./answer/messages";

/** Rows and columns count from 1, as in Excel. */
export interface Area {
  sheet: string;
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export interface Facts {
  version: string;
  examples: { name: string; title: string; data: string }[];
  roles: [name: string, line: string][];
  mostBytes: number;
}

export interface Options {
  paradox: boolean;
  integer: boolean;
  holdCapacity: boolean;
  fill: boolean;
  timeLimit: number | null;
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

export interface Request {
  drop: number;
  files: Dropped[];
  wantsCells: boolean;
  options: Options;
  memories: Memory[];
  choice: Choice | null;
  /** The result from before these files were dropped. */
  earlier: Download | null;
}

export interface SheetLines {
  name: string;
  rows: number[];
  columns: number[];
  texts: string[];
}

export interface Mark {
  area: Area;
  range: string;
  caption: string;
  role: string;
  state: "used" | "idle" | "left-out" | "asked";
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
}

export interface Fault {
  text: string;
  area: Area | null;
}

export type Message = { buffers: ArrayBuffer[] } & (
  | { kind: "progress"; text: string }
  | { kind: "refusal"; text: string }
  | { kind: "cells"; sheets: SheetLines[] }
  | { kind: "memory"; memory: Memory }
  | ({ kind: "reading" } & Reading)
  | ({ kind: "verdict" } & Verdict)
  | ({ kind: "result" } & Result)
  | ({ kind: "fault" } & Fault)
);

export type ToWorker = { kind: "start"; runtime: string } | { kind: "run"; request: Request };
export type FromWorker = Message | { kind: "idle" } | { kind: "crash"; text: string };
