/** The what-ifs on offer for some cells of the user's sheet. */
import { useMemo, useRef } from "preact/hooks";
import type { Shared } from "../App";
import type { Area } from "../messages";
import { keepFor, useComingBack } from "./kept";
import { ShownContext, shownOf } from "./shown";
import { Latest } from "./whatif/Latest";
import { subjectAt } from "./whatif/selection";
import { WhatIfForm } from "./whatif/WhatIfForm";

const MOST_TARGETS = 50;

export function WhatIfAt({ store, state, area }: Shared & { area: Area | null }) {
  keepFor(state.drop);
  // The card stays during a run, or what is below it would slide under the pointer.
  const last = useRef(state.result);
  if (state.result || !state.activity) last.current = state.result;
  const result = last.current;
  const offers = result?.offers;
  const cells = JSON.stringify(area);
  const subject = useMemo(() => offers && area && subjectAt(offers, area), [offers, cells]);
  const frame = useRef<HTMLElement>(null);
  useComingBack(frame, result);
  if (!result || !offers || !subject) return null;
  return (
    <ShownContext.Provider value={shownOf({ store, state }, result, () => {})}>
      <section class="card" aria-label="What if" ref={frame} tabIndex={-1}>
        <h3>What if…</h3>
        {subject.targets.length > MOST_TARGETS ? (
          <p class="small">
            A what-if can list up to {MOST_TARGETS} items. Select fewer cells, a whole table, or the
            name of a group.
          </p>
        ) : (
          <WhatIfForm
            key={`${cells} ${result.whatIfs.map(({ text }) => text)}`}
            offers={offers}
            subject={subject}
            spot="try"
          />
        )}
        <Latest />
      </section>
    </ShownContext.Provider>
  );
}
