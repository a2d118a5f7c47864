/** Starts Python from the archive that web/builder/page.py makes. */
import { loadPyodide, type PyodideAPI } from "pyodide";
import { fromBase64 } from "../bytes";

type Files = Map<string, Uint8Array<ArrayBuffer>>;

async function unpacked(runtime: string): Promise<Files> {
  const packed = new Blob([fromBase64(runtime)]).stream();
  const stream = packed.pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let end = bytes.indexOf(10) + 1;
  const index: [string, number][] = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  const files: Files = new Map();
  for (const [name, size] of index) {
    files.set(name, bytes.subarray(end, end + size));
    end += size;
  }
  return files;
}

export async function startPython(runtime: string): Promise<PyodideAPI> {
  const files = await unpacked(runtime);
  const text = (name: string) => new TextDecoder().decode(files.get(name));
  // Pyodide asks for its files by address. They are all here, and nothing else can be had.
  globalThis.fetch = async (address) => {
    const data = files.get(String(address).split("/").at(-1) ?? "");
    if (!data) throw new Error(`${address} is not in the page.`);
    return new Response(data, { headers: { "Content-Type": "application/wasm" } });
  };
  const code = `data:text/javascript,${encodeURIComponent(text("pyodide.asm.mjs"))}`;
  // The last of these comments names the module in stack traces, in place of its whole address.
  const module = await import(`${code}${encodeURIComponent("\n//# sourceURL=pyodide.asm.mjs")}`);
  const python = await loadPyodide({
    indexURL: "file:///runtime/",
    lockFileContents: text("pyodide-lock.json"),
    createPyodideModule: module.default,
  });
  for (const [name, data] of files) {
    if (name.startsWith("site/")) {
      python.FS.mkdirTree(`/${name.slice(0, name.lastIndexOf("/"))}`);
      python.FS.writeFile(`/${name}`, data, { canOwn: true });
    }
  }
  return python;
}
