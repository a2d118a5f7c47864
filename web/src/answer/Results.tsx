/** The tabs of an answer. */
import type { Shared } from "../App";
import { Answer } from "./Answer";
import { Blocks } from "./Blocks";
import type { Result } from "./messages";
import { Walk } from "./Walk";

const SUMMARY = "DTP Summary";
const ITERATIONS = "DTP Iterations";
const RESULT_TABS = [
  { id: SUMMARY, name: "Answer" },
  { id: "DTP Scenarios", name: "Scenarios" },
  { id: "DTP Allocations", name: "Plan" },
  { id: "DTP Paradox", name: "Paradox" },
  { id: ITERATIONS, name: "Walk" },
  { id: "DTP Duals", name: "Duals" },
];

export function tabsOf(result: Result): { id: string; name: string }[] {
  return RESULT_TABS.filter(({ id }) => result.sheets[id]);
}

export function Results({ result, tab }: Shared & { result: Result; tab: string }) {
  const blocks = result.sheets[tab] ?? [];
  return (
    <div role="tabpanel" aria-label="Results" class="results" key={tab}>
      {tab === ITERATIONS && <Walk steps={result.walk} />}
      {tab === SUMMARY ? <Answer result={result} blocks={blocks} /> : <Blocks blocks={blocks} />}
    </div>
  );
}
