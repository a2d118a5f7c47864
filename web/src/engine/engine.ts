/** Keeps a worker with Python in it. Only the latest request counts. */
import { embedded } from "../bytes";
import type { FromWorker, Message, Request, ToWorker } from "../messages";

/** Work that nobody waits for is given this long to end, since a new start takes seconds too. */
const PATIENCE_MS = 3000;

export interface Listener {
  onMessage(message: Message): void;
  onReady(isReady: boolean): void;
  onDone(): void;
  onCrash(detail: string, wasStarting: boolean): void;
}

export class Engine {
  private worker: Worker | null = null;
  private state: "starting" | "idle" | "working" | "abandoned" | "querying" = "starting";
  private waiting: Request | null = null;
  private query: Request | null = null;
  private deadline = 0;

  constructor(private readonly listener: Listener) {}

  start(): void {
    this.stop();
    this.state = "starting";
    this.listener.onReady(false);
    const address = `data:text/javascript;base64,${embedded("worker")}`;
    this.worker = new Worker(address, { type: "module" });
    this.worker.onmessage = (event: MessageEvent<FromWorker>) => this.hear(event.data);
    this.worker.onerror = (event) => this.hear({ kind: "crash", text: event.message ?? "" });
    this.post({ kind: "start", runtime: embedded("runtime") });
  }

  run(request: Request): void {
    this.waiting = request;
    this.query = null;
    if (!this.worker) {
      this.start();
    } else if (this.state === "idle") {
      this.next();
    } else if (this.state === "working") {
      this.state = "abandoned";
      this.deadline = setTimeout(() => this.start(), PATIENCE_MS);
    }
  }

  /** It waits its turn, so that the work in hand goes on. */
  ask(query: Request): void {
    this.query = query;
    if (this.state === "idle") this.next();
  }

  /** A solver cannot be interrupted in a page without shared memory, so its worker is ended. */
  cancel(): void {
    this.waiting = null;
    if (this.state === "working" || this.state === "abandoned") this.start();
  }

  private stop(): void {
    clearTimeout(this.deadline);
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = null;
  }

  private post(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private next(): void {
    clearTimeout(this.deadline);
    const request = this.waiting ?? this.query;
    this.state = this.waiting ? "working" : this.query ? "querying" : "idle";
    if (request) this.post({ kind: "run", request });
    if (!this.waiting) this.query = null;
    this.waiting = null;
  }

  private hear(message: FromWorker): void {
    const was = this.state;
    if (message.kind === "idle") {
      this.next();
      if (was === "starting") this.listener.onReady(true);
      if (was === "working" && this.state !== "working") this.listener.onDone();
    } else if (message.kind === "crash") {
      if (was === "starting") this.stop();
      else this.start();
      if (was !== "abandoned") this.listener.onCrash(message.text, was === "starting");
    } else if (was === "working" || (was === "querying" && !this.waiting)) {
      this.listener.onMessage(message);
    }
  }
}
