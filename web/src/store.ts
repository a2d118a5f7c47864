/** All that the user has done, and what the package has said of it. It outlives the worker. */
import { NO_TRIALS, type Result, type Verdict } from "./answer/messages";
import { embedded } from "./bytes";
import { Engine, type Listener } from "./engine/engine";
import type * as Is from "./messages";
import { Cells } from "./sheet/cells";

export const facts: Is.Facts = JSON.parse(embedded("facts"));

const NO_WEBASSEMBLY =
  "This browser has WebAssembly turned off, and dtp-xl needs it. In Edge, turn off enhanced " +
  "security for this page; or open the page in another browser.";

export interface State {
  isReady: boolean;
  /** What is being done, or null if nothing is. */
  activity: string | null;
  isCancelled: boolean;
  drop: number;
  files: Is.Dropped[];
  options: Is.Options;
  sheets: Cells[] | null;
  memory: Is.Memory | null;
  reading: Is.Reading | null;
  /** The reading that is shown is from before the last change. */
  isStale: boolean;
  /** Why the last choice was not taken. */
  refusal: string | null;
  fault: Is.Fault | null;
  verdict: Verdict | null;
  result: Result | null;
  download: Is.Download | null;
}

const NO_ANSWER = { fault: null, verdict: null, result: null, download: null };

export class Store implements Listener {
  state: State = {
    isReady: false,
    activity: null,
    isCancelled: false,
    drop: 0,
    files: [],
    options: {
      paradox: true,
      integer: false,
      holdCapacity: false,
      fill: false,
      timeLimit: null,
      within: null,
      trials: NO_TRIALS,
    },
    sheets: null,
    memory: null,
    reading: null,
    isStale: false,
    refusal: null,
    ...NO_ANSWER,
  };
  /** Choices were made that are in no downloaded workbook. */
  hasUnsavedChoices = false;
  private readonly engine = new Engine(this);
  private readonly memories = new Map<string, Is.Memory>();
  private choice: Is.Choice | null = null;
  private latest: Is.Download | null = null;
  private earlier: Is.Download | null = null;

  constructor(private readonly draw: () => void) {}

  start(): void {
    if (typeof WebAssembly === "undefined") this.refuse(NO_WEBASSEMBLY);
    else this.engine.start();
  }

  /** The files are copied at once, since the user may go on to edit them. */
  async open(chosen: File[]): Promise<void> {
    const names = chosen.map((file) => file.name);
    const twice = names.find((name, k) => names.indexOf(name) < k);
    if (twice) return this.refuseFiles(`Two of the files are named ${twice}: rename one of them.`);
    const files: Is.Dropped[] = [];
    for (const file of chosen) {
      try {
        const data = new Blob(file.size > facts.mostBytes ? [] : [await file.arrayBuffer()]);
        files.push({ name: file.name, size: file.size, data });
      } catch {
        return this.refuseFiles(`${file.name} is a folder, or cannot be read: give a workbook.`);
      }
    }
    if (files.length) {
      this.replaceFiles(files);
      this.run();
    }
  }

  setOptions(change: Partial<Is.Options>): void {
    this.set({ options: { ...this.state.options, ...change } });
    if (this.state.files.length) this.run();
  }

  choose(choice: Is.Choice): void {
    this.choice = choice;
    this.hasUnsavedChoices = true;
    this.run();
  }

  takeBack(key: string): void {
    const { memory } = this.state;
    if (!memory) return;
    this.remember({ ...memory, choices: memory.choices.filter((one) => one.key !== key) });
    this.run();
  }

  run(): void {
    if (typeof WebAssembly === "undefined") return void this.refuse(NO_WEBASSEMBLY);
    const { drop, files, options, sheets } = this.state;
    this.set({
      ...NO_ANSWER,
      activity: "Reading",
      isCancelled: false,
      isStale: true,
      refusal: null,
    });
    const { choice, earlier } = this;
    const memories = [...this.memories.values()];
    this.engine.run({ drop, files, options, wantsCells: !sheets, memories, choice, earlier });
  }

  cancel(): void {
    this.engine.cancel();
    this.set({ activity: null, isCancelled: !this.state.result });
  }

  onReady(isReady: boolean): void {
    this.set({ isReady });
  }

  onDone(): void {
    this.set({ activity: null });
  }

  onCrash(detail: string, wasStarting: boolean): void {
    const what = wasStarting
      ? "Python could not start in this browser. Try a recent Chrome, Edge or Firefox."
      : "The browser could not finish, most likely for lack of memory. Your files are unchanged.";
    this.refuse(`${what} The details: ${detail}`);
  }

  onMessage(message: Is.Message): void {
    switch (message.kind) {
      case "progress":
        this.set({ activity: message.text });
        break;
      case "refusal":
        this.set({ refusal: message.text });
        break;
      case "cells":
        this.set({ sheets: Cells.all(message.sheets, message.buffers) });
        break;
      case "memory":
        this.choice = null;
        this.remember(message.memory);
        break;
      case "reading":
        this.set({ reading: message, isStale: false, activity: "Solving" });
        break;
      case "verdict":
        this.set({ verdict: message });
        break;
      case "result": {
        const { name, workbook, buffers } = message;
        this.latest = { name, workbook, data: new Blob(buffers) };
        this.set({ result: message, download: this.latest });
        break;
      }
      case "fault": {
        // The tints of an earlier reading would show roles that no longer hold.
        const reading = this.state.isStale ? null : this.state.reading;
        this.choice = null;
        this.set({ ...NO_ANSWER, fault: message, reading, isStale: false });
      }
    }
  }

  private replaceFiles(files: Is.Dropped[]): void {
    const { drop, options } = this.state;
    this.earlier = this.latest;
    this.choice = null;
    const nothing = { sheets: null, memory: null, reading: null, ...NO_ANSWER };
    this.set({
      ...nothing,
      files,
      drop: drop + 1,
      options: { ...options, within: null, trials: NO_TRIALS },
    });
  }

  private refuseFiles(text: string): void {
    this.cancel();
    this.replaceFiles([]);
    this.refuse(text);
  }

  private refuse(text: string): void {
    this.set({ ...NO_ANSWER, fault: { text, area: null }, activity: null, isCancelled: false });
  }

  private remember(memory: Is.Memory): void {
    this.memories.set(memory.workbook, memory);
    this.set({ memory });
  }

  private set(change: Partial<State>): void {
    this.state = { ...this.state, ...change };
    this.draw();
  }
}
