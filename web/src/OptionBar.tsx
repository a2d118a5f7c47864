import type { Shared } from "./App";
import { addressOf } from "./sheet/cells";

const SWITCHES = [
  ["paradox", "Find paradox", "Can shipping more cost less? Without this, it only solves."],
  ["integer", "Whole units", "Ship whole units only."],
  ["holdCapacity", "Hold capacity", "Look for the paradox without raising any capacity."],
  ["fill", "Fill plan", "Write the cheapest plan into your own plan cells, in the download."],
] as const;

export function OptionBar({ store, state: { options } }: Shared) {
  return (
    <fieldset class="options" aria-label="Options">
      {SWITCHES.map(([option, name, tip]) => (
        <label key={option} title={tip}>
          <input
            type="checkbox"
            checked={options[option]}
            onChange={(event) => store.setOptions({ [option]: event.currentTarget.checked })}
          />
          {name}
        </label>
      ))}
      <label title="Stop solving then, and show what is known.">
        Time limit
        <select
          value={options.timeLimit}
          onChange={(e) => store.setOptions({ timeLimit: Number(e.currentTarget.value) })}
        >
          <option value="10">10 seconds</option>
          <option value="60">1 minute</option>
          <option value="600">10 minutes</option>
          <option value="3600">1 hour</option>
        </select>
      </label>
      {options.within && (
        <label>
          <input type="checkbox" checked onChange={() => store.setOptions({ within: null })} />
          Read only {addressOf(options.within)}
        </label>
      )}
    </fieldset>
  );
}
