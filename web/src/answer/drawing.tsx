/** What the diagrams share. */
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Diagram, Link } from "./messages";

export interface Side {
  diagram: Diagram;
  /** Which of the diagram's plans is drawn. */
  side: number;
  width: number;
}

/** Diagrams are drawn at their real width, so that their text keeps its size in any window. */
export function useWidth() {
  const ref = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const measure = () => setWidth(ref.current?.clientWidth ?? 0);
    const observer = new ResizeObserver(measure);
    if (ref.current) observer.observe(ref.current);
    measure();
    return () => observer.disconnect();
  }, []);
  return [ref, width] as const;
}

export function amountOf(link: Link, side: number): number {
  return link.amounts[side] ?? 0;
}

export function changeOf(link: Link): "same" | "more" | "less" {
  return link.change > 0 ? "more" : link.change < 0 ? "less" : "same";
}

export function labelOf(link: Link, side: number): string {
  return link.labels[side] ?? "";
}

export function shortened(label: string, most: number): string {
  return label.length > most ? `${label.slice(0, most - 1)}…` : label;
}

interface Label {
  x: number;
  y: number;
  text: string;
}

/** For each thing, the first of its possible labels that covers no earlier one. */
export function apart(wishes: Label[][]): Label[] {
  const placed: Label[] = [];
  const touch = (a: Label, b: Label) =>
    Math.abs(a.y - b.y) < 13 && Math.abs(a.x - b.x) < 3.6 * (a.text.length + b.text.length) + 4;
  for (const own of wishes) {
    const free = own.find((label) => !placed.some((other) => touch(label, other)));
    if (free) placed.push(free);
  }
  return placed;
}

export function Labels({ labels }: { labels: Label[] }) {
  const drawn = ({ x, y, text }: Label) => (
    <text class="halo" x={x} y={y} dy="0.35em" text-anchor="middle">
      {text}
    </text>
  );
  return <>{labels.map(drawn)}</>;
}
