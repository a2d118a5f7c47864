/** What the diagrams share: their width, and labels that are whole and cover no other. */
import { useLayoutEffect, useRef, useState } from "preact/hooks";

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

/** A name is never cut, since two could then look alike. It takes more lines instead. */
export function wrapped(text: string, most = Infinity): Text {
  const lines = [""];
  const words = text.split(/(?<=[\s/-])/);
  for (const piece of words.flatMap((word) => (widthOf(word.trim()) > most ? [...word] : word))) {
    const longer = lines.at(-1) + piece;
    if (lines.at(-1) && widthOf(longer.trimEnd()) > most) lines.push(piece);
    else lines[lines.length - 1] = longer;
  }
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
  return (
    <text class={`halo ${label.class ?? ""}`} text-anchor={anchor ?? "middle"}>
      {lines.map((line, k) => (
        <tspan x={x} y={label.y - height / 2 + (k + 0.5) * LINE_HEIGHT} dy="0.35em">
          {line}
        </tspan>
      ))}
    </text>
  );
}

export function Labels({ labels }: { labels: Label[] }) {
  return (
    <>
      {labels.map((label) => (
        <>
          {label.tag && (
            <rect
              class={`figures ${label.tag}`}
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
