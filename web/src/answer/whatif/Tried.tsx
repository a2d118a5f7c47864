import type { WhatIf } from "../messages";
import { useShown } from "../shown";
import { addWhatIf, removeWhatIf } from "./trials";

const MOST_LINES = 3;

/** What came of a what-if, or why it is refused. */
export function Tried({ whatIf }: { whatIf: WhatIf }) {
  const { text, origin, refusal, isOff, lines } = whatIf;
  const [action, act] = isOff ? ["Put back", addWhatIf] : ["Remove", removeWhatIf];
  const shown = useShown();
  return (
    <div class="tried">
      <div>
        {refusal && <p class="caution">{refusal}</p>}
        {isOff && <p>{text}: not solved.</p>}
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
        aria-label={`${action} ${text}`}
        onClick={() => act(shown, text, "try")}
      >
        {action}
      </button>
    </div>
  );
}
