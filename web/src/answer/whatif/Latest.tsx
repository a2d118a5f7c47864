/** What came of the last what-if, in view wherever it was made. */
import { useKept } from "../kept";
import { useShown } from "../shown";
import { Tried } from "./Tried";
import { LATEST } from "./trials";

export function Latest() {
  const [text, setText] = useKept(LATEST, "");
  const whatIf = useShown().result.whatIfs.find((one) => one.text === text);
  if (!whatIf) return null;
  return (
    <section class="card latest" aria-label="Last what-if">
      <Tried whatIf={whatIf} />
      <p class="small">
        The tab What-ifs sets it beside the base. All other results are those of the base.{" "}
        <button type="button" class="link" onClick={() => setText("")}>
          Hide this
        </button>
      </p>
    </section>
  );
}
