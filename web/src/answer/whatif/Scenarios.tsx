/** The what-ifs, or the scenarios of one workbook, side by side with the base. */
import { Flows } from "../flows/Flows";
import { useKept } from "../kept";
import { useShown } from "../shown";
import { Tried } from "./Tried";
import { addWhatIf, LATEST } from "./trials";
import { WhatIfForm } from "./WhatIfForm";

export function Scenarios() {
  const { offers, whatIfs, scenarios } = useShown().result;
  return (
    <>
      <div class="pair">
        {offers && (
          <section class="card" aria-label="New what-if">
            <h3>What if…</h3>
            <WhatIfForm offers={offers} subject={{ targets: [[]] }} spot="try" />
            <Typed />
          </section>
        )}
        {(offers || whatIfs.length > 0) && (
          <section aria-label="Your what-ifs">
            <h3>Your what-ifs</h3>
            {whatIfs.map((one) => (
              <Tried key={one.text} whatIf={one} />
            ))}
            <p class="small">
              You can also start one from your sheet, from a row of a table, or from the flows. Each
              is solved by itself and goes into the download. Your cells stay as they are.
            </p>
          </section>
        )}
      </div>
      {scenarios.length > 1 && <SideBySide />}
    </>
  );
}

function Typed() {
  const shown = useShown();
  const [text, setText] = useKept("typed what-if", "");
  function onSubmit(event: Event) {
    event.preventDefault();
    if (text.trim()) addWhatIf(shown, text, "typed");
  }
  return (
    <form class="actions typed-what-if" onSubmit={onSubmit}>
      <input
        aria-label="Or write one"
        placeholder="Or write one, such as: demand +10%"
        data-spot="typed"
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <button type="submit">Add</button>
    </form>
  );
}

function SideBySide() {
  const { scenarios, network } = useShown().result;
  const [latest] = useKept(LATEST, "");
  const [wanted, setWanted] = useKept(`scenario after ${latest}`, "");
  const nameOf = (plan: number) => network.plans[plan]?.name ?? "";
  const picked = scenarios.find(({ plan }) => nameOf(plan) === wanted) ?? scenarios.at(-1);
  const largest = Math.max(...scenarios.map(({ cost }) => Math.abs(cost))) || 1;
  return (
    <>
      <fieldset class="scenarios" aria-label="Side by side">
        {scenarios.map((one) => (
          <label key={one.plan}>
            <input
              type="radio"
              name="scenario"
              checked={one === picked}
              onChange={() => setWanted(nameOf(one.plan))}
            />
            <span>
              {nameOf(one.plan)} {one.warning && <span class="caution">{one.warning}</span>}
            </span>
            <span class="cost-bar">
              <span
                class={one.cost < 0 ? "below" : ""}
                style={{ width: `${(100 * Math.abs(one.cost)) / largest}%` }}
              />
            </span>
            <b>{one.total}</b>
            <span>{one.difference}</span>
          </label>
        ))}
      </fieldset>
      <Flows id="scenarios" pair={[scenarios[0]?.plan ?? 0, picked?.plan ?? 0]} />
    </>
  );
}
