import type { WhatIf } from "../messages";
import { useShown } from "../shown";
import { removeWhatIf } from "./trials";

const MOST_LINES = 3;

/** What came of a what-if, or why it is refused. */
export function Tried({ whatIf: { text, origin, refusal, lines } }: { whatIf: WhatIf }) {
  const shown = useShown();
  return (
    <div class="tried">
      <div>
        {refusal && <p class="caution">{refusal}</p>}
        {lines.length > 1 && <b>{text}</b>}
        {lines.slice(0, MOST_LINES).map((line) => (
          <p key={line}>What if {line}</p>
        ))}
        {lines.length > MOST_LINES && <p class="small">And {lines.length - MOST_LINES} more.</p>}
        {origin && <p class="small">It is written in {origin}, and stays there.</p>}
      </div>
      <button
        type="button"
        class="link"
        aria-label={`Remove ${text}`}
        onClick={() => removeWhatIf(shown, text, "try")}
      >
        Remove
      </button>
    </div>
  );
}
