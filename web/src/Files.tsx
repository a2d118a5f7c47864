/** The files that make the problem. Each can be taken away, and more can be added. */
import type { Shared } from "./App";
import { FilePicker } from "./Start";
import { facts } from "./store";

export function Files({ store, state }: Shared) {
  return (
    <ul class="files" aria-label="Files">
      {state.files.map(({ name }) => (
        <li key={name} class="file">
          {name}
          {state.undecoded.includes(name) && (
            <select
              aria-label={`The language of ${name}`}
              value={state.encodings[name] ?? facts.encodings[0]?.[0]}
              onChange={(event) => store.setEncoding(name, event.currentTarget.value)}
            >
              {facts.encodings.map(([encoding, language]) => (
                <option key={encoding} value={encoding}>
                  {language}
                </option>
              ))}
            </select>
          )}
          <button
            type="button"
            class="link"
            aria-label={`Remove ${name}`}
            onClick={() => store.remove(name)}
          >
            ✕
          </button>
        </li>
      ))}
      <li>
        <FilePicker store={store} label="Add files" isAdded />
      </li>
    </ul>
  );
}
