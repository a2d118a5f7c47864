/** The three plans with their conditions, and the flows of the one that is picked. */
import { Flows } from "./flows/Flows";
import { useKept } from "./kept";
import { useShown } from "./shown";

export function Plans() {
  const { plans, network } = useShown().result;
  const [wanted, setWanted] = useKept("plan", 1);
  const picked = plans[Math.min(wanted, plans.length - 1)];
  return (
    <>
      {plans.length > 1 && (
        <fieldset class="plans" aria-label="Plans">
          {plans.map((one, place) => (
            <label key={one.plan} class="card">
              <span>
                <input
                  type="radio"
                  name="plan"
                  checked={one === picked}
                  onChange={() => setWanted(place)}
                />{" "}
                <b>{network.plans[one.plan]?.name}</b>
              </span>
              <span>
                <span class="lead">{one.total}</span> {one.figures}
              </span>
              <span class="small">{one.conditions.join(" ")}</span>
              {one.warnings.length > 0 && <span class="caution">{one.warnings.join(" ")}</span>}
            </label>
          ))}
        </fieldset>
      )}
      <Flows id="plans" pair={[0, picked?.plan ?? 0]} />
    </>
  );
}
