/** Draws only the cells that are in view, so that a sheet of any size scrolls smoothly. */
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Area, Choice, Tint } from "../messages";
import { type Box, type Cells, columnLetters, holds, placeOf, ROW_HEIGHT } from "./cells";
import type { Pin } from "./FindingCard";
import { tintOf } from "./tints";

const [HEAD, SIDE] = [24, 56];
const SPARE_ROWS = 12;
/** Browsers cannot lay out more, so a longer sheet moves faster than its scroll bar. */
const TALLEST = 8_000_000;

interface Props {
  cells: Cells;
  marks: Tint[];
  /** The cells that a question, a choice or a fault is about. */
  pointed: Area[];
  pins: Pin[];
  /** Is scrolled into view whenever it is a new object. */
  revealed: Area | null;
  selected: Area | null;
  onSelect(area: Area): void;
  /** The pointer has let go of a selection. */
  onPicked(): void;
  onChoose(choice: Choice): void;
  onEnter(): void;
}

type Spot = [row: number, column: number];

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, k) => from + k);
}

function between([i, j]: Spot, [k, l]: Spot): Box {
  const [top, bottom] = [Math.min(i, k), Math.max(i, k)];
  return { top, bottom, left: Math.min(j, l), right: Math.max(j, l) };
}

export function Grid(props: Props) {
  const { cells, marks, pointed, pins, revealed, selected } = props;
  const { onSelect, onPicked, onChoose, onEnter } = props;
  const frame = useRef<HTMLDivElement>(null);
  const anchor = useRef<Spot>([0, 0]);
  const isDragging = useRef(false);
  const [view, setView] = useState({ x: 0, y: 0, width: 0, height: 0 });
  const [cursor, setCursor] = useState<Spot>([0, 0]);
  const [rowCount, columnCount] = [cells.rows.length, cells.columns.length];
  const height = Math.min(rowCount * ROW_HEIGHT, TALLEST);
  const room = view.height - HEAD;
  const speed = height < TALLEST ? 1 : (rowCount * ROW_HEIGHT - room) / (height - room);
  const offset = view.y * speed;
  const rowTop = (i: number) => i * ROW_HEIGHT - offset + view.y;

  function measure() {
    const own = frame.current;
    if (!own) return;
    const { scrollLeft: x, scrollTop: y, clientWidth: width, clientHeight: height } = own;
    setView({ x, y, width, height });
  }

  /** `context` rows and columns before the box stay in view for its labels, if there is room. */
  function reveal(box: Box, context: number) {
    const own = frame.current;
    if (!own) return;
    const into = (now: number, start: number, end: number, size: number) =>
      Math.min(start, Math.max(now, end - size));
    const [top, bottom] = [(box.top - context) * ROW_HEIGHT, (box.bottom + 1) * ROW_HEIGHT];
    const [right, width] = [cells.edge(box.right + 1), own.clientWidth - SIDE];
    const left = Math.max(cells.edge(box.left - context), cells.edge(box.left + 1) - width);
    const y = into(own.scrollTop * speed, top, bottom + context * 8, own.clientHeight - HEAD);
    own.scrollTo(into(own.scrollLeft, left, right, width), y / speed);
  }

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (revealed?.sheet === cells.name) reveal(cells.boxOf(revealed), 3);
  }, [revealed]);

  function moveTo([row, column]: Spot, extending: boolean): Spot {
    const within = (place: number, count: number) => Math.max(0, Math.min(count - 1, place));
    const spot: Spot = [within(row, rowCount), within(column, columnCount)];
    if (!extending) anchor.current = spot;
    setCursor(spot);
    onSelect(cells.areaOf(between(anchor.current, spot)));
    return spot;
  }

  function point(event: PointerEvent, extending: boolean) {
    const { left, top } = (event.currentTarget as HTMLElement).getBoundingClientRect();
    const row = Math.floor((event.clientY - top - rowTop(0)) / ROW_HEIGHT);
    moveTo([row, placeOf(cells.edges, event.clientX - left) - 1], extending);
  }

  function press(event: KeyboardEvent) {
    const [i, j] = cursor;
    const page = Math.floor(room / ROW_HEIGHT);
    const far = event.ctrlKey || event.metaKey;
    const step = far ? rowCount + columnCount : 1;
    const moves: Record<string, Spot> = {
      ArrowUp: [i - step, j],
      ArrowDown: [i + step, j],
      ArrowLeft: [i, j - step],
      ArrowRight: [i, j + step],
      PageUp: [i - page, j],
      PageDown: [i + page, j],
      Home: [far ? 0 : i, 0],
      End: [far ? rowCount : i, columnCount],
    };
    const move = moves[event.key];
    if (move || event.key === "Enter") event.preventDefault();
    if (event.key === "Enter") onEnter();
    if (!move) return;
    const spot = moveTo(move, event.shiftKey);
    reveal(between(spot, spot), 0);
  }

  const first = Math.max(0, Math.floor(offset / ROW_HEIGHT) - SPARE_ROWS);
  const rows = range(
    first,
    Math.min(rowCount, Math.ceil((offset + room) / ROW_HEIGHT) + SPARE_ROWS),
  );
  const columns = range(
    Math.max(0, placeOf(cells.edges, view.x) - 4),
    Math.min(columnCount, placeOf(cells.edges, view.x + view.width) + 2),
  );
  const across = (from: number, to: number) => ({
    left: `${cells.edge(from)}px`,
    width: `${cells.edge(to) - cells.edge(from)}px`,
  });
  const down = (i: number) => ({ top: `${rowTop(i)}px` });

  /** Its place on the screen, cut to the rows that are drawn; null if it has none of them. */
  function placed(area: Area) {
    if (area.sheet !== cells.name) return null;
    const box = cells.boxOf(area);
    const [top, end] = [Math.max(box.top, first), Math.min(box.bottom + 1, first + rows.length)];
    const size = { height: `${(end - top) * ROW_HEIGHT}px` };
    return top < end ? { ...across(box.left, box.right + 1), ...down(top), ...size } : null;
  }

  const outline = (area: Area | null, kind: string) => {
    const style = area && placed(area);
    return style && <div class={`outline ${kind}`} style={style} />;
  };
  const here = cells.areaOf(between(cursor, cursor));
  const role = marks.find(({ area }) => area.sheet === here.sheet && holds(area, here))?.role;
  const spoken = `${columnLetters(here.left)}${here.top} ${cells.text(...cursor)} ${role ?? ""}`;
  const width = `${cells.edge(columnCount)}px`;
  return (
    <div
      class="grid"
      ref={frame}
      role="application"
      aria-label={`The cells of ${cells.name}. Arrow keys move, Shift selects, Enter goes to the role.`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it has keys of its own
      tabIndex={0}
      onScroll={measure}
      onKeyDown={press}
    >
      <div class="corner" />
      <div class="letters" style={{ minWidth: width }} aria-hidden="true">
        {columns.map((j) => (
          <div key={j} style={across(j, j + 1)}>
            {columnLetters(cells.columns[j] ?? 0)}
          </div>
        ))}
      </div>
      <div class="numbers" style={{ minHeight: `${height}px` }} aria-hidden="true">
        {rows.map((i) => (
          <div key={i} style={down(i)}>
            {cells.rows[i]}
          </div>
        ))}
      </div>
      <div
        class="cells"
        style={{ width, height: `${height}px` }}
        onPointerDown={(event) => {
          isDragging.current = event.pointerType === "mouse";
          point(event, event.shiftKey);
        }}
        onPointerUp={onPicked}
        onPointerMove={(event) => {
          isDragging.current &&= event.buttons === 1;
          if (isDragging.current) point(event, true);
        }}
      >
        {columns.map((j) => (
          <div key={`line ${j}`} class="column" style={across(j, j + 1)} />
        ))}
        {marks.map((mark) => {
          const style = placed(mark.area);
          return (
            style && (
              <div class={`mark ${tintOf(mark)}`} style={style} data-range={mark.range}>
                <span class="tag">{mark.role}</span>
              </div>
            )
          );
        })}
        {rows.map((i) => (
          <div key={i} class="row" style={down(i)}>
            {columns
              .filter((j) => !cells.isBlank(i, j))
              .map((j) => (
                <div
                  key={j}
                  class={cells.isNumber(i, j) ? "figure" : ""}
                  style={across(j, cells.reach(i, j))}
                >
                  {cells.text(i, j).slice(0, 300)}
                </div>
              ))}
          </div>
        ))}
        {pointed.map((area) => outline(area, "pointed"))}
        {pins.map(({ number, area, choice }) => {
          const style = placed(area);
          return (
            style && (
              <div key={number} class="outline pinned" style={style}>
                <button
                  type="button"
                  title={choice.text}
                  tabIndex={-1}
                  onPointerDown={(event) => event.stopPropagation()}
                  onClick={() => onChoose(choice)}
                >
                  Pick {number}
                </button>
              </div>
            )
          );
        })}
        {outline(selected, "selected")}
        {outline(here, "cursor")}
      </div>
      <div class="unseen" aria-live="polite">
        {spoken}
      </div>
    </div>
  );
}
