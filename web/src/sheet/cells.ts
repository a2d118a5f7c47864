/** A sheet's cells, and where they lie on the screen. Long blank gaps are closed up. */
import type { Area, SheetLines } from "../messages";

export const ROW_HEIGHT = 30;
const [BLANK, TEXT, PERCENTAGE] = [0, 2, 3]; // and 1 for any other number
const [NARROWEST, WIDEST, ROWS_MEASURED] = [80, 260, 100];
const PADDING = 18;

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `13px ${getComputedStyle(document.documentElement).fontFamily}`;

/** Places in `rows` and `columns`, the last ones included. */
export type Box = Omit<Area, "sheet">;

/** The first place whose figure is at least `value`. */
export function placeOf(sorted: number[], value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] ?? 0) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function columnLetters(column: number): string {
  const last = String.fromCharCode(65 + ((column - 1) % 26));
  return column > 26 ? columnLetters(Math.floor((column - 1) / 26)) + last : last;
}

export function addressOf({ sheet, top, left, bottom, right }: Area): string {
  const [first, last] = [columnLetters(left) + top, columnLetters(right) + bottom];
  return `${sheet}!${first === last ? first : `${first}:${last}`}`;
}

export function holds(outer: Box, inner: Box): boolean {
  const isWithinRows = outer.top <= inner.top && inner.bottom <= outer.bottom;
  return isWithinRows && outer.left <= inner.left && inner.right <= outer.right;
}

export class Cells {
  readonly name: string;
  readonly rows: number[];
  readonly columns: number[];
  /** Where each column starts, and where the last one ends. */
  readonly edges = [0];
  private readonly texts: string[];

  static all(sheets: SheetLines[], buffers: ArrayBuffer[]): Cells[] {
    const buffer = (k: number) => buffers[k] ?? new ArrayBuffer(0);
    return sheets.map(
      (own, k) =>
        new Cells(own, new Uint8Array(buffer(2 * k)), new Float64Array(buffer(2 * k + 1))),
    );
  }

  constructor(
    lines: SheetLines,
    private readonly kinds: Uint8Array,
    private readonly values: Float64Array,
  ) {
    ({ name: this.name, rows: this.rows, columns: this.columns, texts: this.texts } = lines);
    for (let j = 0; j < this.columns.length; j++) this.edges.push(this.edge(j) + this.width(j));
  }

  edge(j: number): number {
    return this.edges[j] ?? 0;
  }

  isBlank(i: number, j: number): boolean {
    return j >= this.columns.length || this.kinds[i * this.columns.length + j] === BLANK;
  }

  isNumber(i: number, j: number): boolean {
    return !this.isBlank(i, j) && this.kinds[i * this.columns.length + j] !== TEXT;
  }

  text(i: number, j: number): string {
    const value = this.values[i * this.columns.length + j] ?? 0;
    if (this.isBlank(i, j)) return "";
    if (!this.isNumber(i, j)) return this.texts[value] ?? "";
    const isShare = this.kinds[i * this.columns.length + j] === PERCENTAGE;
    return Number((isShare ? 100 * value : value).toPrecision(15)) + (isShare ? "%" : "");
  }

  /** Text runs on over blank cells, as it does in Excel. This is the column after its last. */
  reach(i: number, j: number): number {
    let end = j + 1;
    while (!this.isNumber(i, j) && end < j + 12 && this.isBlank(i, end)) end++;
    return Math.min(end, this.columns.length);
  }

  boxOf(area: Area): Box {
    const span = (lines: number[], first: number, last: number) => {
      const start = Math.min(placeOf(lines, first), lines.length - 1);
      return [start, Math.max(start, placeOf(lines, last + 1) - 1)] as const;
    };
    const [top, bottom] = span(this.rows, area.top, area.bottom);
    const [left, right] = span(this.columns, area.left, area.right);
    return { top, left, bottom, right };
  }

  areaOf(box: Box): Area {
    const [top = 1, bottom = 1] = [this.rows[box.top], this.rows[box.bottom]];
    const [left = 1, right = 1] = [this.columns[box.left], this.columns[box.right]];
    return { sheet: this.name, top, left, bottom, right };
  }

  private width(j: number): number {
    let longest = "";
    const stride = Math.ceil(this.rows.length / ROWS_MEASURED);
    for (let i = 0; i < this.rows.length; i += i < ROWS_MEASURED ? 1 : stride) {
      const isTitle = !this.isNumber(i, j) && this.isBlank(i, j + 1) && this.isBlank(i, j + 2);
      const counts = !isTitle || (j > 0 && !this.isBlank(i, j - 1));
      if (counts && this.text(i, j).length >= longest.length) longest = this.text(i, j);
    }
    const needed = (ruler?.measureText(longest.slice(0, 100)).width ?? WIDEST) + PADDING;
    return Math.ceil(Math.min(WIDEST, Math.max(NARROWEST, needed)));
  }
}
