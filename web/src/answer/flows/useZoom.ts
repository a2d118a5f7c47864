/** Zoom and pan for the map, by pointer, touch and keyboard. */
import { select } from "d3-selection";
import { type D3ZoomEvent, type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { useKept } from "../kept";
import type { Point } from "../messages";

const [CLOSEST, CLOSEST_FIT, FACTOR, STRIDE] = [4000, 12, 1.6, 70];

export function boundsOf(points: Point[]): { middle: Point; size: Point } {
  const [x, y] = ([0, 1] as const).map((axis) => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
    return [(low + high) / 2, high - low];
  }) as [Point, Point];
  return { middle: [x[0], y[0]], size: [x[1], y[1]] };
}

/** `unit` is what a pixel stands for without zoom. */
export function useZoom(id: string, width: number, height: number, unit: number) {
  const ref = useRef<HTMLDivElement>(null);
  // It is kept in the map's own units, so that the middle stays put when the window changes.
  const [view, setView] = useKept(`${id} zoom`, { k: 1, x: 0, y: 0 });
  const around = (k: number, [x, y]: Point) =>
    zoomIdentity
      .translate(width / 2, height / 2)
      .scale(k)
      .translate(-x, -y);
  const transform = around(view.k, [width / 2 + view.x / unit, height / 2 + view.y / unit]);
  const behaviour = useMemo(() => zoom<HTMLDivElement, unknown>(), []);
  const frame = () => select(ref.current as HTMLDivElement);

  function onZoom({ transform: to }: D3ZoomEvent<Element, unknown>) {
    const [x, y] = to.invert([width / 2, height / 2]);
    setView({ k: to.k, x: (x - width / 2) * unit, y: (y - height / 2) * unit });
  }

  useLayoutEffect(() => {
    behaviour
      .scaleExtent([0.5, CLOSEST])
      .clickDistance(4)
      .duration(0)
      // The wheel scrolls the page past the map, until the user has turned to the map.
      .filter((event) =>
        event.type === "wheel"
          ? event.ctrlKey || document.activeElement === ref.current
          : !event.button,
      )
      .on("start", ({ sourceEvent }) => sourceEvent && ref.current?.focus({ preventScroll: true }))
      .on("zoom", onZoom);
    frame().call(behaviour).call(behaviour.transform, transform);
  }, [width, height, unit]);

  const moveTo = (to: ZoomTransform) => frame().call(behaviour.transform, to);
  const scale = (by: number) => frame().call(behaviour.scaleBy, by);
  const pan = (x: number, y: number) =>
    frame().call(behaviour.translateBy, (x * STRIDE) / transform.k, (y * STRIDE) / transform.k);
  const moves = {
    closer: () => scale(FACTOR),
    further: () => scale(1 / FACTOR),
    whole: () => moveTo(zoomIdentity),
  };
  const keys: Record<string, () => void> = {
    ArrowLeft: () => pan(1, 0),
    ArrowRight: () => pan(-1, 0),
    ArrowUp: () => pan(0, 1),
    ArrowDown: () => pan(0, -1),
    "+": moves.closer,
    "=": moves.closer,
    "-": moves.further,
    "0": moves.whole,
  };

  function onKeyDown(event: KeyboardEvent) {
    const move = keys[event.key];
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move();
  }

  /** The points are as they lie without zoom. */
  function fit(points: Point[]) {
    if (!points.length) return;
    const { middle, size } = boundsOf(points);
    const k = Math.min(CLOSEST_FIT, (0.7 * width) / size[0], (0.7 * height) / size[1]);
    moveTo(around(k, middle));
  }

  return { ref, transform, moves, onKeyDown, fit };
}
