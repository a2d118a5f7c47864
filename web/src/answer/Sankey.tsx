import { sankey, sankeyLinkHorizontal } from "d3-sankey";
import { amountOf, apart, changeOf, Labels, labelOf, type Side, shortened } from "./drawing";
import type { Diagram, Link, Place } from "./messages";

const [NODE_WIDTH, GAP, BORDER] = [10, 14, 8];

type Node = { place: Place };
type Flow = { link: Link };

function layoutOf(width: number, height: number, margin: number) {
  return sankey<Node, Flow>()
    .nodeId(({ place }) => place.id)
    .nodeWidth(NODE_WIDTH)
    .nodePadding(GAP)
    .extent([
      [margin, BORDER],
      [width - margin, BORDER + height],
    ]);
}

/** With each flow at its largest, so that it has room in either plan. */
function envelope({ nodes, links }: Diagram) {
  return {
    nodes: nodes.map((place) => ({ place })),
    links: links.map((link) => {
      const { source, target, amounts } = link;
      return { source, target, link, value: Math.max(...amounts) };
    }),
  };
}

export function Sankey({ diagram, side, width }: Side) {
  const most = Math.max(8, Math.floor(width / 32));
  const longest = Math.max(...diagram.nodes.map(({ label }) => Math.min(label.length, most)));
  const margin = 7 * longest + 12;
  const senders = diagram.nodes.filter((node) => node.sends).length;
  const height = Math.max(260, 24 * Math.max(senders, diagram.nodes.length - senders));
  const layout = layoutOf(width, height, margin);
  const graph = layout(envelope(diagram));

  // Every place stays where it is, and the flows shrink to this plan's amounts.
  for (const flow of graph.links) {
    flow.width = ((flow.width ?? 0) * amountOf(flow.link, side)) / flow.value;
  }
  for (const node of graph.nodes) {
    const sum = (flows: { width?: number }[] = []) => flows.reduce((s, f) => s + (f.width ?? 0), 0);
    const size = Math.max(sum(node.sourceLinks), sum(node.targetLinks));
    node.y0 = ((node.y0 ?? 0) + (node.y1 ?? 0) - size) / 2;
    node.y1 = node.y0 + size;
  }
  layout.update(graph);

  const flows = graph.links.filter(({ link }) => amountOf(link, side) > 0);
  flows.sort((a, b) => Math.abs(a.link.change) - Math.abs(b.link.change));
  const wishes = flows.toReversed().map(({ link, source, target, y0 = 0, y1 = 0 }) => {
    const [start, end] = [(source as { x1: number }).x1, (target as { x0: number }).x0];
    const text = labelOf(link, side);
    const inset = 3.6 * text.length + 5;
    return [
      { x: end - inset, y: y1, text },
      { x: start + inset, y: y0, text },
      { x: (start + end) / 2, y: (y0 + y1) / 2, text },
    ];
  });
  const hubs = graph.nodes.filter((node) => node.sourceLinks?.length && node.targetLinks?.length);
  const hubLabels = hubs.map(({ place, x0 = 0, y0 = 0 }) => [
    { x: x0 + NODE_WIDTH / 2, y: y0 - 7, text: shortened(place.label, most) },
  ]);
  const path = sankeyLinkHorizontal<Node, Flow>();
  return (
    <svg
      width={width}
      height={height + 3 * BORDER}
      viewBox={`0 ${-BORDER} ${width} ${height + 3 * BORDER}`}
      role="img"
      aria-label={diagram.titles[side]}
    >
      {flows.map((flow) => (
        <path
          key={flow.index}
          class={`flow ${changeOf(flow.link)}`}
          d={path(flow) ?? ""}
          stroke-width={Math.max(1.5, flow.width ?? 0)}
        >
          <title>{flow.link.tip}</title>
        </path>
      ))}
      {graph.nodes.map((node) => {
        const { place, x0 = 0, x1 = 0, y0 = 0, y1 = 0 } = node;
        const [x, anchor] = place.sends ? [x0 - 5, "end" as const] : [x1 + 5, "start" as const];
        return (
          <g key={place.id}>
            <title>{place.label}</title>
            <rect class="place" x={x0} y={y0} width={NODE_WIDTH} height={Math.max(1, y1 - y0)} />
            {!hubs.includes(node) && (
              <text x={x} y={(y0 + y1) / 2} dy="0.35em" text-anchor={anchor}>
                {shortened(place.label, most)}
              </text>
            )}
          </g>
        );
      })}
      <Labels labels={apart([...hubLabels, ...wishes])} />
    </svg>
  );
}
