import { Blocks } from "./Blocks";
import { CurveChart } from "./CurveChart";
import type { Block, Result } from "./messages";
import { Plans } from "./Plans";

export function Answer({ result, blocks }: { result: Result; blocks: Block[] }) {
  // The verdict and what was left out stand above every view already.
  const own = blocks.filter(({ kind }) => kind !== "title" && kind !== "warning");
  const words = own.findIndex(({ kind }) => kind === "heading");
  return (
    <>
      <Plans diagram={result.diagram} />
      <div class="pair">
        <div>
          <Blocks blocks={own.slice(0, words)} />
        </div>
        {result.curve && <CurveChart curve={result.curve} />}
      </div>
      <Blocks blocks={own.slice(words)} />
    </>
  );
}
