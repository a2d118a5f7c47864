// node pyodide.mjs SCRIPT [/PATH=FOLDER]... [-- ARGUMENT...]
// Runs a Python script in Pyodide, with the folders mounted. Its `status` is the exit status.
import { readFileSync } from "node:fs";
import { loadPyodide } from "pyodide";

const [script, ...rest] = process.argv.slice(2);
const end = rest.includes("--") ? rest.indexOf("--") : rest.length;
const python = await loadPyodide();
for (const mount of rest.slice(0, end)) {
  const sign = mount.indexOf("=");
  python.mountNodeFS(mount.slice(0, sign), mount.slice(sign + 1));
}
python.globals.set("arguments", python.toPy(rest.slice(end + 1)));
try {
  python.runPython(readFileSync(script, "utf8"));
  process.exitCode = python.globals.get("status") ?? 0;
} catch (error) {
  console.error(String(error));
  process.exitCode = 1;
}
