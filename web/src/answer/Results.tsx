/** The tabs of an answer. */
import { useRef, useState } from "preact/hooks";
import type { Shared } from "../App";
import { Answer } from "./Answer";
import { Blocks } from "./Blocks";
import { keepFor, useComingBack } from "./kept";
import type { Part, Result } from "./messages";
import { ShownContext, shownOf } from "./shown";
import { ByHand } from "./walk/ByHand";
import { Walk } from "./walk/Walk";
import { Latest } from "./whatif/Latest";
import { Scenarios } from "./whatif/Scenarios";
import { WhatIfDialog } from "./whatif/WhatIfDialog";

const SUMMARY = "DTP Summary";
const SCENARIOS = "DTP Scenarios";
const BY_HAND = "DTP By hand";
const ITERATIONS = "DTP Iterations";

export function tabsOf(result: Result): { id: string; name: string }[] {
  const tabs = [
    { id: SUMMARY, name: "Answer" },
    { id: BY_HAND, name: "By hand" },
    { id: SCENARIOS, name: result.offers ? "What-ifs" : "Scenarios" },
    { id: "DTP Allocations", name: "Plan" },
    { id: "DTP Paradox", name: "Paradox" },
    { id: ITERATIONS, name: "Walk" },
    { id: "DTP Duals", name: "Duals" },
  ];
  return tabs.filter(
    ({ id }) => id === SCENARIOS || (id === BY_HAND ? result.lesson : result.sheets[id]),
  );
}

export function Results({ store, state, result, tab }: Shared & { result: Result; tab: string }) {
  keepFor(state.drop);
  const frame = useRef<HTMLDivElement>(null);
  const [asked, setAsked] = useState<{ parts: Part[]; spot: string } | null>(null);
  useComingBack(frame, result);
  const shown = shownOf({ store, state }, result, (parts, spot) => setAsked({ parts, spot }));
  const blocks = result.sheets[tab] ?? [];
  return (
    <ShownContext.Provider value={shown}>
      <div role="tabpanel" aria-label="Results" class="results" key={tab} ref={frame} tabIndex={-1}>
        {tab === BY_HAND && result.lesson && <ByHand lesson={result.lesson} />}
        {tab === ITERATIONS && <Walk />}
        {tab === SCENARIOS && <Scenarios />}
        {tab === SUMMARY ? <Answer blocks={blocks} /> : <Blocks blocks={blocks} id={tab} />}
        {tab !== SCENARIOS && <Latest />}
      </div>
      {asked && <WhatIfDialog {...asked} onClose={() => setAsked(null)} />}
    </ShownContext.Provider>
  );
}
