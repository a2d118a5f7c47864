/** The ways to bring a workbook in. */
import type { Shared } from "./App";
import { fromBase64, save } from "./bytes";
import type { Facts } from "./messages";
import { facts, type Store } from "./store";

const SUFFIXES = ".xlsx,.xlsm,.xltx,.xltm,.xls,.xlsb,.ods,.csv,.tsv,.tab,.txt,.toml";

function fileOf({ name, data }: Facts["examples"][number]): File {
  return new File([fromBase64(data)], name);
}

interface PickerProps {
  store: Store;
  label: string;
  isAdded?: boolean;
}

export function FilePicker({ store, label, isAdded = false }: PickerProps) {
  function pick(input: HTMLInputElement) {
    const files = [...(input.files ?? [])];
    input.value = ""; // or choosing the same file after an edit would do nothing
    void store.open(files, isAdded);
  }
  return (
    <label class="picker">
      {label}
      <input type="file" multiple accept={SUFFIXES} onChange={(e) => pick(e.currentTarget)} />
    </label>
  );
}

function ExampleList({ store }: { store: Store }) {
  return (
    <ul class="examples">
      {facts.examples.map((example) => (
        <li key={example.name}>
          <button type="button" onClick={() => store.open([fileOf(example)])}>
            {example.title}
          </button>
          <button type="button" class="link" onClick={() => save(example.name, fileOf(example))}>
            Save {example.name}
          </button>
        </li>
      ))}
    </ul>
  );
}

export function Examples({ store }: { store: Store }) {
  return (
    <>
      <button type="button" popovertarget="examples">
        Examples
      </button>
      <div id="examples" popover="auto" key={store.state.drop}>
        <ExampleList store={store} />
      </div>
    </>
  );
}

export function Start({ store, state }: Shared) {
  const fault = state.notice ?? state.fault?.text;
  return (
    <div class="start">
      {fault && (
        <p role="alert" class="banner fault">
          {fault}
        </p>
      )}
      <h2>Find the cheapest shipping plan, and whether shipping more would cost less</h2>
      <div class="drop">
        <p class="lead">
          {state.recipe ? `Now drop the files for ${state.recipe.name}` : "Drop your workbook here"}
        </p>
        <FilePicker store={store} label="Choose files" />
        <p>
          It needs costs, supplies and demands, laid out as you have them. Excel, .ods and .csv
          files are read, and several files can be one problem. Drop a saved recipe with them, if
          you have one.
        </p>
      </div>
      <p>Your files stay on this computer and are not changed. The page uses no network.</p>
      <h3>Or try an example</h3>
      <ExampleList store={store} />
      <p class="small">dtp-xl {facts.version}</p>
    </div>
  );
}
