/** Two plans of a network, lane by lane. */
import type { Network, Part, TableBlock } from "../messages";

export interface Flow {
  source: number;
  target: number;
  before: number;
  after: number;
  change: number;
}

/** What is drawn of a flow. */
export interface Stroke extends Flow {
  size: number;
  text: string;
}

export type Mode = "changes" | "before" | "after";

function amountsOf({ plans, lanes }: Network, number: number): Float64Array {
  const chain = [];
  for (let own = plans[number]; own; own = plans[own.basis ?? -1]) chain.unshift(own);
  const amounts = new Float64Array(lanes.length);
  for (const plan of chain) {
    for (const [k, lane] of plan.lanes.entries()) amounts[lane] = plan.amounts[k] ?? 0;
  }
  return amounts;
}

export function compared(network: Network, first: number, second: number): Flow[] {
  const [old, own] = [amountsOf(network, first), amountsOf(network, second)];
  return network.lanes.flatMap(([source, target], lane) => {
    const [before = 0, after = 0] = [old[lane], own[lane]];
    return before || after ? { source, target, before, after, change: after - before } : [];
  });
}

const USUAL = new Intl.NumberFormat("en", { maximumFractionDigits: 4 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });

export function figure(value: number): string {
  return (Math.abs(value) < 1 ? SMALL : USUAL).format(value);
}

export function signed(value: number): string {
  return `${value > 0 ? "+" : ""}${figure(value)}`;
}

export function amountsText({ before, after, change }: Flow): string {
  return change ? `${figure(before)} → ${figure(after)}` : figure(after);
}

export function changeOf({ change }: Flow): "same" | "more" | "less" {
  return change > 0 ? "more" : change < 0 ? "less" : "same";
}

/** The largest first. With `keepsAll`, those that do not change follow those that do. */
export function strokesOf(flows: Flow[], mode: Mode, keepsAll = false): Stroke[] {
  const strokes = flows.map((flow) => {
    if (mode !== "changes") return { ...flow, size: flow[mode], text: figure(flow[mode]) };
    const size = keepsAll ? Math.max(flow.before, flow.after) : Math.abs(flow.change);
    return { ...flow, size, text: amountsText(flow) };
  });
  const lead = (stroke: Stroke) => (mode === "changes" ? Math.abs(stroke.change) : 0);
  return strokes
    .filter(({ size }) => size > 0)
    .sort((a, b) => lead(b) - lead(a) || b.size - a.size);
}

export function tipOf({ places }: Network, flow: Flow): string {
  return `${places[flow.source]?.label} → ${places[flow.target]?.label}: ${amountsText(flow)}`;
}

/** In a network, every place is known as a source, so the far end is made a destination. */
export function laneParts({ places }: Network, { source, target }: Flow): Part[] {
  const [start, end] = [places[source]?.parts[0], places[target]?.parts[0]];
  if (!start || !end) return [];
  return [start, start[0] === end[0] ? [1 - start[0], end[1]] : end];
}

export function flowTable(network: Network, flows: Flow[], isOfTwo: boolean): TableBlock {
  const header = ["From", "To", ...(isOfTwo ? ["Before", "After", "Change"] : ["Amount"])];
  const rows = flows.map(({ source, target, before, after, change }) => {
    const ends = [source, target].map((place) => network.places[place]?.label ?? "");
    return [...ends, figure(before), figure(after), signed(change)].slice(0, header.length);
  });
  const parts = flows.map((flow) => laneParts(network, flow));
  return {
    kind: "table",
    rows: [header, ...rows],
    styles: [header.map(() => "bold head"), header.map((_, k) => (k > 1 ? "figure" : ""))],
    styled: [0, ...rows.map(() => 1)],
    parts: parts.some((own) => own.length) ? [[], ...parts] : null,
  };
}
