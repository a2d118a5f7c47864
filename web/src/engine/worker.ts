/** Runs dtp_xl.page.session, one request at a time. */
import type { PyodideAPI } from "pyodide";
import type { PyProxy } from "pyodide/ffi";
import type { FromWorker, Request, Run, ToWorker } from "../messages";
import { startPython } from "./runtime";

const FOLDER = "/dropped";
const RUNS = "/runs";
const START = `
import gc, os, sys
gc.disable()  # looking for cycles takes a tenth of the time, so it waits for a request's end
sys.path[:] = ["/site", *filter(None, sys.path)]  # no module may come from the dropped files
os.mkdir("${FOLDER}")
os.mkdir("${RUNS}")
os.chdir("${FOLDER}")
import highspy, dtp_xl.page.session
gc.freeze()
lambda send: dtp_xl.page.session.Session(send).handle
`;

let python: PyodideAPI;
let handle: (request: string) => void;
let laidOut: { drop: number; names: string[] } = { drop: -1, names: [] };
let keptRuns: string[] = [];

function post(message: FromWorker, transfer: ArrayBuffer[] = []): void {
  postMessage(message, { transfer });
}

function send(text: string, parts: PyProxy): void {
  const buffers = (parts.toJs() as Uint8Array<ArrayBuffer>[]).map((part) => part.buffer);
  post({ ...JSON.parse(text), buffers }, buffers);
}

async function write(path: string, data: Blob): Promise<void> {
  python.FS.writeFile(path, new Uint8Array(await data.arrayBuffer()), { canOwn: true });
}

async function layOut({ drop, files }: Request): Promise<void> {
  for (const name of new Set(laidOut.names)) python.FS.unlink(`${FOLDER}/${name}`);
  laidOut = { drop, names: files.map((file) => file.name) };
  for (const { name, size, data } of files) {
    await write(`${FOLDER}/${name}`, data);
    // The package refuses such a file by its size alone, so its bytes need no memory.
    if (size > data.size) {
      Object.assign(python.FS.lookupPath(`${FOLDER}/${name}`, {}).node, { usedBytes: size });
    }
  }
}

async function keepRuns(runs: Run[]): Promise<(Run & { path: string })[]> {
  const wanted = runs.map((one) => ({ ...one, path: `${RUNS}/${one.id}.xlsx` }));
  for (const path of keptRuns) if (!wanted.some((one) => one.path === path)) python.FS.unlink(path);
  for (const { path, data } of wanted) if (!keptRuns.includes(path)) await write(path, data);
  keptRuns = wanted.map(({ path }) => path);
  return wanted;
}

async function run(request: Request): Promise<void> {
  if (request.drop !== laidOut.drop) await layOut(request);
  const { recipe } = request;
  if (recipe) await write(`${FOLDER}/${recipe.name}`, recipe.data);
  const more = { names: laidOut.names, recipeName: recipe?.name ?? null };
  handle(JSON.stringify({ ...request, ...more, runs: await keepRuns(request.runs) }));
  if (recipe) python.FS.unlink(`${FOLDER}/${recipe.name}`);
}

addEventListener("message", async ({ data }: MessageEvent<ToWorker>) => {
  try {
    if (data.kind === "start") {
      python = await startPython(data.runtime);
      handle = python.runPython(START)(send);
    } else {
      await run(data.request);
    }
    post({ kind: "idle" });
    python.runPython("gc.collect()");
  } catch (error) {
    post({ kind: "crash", text: String(error).trim().split("\n").at(-1)?.slice(0, 300) ?? "" });
  }
});
