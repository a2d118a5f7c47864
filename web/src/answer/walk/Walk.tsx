import { Flows } from "../flows/Flows";
import { keep } from "../kept";
import { useShown } from "../shown";
import { Steer } from "./Steer";
import { Stepper } from "./Stepper";

const WALK = "The walk";

export function Walk() {
  const { walk } = useShown().result;
  return (
    <>
      <Steer onShow={(place) => keep(WALK, place)} />
      <Stepper label={WALK} steps={walk}>
        {(step) => (
          <>
            <dl>
              {step.figures.map(([name, text]) => (
                <div key={name}>
                  <dt>{name}</dt>
                  <dd>{text}</dd>
                </div>
              ))}
            </dl>
            <Flows id="walk" pair={step.plans} captions={["Before", "After"]} />
          </>
        )}
      </Stepper>
    </>
  );
}
