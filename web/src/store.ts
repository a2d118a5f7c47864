/** All that the user has done, and what the package has said of it. It outlives the worker. */
import { NO_TRIALS } from "./answer/messages";
import type { Edit } from "./building/messages";
import { embedded, save } from "./bytes";
import { Engine, type Listener } from "./engine/engine";
import type * as Is from "./messages";
import { Cells } from "./sheet/cells";
import { AT_THE_START, NO_ANSWER, NOTHING_READ, type State, type Work, workOf } from "./state";

export const facts: Is.Facts = JSON.parse(embedded("facts"));

const NO_WEBASSEMBLY =
  "This browser has WebAssembly turned off, and dtp-xl needs it. In Edge, turn off enhanced " +
  "security for this page; or open the page in another browser.";
const [MOST_UNDONE, MOST_RUNS] = [200, 6];

/** What goes with each request until the package has taken it, since a run can be cut short. */
type Pending = Pick<Is.Request, "choice" | "edit" | "isFresh" | "carried">;
const NOTHING_PENDING: Pending = { choice: null, edit: null, isFresh: false, carried: null };

export class Store implements Listener {
  state = AT_THE_START;
  /** Choices were made that are in no downloaded workbook or saved recipe. */
  hasUnsavedChoices = false;
  private readonly engine = new Engine(this);
  private pending = NOTHING_PENDING;
  private done: Work[] = [];
  private undone: Work[] = [];
  /** To go back to, if the files that are being opened are refused. */
  private beforeOpening: { state: State; done: Work[] } | null = null;
  private runs: Is.Run[] = [];
  private follows: string | null = null;
  private count = 0;

  constructor(private readonly draw: () => void) {}

  start(): void {
    if (typeof WebAssembly === "undefined") this.refuse(NO_WEBASSEMBLY);
    else this.engine.start();
  }

  /** The files are copied at once, since the user may go on to edit them. */
  async open(chosen: File[], isAdded = false): Promise<void> {
    const names = chosen.map((file) => file.name);
    const twice = names.find((name, k) => names.indexOf(name) < k);
    if (twice) return this.set({ notice: `Two of the files are named ${twice}: rename one.` });
    const copies: Is.Dropped[] = [];
    for (const file of chosen) {
      try {
        const data = new Blob(file.size > facts.mostBytes ? [] : [await file.arrayBuffer()]);
        copies.push({ name: file.name, size: file.size, data });
      } catch {
        return this.set({
          notice: `${file.name} is a folder, or cannot be read: give a workbook.`,
        });
      }
    }
    const recipes = copies.filter(({ name }) => name.toLowerCase().endsWith(".toml"));
    if (recipes.length > 1) return this.set({ notice: "Give one recipe at a time." });
    const [recipe = this.state.recipe] = recipes;
    const files = copies.filter((file) => !recipes.includes(file));
    const kept = this.state.files.filter(({ name }) => !names.includes(name));
    if (files.length && !isAdded) this.replaceFiles(files, recipe);
    else if (files.length || (recipe && kept.length))
      this.changeFiles([...kept, ...files], { recipe });
    else this.set({ recipe, notice: null });
  }

  remove(name: string): void {
    this.changeFiles(this.state.files.filter((file) => file.name !== name));
  }

  setEncoding(name: string, encoding: string): void {
    const { files, encodings } = this.state;
    this.changeFiles(files, { encodings: { ...encodings, [name]: encoding } });
  }

  setOptions(change: Partial<Is.Options>): void {
    this.act({ options: { ...this.state.options, ...change } });
  }

  choose(choice: Is.Choice): void {
    this.hasUnsavedChoices = true;
    this.act({}, { choice });
  }

  takeBack(key: string): void {
    const { memory } = this.state;
    const choices = memory?.choices.filter((one) => one.key !== key) ?? [];
    if (memory) this.act(this.remembered({ ...memory, choices }));
  }

  edit(edit: Edit): void {
    this.act({}, { edit });
  }

  stopBuilding(): void {
    this.act({ draft: null, lastDraft: this.state.draft });
  }

  resumeBuilding(): void {
    this.act({ draft: this.state.lastDraft, lastDraft: null });
  }

  undo(): void {
    this.travel(this.done, this.undone);
  }

  redo(): void {
    this.travel(this.undone, this.done);
  }

  ask(query: Is.Query): void {
    this.engine.ask({ ...this.request(), ...NOTHING_PENDING, recipe: null, query });
  }

  run(): void {
    if (typeof WebAssembly === "undefined") return void this.refuse(NO_WEBASSEMBLY);
    const anew = { ...NO_ANSWER, isCancelled: false, refusal: null, notice: null, offers: null };
    if (this.state.files.length) {
      this.set({ ...anew, activity: "Reading", isStale: true });
      this.engine.run(this.request());
    } else {
      this.engine.cancel();
      this.set({ ...anew, activity: null });
    }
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
        if (this.state.activity) this.set({ activity: message.text });
        break;
      case "unopened":
        this.goBack(message.text);
        break;
      case "refusal":
        if (this.pending.choice || this.pending.edit) this.done.pop();
        this.set({ refusal: message.text });
        break;
      case "cells":
        this.set({
          sheets: Cells.all(message.sheets, message.buffers),
          undecoded: message.undecoded,
        });
        break;
      case "options":
        this.set({ options: { ...this.state.options, ...message.options } });
        break;
      case "memory":
        this.set(this.remembered(message.memory));
        break;
      case "draft": {
        const { draft } = message;
        this.hasUnsavedChoices ||= message.isUnsaved === true && this.pending.edit !== null;
        [this.pending, this.beforeOpening] = [NOTHING_PENDING, null];
        this.set({ draft, recipe: null, ...(draft ? { reading: null } : { building: null }) });
        break;
      }
      case "building":
        this.set({ building: message, isStale: false });
        break;
      case "offers":
        this.set({ offers: message });
        break;
      case "recipe":
        save(message.name, new Blob([message.text]));
        this.hasUnsavedChoices &&= this.state.draft === null;
        break;
      case "reading":
        this.set({ reading: message, isStale: false, activity: "Solving" });
        break;
      case "verdict":
        this.set({ verdict: message });
        break;
      case "result": {
        const download = { ...message, data: new Blob(message.buffers) };
        this.keepRun(download);
        this.set({ result: message, download });
        break;
      }
      case "fault": {
        // The tints of an earlier reading would show roles that no longer hold.
        const reading = this.state.isStale ? null : this.state.reading;
        this.pending = NOTHING_PENDING;
        this.set({ ...NO_ANSWER, fault: message, reading, isStale: false });
      }
    }
  }

  private request(): Is.Request {
    const { drop, files, encodings, options, memories, draft, recipe, sheets } = this.state;
    const work = { drop, files, encodings, options, memories, draft, recipe };
    const compared = { runs: this.runs, follows: this.follows };
    return { ...work, ...this.pending, ...compared, wantsCells: !sheets, query: null };
  }

  /** One step of the user's, which can be undone. */
  private act(change: Partial<State>, pending: Partial<Pending> = {}): void {
    this.done = [...this.done.slice(-MOST_UNDONE), workOf(this.state)];
    this.undone = [];
    this.pending = { ...this.pending, ...pending };
    this.set(change);
    this.run();
  }

  private travel(from: Work[], to: Work[]): void {
    const work = from.pop();
    if (!work) return;
    to.push(workOf(this.state));
    [this.pending, this.beforeOpening] = [NOTHING_PENDING, null];
    this.set({ ...work, recipe: null, ...(work.drop === this.state.drop ? {} : NOTHING_READ) });
    this.run();
  }

  /** A recipe and what-ifs go on to the same files after an edit, and not to other ones. */
  private replaceFiles(files: Is.Dropped[], recipe: Is.Dropped | null): void {
    const { options, draft, memory } = this.state;
    const isAgain = this.state.files.some((old) => files.some(({ name }) => name === old.name));
    const own = { ...options, within: null, trials: isAgain ? options.trials : NO_TRIALS };
    this.follows = recipe && (memory?.workbook ?? null);
    const drafts = isAgain || !draft ? {} : { draft: null, lastDraft: draft };
    const change = { recipe, options: own, memory: null, ...drafts };
    this.load(files, change, { ...NOTHING_PENDING, isFresh: true });
  }

  private changeFiles(files: Is.Dropped[], change: Partial<State> = {}): void {
    this.follows = this.state.memory?.workbook ?? this.follows;
    this.load(files, change, { ...NOTHING_PENDING, carried: this.follows });
  }

  private load(files: Is.Dropped[], change: Partial<State>, pending: Pending): void {
    this.beforeOpening ??= { state: this.state, done: this.done };
    // An encoding stays with its very file. One of the same name may have been saved as UTF-8.
    const isKept = (name: string) =>
      files.some((file) => file.name === name && this.state.files.includes(file));
    const own = Object.entries(this.state.encodings).filter(([name]) => isKept(name));
    const encodings = Object.fromEntries(own);
    this.act({ ...NOTHING_READ, files, drop: ++this.count, encodings, ...change }, pending);
  }

  /** The files were refused, so all is as it was before them. */
  private goBack(notice: string): void {
    if (!this.beforeOpening) return void this.refuse(notice);
    const { state, done } = this.beforeOpening;
    [this.pending, this.beforeOpening, this.done] = [NOTHING_PENDING, null, done];
    const recipe = state.files.length || this.state.recipe === state.recipe ? null : state.recipe;
    const isCancelled = state.isCancelled || (state.activity !== null && !state.result);
    this.set({ ...state, isReady: true, activity: null, isCancelled, recipe, notice });
  }

  private keepRun({ workbook, data }: Is.Download): void {
    const { drop, sheets } = this.state;
    const names = sheets?.map(({ name }) => name) ?? [];
    const run = { id: ++this.count, drop, workbook, sheets: names, data };
    this.runs = [run, ...this.runs.filter((one) => one.drop !== drop)].slice(0, MOST_RUNS);
  }

  private refuse(text: string): void {
    this.set({ ...NO_ANSWER, fault: { text, area: null }, activity: null, isCancelled: false });
  }

  private remembered(memory: Is.Memory): Partial<State> {
    const others = this.state.memories.filter(({ workbook }) => workbook !== memory.workbook);
    return { memory, memories: [...others, memory] };
  }

  private set(change: Partial<State>): void {
    const history = { canUndo: this.done.length > 0, canRedo: this.undone.length > 0 };
    this.state = { ...this.state, ...change, ...history };
    this.draw();
  }
}
