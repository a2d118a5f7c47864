/** Flows from left to right, with the names whole beside them. */
import { type SankeyGraph, type SankeyNode, sankey, sankeyLinkHorizontal } from "d3-sankey";
import { apart, Caption, type Label, Labels, type Text, widthOf, wrapped } from "../drawing";
import type { Network } from "../messages";
import { changeOf, type Flow, type Stroke, signed, tipOf } from "./comparison";

const [NODE_WIDTH, GAP, LEAST_STAGE, LEAST_FLOWS, WIDEST_NAME] = [10, 6, 250, 96, 330];

export interface Drawing {
  network: Network;
  strokes: Stroke[];
  width: number;
  title: string;
  onPlace(place: number): void;
  onFlow(flow: Flow): void;
}

type Stop = { id: string; place: number };
type Link = { stroke: Stroke };
type Node = SankeyNode<Stop, Link>;

/** Unless it `joins` them, a place that receives and sends is drawn on both sides. */
function graphOf(strokes: Stroke[], joins: boolean): SankeyGraph<Stop, Link> {
  const nodes = new Map<string, Stop>();
  function stop(place: number, side: string): string {
    const id = joins ? `${place}` : `${place} ${side}`;
    nodes.set(id, { id, place });
    return id;
  }
  const links = strokes.map((stroke) => {
    const [source, target] = [stop(stroke.source, "from"), stop(stroke.target, "to")];
    return { source, target, stroke, value: stroke.size };
  });
  return { nodes: [...nodes.values()], links };
}

/** A hub stays at its own stage, even if nothing that leaves it is drawn. */
function layout({ places }: Network) {
  return sankey<Stop, Link>()
    .nodeId(({ id }) => id)
    .nodeAlign(({ place, depth = 0 }, stages) => (places[place]?.sends ? depth : stages - 1))
    .nodeWidth(NODE_WIDTH);
}

/** A first layout, which finds the stages. Hubs get stages of their own where there is room. */
function staged({ network, strokes, width }: Drawing) {
  const sketch = (joins: boolean) => {
    const { nodes } = layout(network).iterations(0).size([1000, 1000])(graphOf(strokes, joins));
    return { joins, nodes, stages: 1 + Math.max(...nodes.map((node) => node.depth ?? 0)) };
  };
  try {
    const joined = sketch(true);
    if (joined.stages * LEAST_STAGE <= width) return joined;
  } catch {
    // The flows go round, and the diagram can run only one way.
  }
  return sketch(false);
}

function sideOf({ x0 = 0 }: Node, nodes: Node[]): "left" | "hub" | "right" {
  if (nodes.every((other) => x0 <= (other.x0 ?? 0))) return "left";
  return nodes.every((other) => x0 >= (other.x0 ?? 0)) ? "right" : "hub";
}

function laidOut(drawing: Drawing) {
  const { network, strokes, width } = drawing;
  const { joins, nodes, stages } = staged(drawing);
  const labelOf = (node: Node) => network.places[node.place]?.label ?? "";
  const room = Math.min(WIDEST_NAME, stages > 2 ? width / (stages + 2) : (width - LEAST_FLOWS) / 2);
  const names = new Map(nodes.map((node) => [node.id, wrapped(labelOf(node), room - 2 * GAP)]));
  const margin = (side: string) => {
    const own = nodes.filter((node) => sideOf(node, nodes) === side);
    return Math.max(0, ...own.map(({ id }) => names.get(id)?.width ?? 0)) + GAP + 1;
  };
  // Places are at least a name's height apart, however thin their flows are.
  const padding = Math.max(26, ...[...names.values()].map(({ height }) => height + GAP));
  const counts = new Map<number | undefined, number>();
  for (const { x0 } of nodes) counts.set(x0, (counts.get(x0) ?? 0) + 1);
  const tallest = Math.max(...counts.values());
  const height = (tallest - 1) * padding + Math.min(40 + 25 * strokes.length, 120 + 4 * tallest);
  const top = stages > 2 ? padding : padding / 2;
  const graph = layout(network)
    .nodePadding(padding)
    .extent([
      [margin("left"), top],
      [width - margin("right"), top + height],
    ])(graphOf(strokes, joins));
  return { graph, names, height: top + height + padding / 2 };
}

/** A flow's figures, in its colour. */
export function tagOf(stroke: Stroke, text = stroke.text) {
  return { ...wrapped(text), tag: changeOf(stroke) };
}

function nameOf(node: Node, nodes: Node[], text: Text): Label {
  const { x0 = 0, x1 = 0, y0 = 0, y1 = 0 } = node;
  const [y, reach] = [(y0 + y1) / 2, GAP + text.width / 2];
  switch (sideOf(node, nodes)) {
    case "left":
      return { ...text, x: x0 - reach, y, anchor: "end", class: "name" };
    case "right":
      return { ...text, x: x1 + reach, y, anchor: "start", class: "name" };
    default:
      return { ...text, x: (x0 + x1) / 2, y: y0 - text.height / 2 - 2, class: "name" };
  }
}

export function Sankey(drawing: Drawing) {
  const { network, width, title, onPlace, onFlow } = drawing;
  const { graph, names, height } = laidOut(drawing);
  const captions = graph.nodes.map((node) => nameOf(node, graph.nodes, names.get(node.id) as Text));
  const wishes = graph.links.map(({ stroke, source, target, y0 = 0, y1 = 0 }) => {
    const [start = 0, end = 0] = [(source as Node).x1, (target as Node).x0];
    const isTight = widthOf(stroke.text) + 2 * GAP > end - start && stroke.text.includes("→");
    const text = tagOf(stroke, isTight ? signed(stroke.change) : stroke.text);
    const inset = text.width / 2 + GAP;
    return [
      { ...text, x: end - inset, y: y1 },
      ...[8, -8].map((shift) => ({ ...text, x: end - inset, y: y1 + shift })),
      { ...text, x: start + inset, y: y0 },
      { ...text, x: (start + end) / 2, y: (y0 + y1) / 2 },
    ];
  });
  const path = sankeyLinkHorizontal<Stop, Link>();

  // The search and the list of flows do the same by keyboard.
  function onClick({ target }: MouseEvent) {
    const { place, flow } = (target as SVGElement).closest<SVGElement>("g")?.dataset ?? {};
    const link = graph.links[Number(flow)];
    if (place) onPlace(Number(place));
    else if (link) onFlow(link.stroke);
  }

  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: see onClick
    <svg
      class="sankey"
      width={width}
      height={height}
      role="img"
      aria-label={title}
      onClick={onClick}
    >
      {graph.links.toReversed().map((link) => (
        <g key={link.index} data-flow={link.index}>
          <title>{tipOf(network, link.stroke)}</title>
          <path
            class={`flow ${changeOf(link.stroke)}`}
            d={path(link) ?? ""}
            stroke-width={Math.max(2, link.width ?? 0)}
          />
        </g>
      ))}
      {graph.nodes.map(({ id, place, x0 = 0, y0 = 0, y1 = 0 }, k) => (
        <g key={id} data-place={place}>
          <rect class="place" x={x0} y={y0} width={NODE_WIDTH} height={Math.max(2, y1 - y0)} />
          <Caption label={captions[k] as Label} />
        </g>
      ))}
      <Labels labels={apart(wishes, captions)} />
    </svg>
  );
}
