/** What the diagrams share: their width, and labels that are whole and cover no other. */
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Point } from "./messages";

export const LINE_HEIGHT = 15;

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

const ruler = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
ruler.font = `12.5px ${getComputedStyle(document.documentElement).fontFamily}`;

export function widthOf(text: string): number {
  return ruler.measureText(text).width;
}

export interface Text {
  lines: string[];
  width: number;
  height: number;
}

function linesOf(words: string[], most: number): string[] {
  const lines = [""];
  for (const word of words) {
    const longer = lines.at(-1) + word;
    if (lines.at(-1) && widthOf(longer.trimEnd()) > most) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

/** A name is never cut, since two could then look alike. It takes more lines instead. */
export function wrapped(text: string, most = Infinity): Text {
  const words = text
    .split(/(?<=[\s/-])/)
    .flatMap((word) => (widthOf(word.trim()) > most ? [...word] : word));
  const full = linesOf(words, most);
  const even = linesOf(words, Math.min(most, (1.25 * widthOf(text)) / full.length));
  const lines = even.length === full.length ? even : full;
  const width = Math.max(...lines.map((line) => widthOf(line.trimEnd())));
  return { lines, width, height: lines.length * LINE_HEIGHT };
}

/** `x` and `y` are its middle. */
export interface Label extends Text {
  x: number;
  y: number;
  anchor?: "start" | "end";
  class?: string;
  /** The class of a frame around it. */
  tag?: string;
  /** What it names, where that could be in doubt. A line leads there. */
  from?: Point;
}

export function touches(a: Label, b: Label): boolean {
  const isLevel = Math.abs(a.y - b.y) < (a.height + b.height) / 2 + 1;
  return isLevel && Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 4;
}

/** For each thing, the first of its possible labels that covers nothing that is there already. */
export function apart(wishes: Label[][], taken: Label[] = []): Label[] {
  const placed = [...taken];
  for (const own of wishes) {
    const free = own.find((label) => !placed.some((other) => touches(label, other)));
    if (free) placed.push(free);
  }
  return placed.slice(taken.length);
}

export function Caption({ label }: { label: Label }) {
  const { lines, width, height, anchor } = label;
  const x = label.x + (anchor === "start" ? -width / 2 : anchor === "end" ? width / 2 : 0);
  // A line keeps its last space, so that the name can be copied, and that must not move it.
  const share = anchor === "end" ? 1 : anchor ? 0 : 0.5;
  const shift = (line: string) => (line.endsWith(" ") ? share * widthOf(" ") : 0);
  return (
    <text class={`halo ${label.class ?? ""}`} text-anchor={anchor ?? "middle"}>
      {lines.map((line, k) => (
        <tspan x={x + shift(line)} y={label.y - height / 2 + (k + 0.5) * LINE_HEIGHT} dy="0.35em">
          {line}
        </tspan>
      ))}
    </text>
  );
}

/** To the nearest point of the label. */
function leader({ x, y, width, height }: Label, from: Point): string {
  const within = (value: number, middle: number, size: number) =>
    Math.max(middle - size / 2, Math.min(middle + size / 2, value));
  return `M${from}L${within(from[0], x, width)},${within(from[1], y, height)}`;
}

export function Labels({ labels }: { labels: Label[] }) {
  return (
    <>
      {labels.map((label) => (
        <>
          {label.from && <path class="leader" d={leader(label, label.from)} />}
          {label.tag && (
            <rect
              class={`flow-tag ${label.tag}`}
              x={label.x - label.width / 2 - 2}
              y={label.y - label.height / 2}
              width={label.width + 4}
              height={label.height}
              rx={4}
            />
          )}
          <Caption label={label} />
        </>
      ))}
    </>
  );
}
