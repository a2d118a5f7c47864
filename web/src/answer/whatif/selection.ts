/** From some cells of the user's sheet to what they are about. */
import { fromBase64 } from "../../bytes";
import type { Area } from "../../messages";
import type { CellBlock, Offers, Part } from "../messages";
import type { Subject } from "./who";

interface Unpacked {
  rows: Int32Array;
  columns: Int32Array;
  partsAt(row: number, column: number): Part[];
}

const unpackedBlocks = new WeakMap<CellBlock, Unpacked>();

function unpacked(block: CellBlock): Unpacked {
  const known = unpackedBlocks.get(block);
  if (known) return known;
  const integers = (text: string) => new Int32Array(fromBase64(text).buffer);
  const labels = block.labels.map((one) => ({ ...one, items: integers(one.items) }));
  labels.sort((a, b) => a.category - b.category);
  const own: Unpacked = {
    rows: integers(block.rows),
    columns: integers(block.columns),
    partsAt: (row, column) =>
      labels.map(({ category, items, steps }) => [
        category,
        items[row * steps[0] + column * steps[1]] ?? -1,
      ]),
  };
  unpackedBlocks.set(block, own);
  return own;
}

/** The parts of each of its cells in the area, or else of each outside it. */
function* partsOf(block: CellBlock, area: Area, inside: boolean): Generator<Part[]> {
  const isHere = block.sheet === area.sheet;
  if (inside && !isHere) return;
  const { rows, columns, partsAt } = unpacked(block);
  for (const [r, row] of rows.entries()) {
    const isLevel = isHere && area.top <= row && row <= area.bottom;
    if (inside && !isLevel) continue;
    for (const [c, column] of columns.entries()) {
      if ((isLevel && area.left <= column && column <= area.right) !== inside) continue;
      const parts = partsAt(r, c);
      if (parts.every(([, item]) => item >= 0)) yield parts;
    }
  }
}

function distinct(targets: Part[][]): Part[][] {
  return [...new Map(targets.map((parts) => [`${parts}`, parts])).values()];
}

/** By the fewest names that take in no other figure of the table: a whole row needs just one. */
function shortened(offers: Offers, targets: Part[][], blocks: CellBlock[], area: Area): Part[][] {
  const categories = [...new Set(targets.flatMap((parts) => parts.map(([own]) => own)))];
  // In a network, one end alone would mean the legs to that place as well as those from it.
  const ends = offers.isNetwork ? [categories.filter((own) => own < 2)] : [];
  const droppable = [
    ...ends,
    ...categories.filter((own) => !ends[0]?.includes(own)).map((own) => [own]),
  ];
  let dropped: number[] = [];
  const without = (parts: Part[], gone: number[]) => parts.filter(([own]) => !gone.includes(own));

  function takesInOthers(gone: number[]): boolean {
    const keys = new Set(targets.map((parts) => `${without(parts, gone)}`));
    for (const block of blocks) {
      for (const parts of partsOf(block, area, false)) {
        if (keys.has(`${without(parts, gone)}`)) return true;
      }
    }
    return false;
  }

  for (const next of droppable) {
    const varies = distinct(targets.map((parts) => without(parts, next))).length < targets.length;
    if (varies && !takesInOthers([...dropped, ...next])) dropped = [...dropped, ...next];
  }
  return distinct(targets.map((parts) => without(parts, dropped)));
}

export function subjectAt(offers: Offers, area: Area): Subject | null {
  const hit = offers.cells.filter((block) => !partsOf(block, area, true).next().done);
  const [first] = hit;
  if (!first) return null;
  const within = (blocks: CellBlock[]) =>
    distinct(blocks.flatMap((own) => [...partsOf(own, area, true)]));
  if (first.verb === null) {
    const sameKind = (block: CellBlock) => block.labels[0]?.category === first.labels[0]?.category;
    const parts = within(hit).flat();
    // The labels along one row of a list, such as a lane's two ends, are one thing between them.
    const isOne =
      area.top === area.bottom && new Set(parts.map(([own]) => own)).size === parts.length;
    return { targets: isOne ? [parts.sort(([a], [b]) => a - b)] : within(hit.filter(sameKind)) };
  }
  const blocks = offers.cells.filter(({ table }) => table === first.table);
  return { verb: first.verb, targets: shortened(offers, within(blocks), blocks, area) };
}
