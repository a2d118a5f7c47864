/** The places at their coordinates, with a line for each flow. */
import { scaleLinear } from "d3-scale";
import { symbol, symbolCircle, symbolSquare } from "d3-shape";
import { amountOf, apart, changeOf, Labels, labelOf, type Side, shortened } from "./drawing";
import type { Point } from "./messages";

const [HEIGHT, BORDER, THICKEST, MOST_LABELLED] = [380, 44, 12, 40];

export function FlowMap({ diagram: { nodes, links, titles }, side, width }: Side) {
  const span = (axis: 0 | 1) => {
    const figures = nodes.map(({ point }) => point?.[axis] ?? 0);
    const [low, high] = [Math.min(...figures), Math.max(...figures)];
    return { middle: (low + high) / 2, size: high - low };
  };
  const [east, north] = [span(0), span(1)];
  const unit = Math.max(east.size / (width - 2 * BORDER), north.size / (HEIGHT - BORDER)) || 1;
  const at = (id: number): Point => {
    const [x, y] = nodes[id]?.point ?? [0, 0];
    return [width / 2 + (x - east.middle) / unit, HEIGHT / 2 + 6 - (y - north.middle) / unit];
  };
  const largest = Math.max(...links.flatMap((link) => link.amounts));
  const thickness = scaleLinear([0, largest], [1, links.length > MOST_LABELLED ? 5 : THICKEST]);
  const flows = links.filter((link) => amountOf(link, side) > 0);
  const names = nodes
    .toSorted((a, b) => Number(b.sends) - Number(a.sends))
    .slice(0, MOST_LABELLED)
    .map(({ id, label }) => {
      const [x, y] = at(id);
      return [-14, 14].map((shift) => ({ x, y: y + shift, text: shortened(label, 14) }));
    });
  const amounts = (flows.length > MOST_LABELLED ? [] : flows).map((link) => {
    const [[x0, y0], [x1, y1]] = [at(link.source), at(link.target)];
    const text = labelOf(link, side);
    return [0.5, 0.7, 0.3].map((t) => ({ x: x0 + t * (x1 - x0), y: y0 + t * (y1 - y0), text }));
  });
  return (
    <svg class="map" width={width} height={HEIGHT} role="img" aria-label={titles[side]}>
      {flows.map((link) => (
        <path
          key={`${link.source} ${link.target}`}
          class={`flow ${changeOf(link)}`}
          d={`M${at(link.source)}L${at(link.target)}`}
          stroke-width={thickness(amountOf(link, side))}
        >
          <title>{link.tip}</title>
        </path>
      ))}
      {nodes.map(({ id, label, sends }) => (
        <path
          key={id}
          class="place"
          transform={`translate(${at(id)})`}
          d={symbol(sends ? symbolSquare : symbolCircle, sends ? 130 : 50)() ?? ""}
        >
          <title>{label}</title>
        </path>
      ))}
      <Labels labels={apart([...names, ...amounts])} />
    </svg>
  );
}
