/** Two plans side by side, at one scale and with the places in one order. */

import { useWidth } from "./drawing";
import { FlowMap } from "./FlowMap";
import type { Diagram } from "./messages";
import { Sankey } from "./Sankey";

export function Plans({ diagram }: { diagram: Diagram }) {
  if (!diagram.links.length) return null;
  const key = diagram.titles.length > 1 && (
    <>
      <span class="key more" /> rises <span class="key less" /> falls <span class="key same" />{" "}
      stays.
    </>
  );
  return (
    <section aria-label="Flows">
      <div class="pair">
        {diagram.titles.map((title, side) => (
          <Plan key={title} diagram={diagram} side={side} />
        ))}
      </div>
      <p class="small">
        {key} {diagram.isMap && "■ sends, ● receives."} {diagram.notes.join(" ")}
      </p>
    </section>
  );
}

function Plan({ diagram, side }: { diagram: Diagram; side: number }) {
  const [ref, width] = useWidth();
  const Drawing = diagram.isMap ? FlowMap : Sankey;
  return (
    <figure ref={ref}>
      <figcaption>{diagram.titles[side]}</figcaption>
      {width > 0 && <Drawing diagram={diagram} side={side} width={width} />}
    </figure>
  );
}
