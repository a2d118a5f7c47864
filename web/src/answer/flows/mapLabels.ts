/** Which names and figures a map has room for, and where. */
import { apart, type Label, touches, wrapped } from "../drawing";
import type { Point } from "../messages";
import type { Stroke } from "./comparison";
import { tagOf } from "./Sankey";

const [WIDEST_NAME, LEAST_NAMES, MOST_NAMES, MOST_FIGURES] = [170, 5, 150, 25];
const NAMED_SHARE = 0.11; // of the map. With more names, they would hide the flows

interface Mark {
  label: string;
  at: Point;
  /** Its name may cover other places, unless those lead too. */
  leads: boolean;
  isInvolved: boolean;
}

interface Line {
  stroke: Stroke;
  start: Point;
  end: Point;
}

export function along([x0, y0]: Point, [x1, y1]: Point, share: number): Point {
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
}

function box([x, y]: Point, width = 6, height = 10): Label {
  return { lines: [], x, y, width, height };
}

/** The marks that matter most come first. */
export function mapLabels(marks: Mark[], lines: Line[], width: number, height: number): Label[] {
  const isWhole = (label: Label) =>
    Math.abs(label.x - width / 2) + label.width / 2 < width / 2 - 2 &&
    Math.abs(label.y - height / 2) + label.height / 2 < height / 2 - 2;

  const first = marks.slice(0, MOST_NAMES);
  const dots = first.map(({ at }) => box(at));
  const harmOf = (label: Label) =>
    dots.reduce((sum, dot, rank) => sum + (touches(label, dot) ? 1 / (rank + 1) : 0), 0);

  function spotsFor({ label, at, isInvolved }: Mark): Label[] {
    const text = wrapped(label, Math.min(WIDEST_NAME, width / 2.4));
    const [[x, y], dx, dy] = [at, text.width / 2 + 16, text.height / 2 + 14];
    const inside = Math.max(text.width / 2 + 3, Math.min(width - text.width / 2 - 3, x));
    const name = { ...text, tag: "plate", from: at, class: isInvolved ? "name" : "name faint" };
    const spots: Label[] = [
      { ...name, x: inside, y: y - dy },
      { ...name, x: inside, y: y + dy },
      { ...name, x: x + dx, y, anchor: "start" },
      { ...name, x: x - dx, y, anchor: "end" },
    ];
    return spots.filter(isWhole).sort((a, b) => harmOf(a) - harmOf(b));
  }

  function figuresOf({ stroke, start, end }: Line): Label[] {
    const spots = [0.5, 0.7, 0.3].map((share) => along(start, end, share));
    return spots.map(([x, y]) => ({ ...tagOf(stroke), x, y })).filter(isWhole);
  }

  const placed: Label[] = [];
  const taken = [box([width - 26, 62], 44, 124)]; // the buttons for the zoom
  let room = NAMED_SHARE * width * height;

  function name(some: Mark[], least: number) {
    taken.push(...some.map(({ at }) => box(at)));
    for (const label of apart(some.map(spotsFor), [...taken, ...placed])) {
      room -= label.width * label.height;
      if (room > 0 || placed.length < least) placed.push(label);
    }
  }

  name(
    first.filter(({ leads }) => leads),
    LEAST_NAMES,
  );
  name(
    first.filter(({ leads, isInvolved }) => isInvolved && !leads),
    LEAST_NAMES,
  );
  if (lines.length <= MOST_FIGURES)
    placed.push(...apart(lines.map(figuresOf), [...taken, ...placed]));
  name(
    first.filter(({ leads, isInvolved }) => !isInvolved && !leads),
    0,
  );
  return placed;
}
