import { Blocks } from "./Blocks";
import { CurveChart } from "./CurveChart";
import type { Block } from "./messages";
import { Plans } from "./Plans";
import { useShown } from "./shown";

export function Answer({ blocks }: { blocks: Block[] }) {
  const { curve } = useShown().result;
  // The verdict and what was left out stand above every view already.
  const own = blocks.filter(({ kind }) => kind !== "title" && kind !== "warning");
  const words = own.findIndex(({ kind }) => kind === "heading");
  return (
    <>
      <Plans />
      <div class="beside">
        <div>
          <Blocks blocks={own.slice(0, words)} id="figures" />
        </div>
        {curve && <CurveChart curve={curve} />}
      </div>
      <Blocks blocks={own.slice(words)} id="detail" />
    </>
  );
}
