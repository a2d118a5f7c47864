/** The places at their coordinates, with a line for each flow. Marks keep their size in a zoom. */
import { pointer } from "d3-selection";
import { symbol, symbolCircle, symbolSquare } from "d3-shape";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { Labels } from "../drawing";
import type { Place, Point } from "../messages";
import { changeOf, type Mode, type Stroke, tipOf } from "./comparison";
import { along, mapLabels } from "./mapLabels";
import type { Drawing } from "./Sankey";
import { boundsOf, useZoom } from "./useZoom";

const [BORDER, REACH, MOST_MARKS, FEW_SENDERS] = [36, 10, 2500, 25];

interface Props extends Drawing {
  id: string;
  mode: Mode;
  /** The place that was asked for, or -1. */
  focus: number;
  /** Each search moves the map to its place. */
  searches: number;
}

function projected(places: Place[], width: number, height: number) {
  const { middle, size } = boundsOf(places.flatMap(({ point }) => (point ? [point] : [])));
  const unit = Math.max(size[0] / (width - 2 * BORDER), size[1] / (height - 2 * BORDER)) || 1;
  const at = ([x, y]: Point): Point => [
    width / 2 + (x - middle[0]) / unit,
    height / 2 - (y - middle[1]) / unit,
  ];
  return { unit, points: places.map(({ point }) => point && at(point)) };
}

function distance([x, y]: Point, start: Point, end = start): number {
  const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
  const share = ((x - start[0]) * dx + (y - start[1]) * dy) / (dx * dx + dy * dy || 1);
  const nearest = along(start, end, Math.max(0, Math.min(1, share)));
  return Math.hypot(x - nearest[0], y - nearest[1]);
}

function nearest<T>(things: T[], distanceTo: (thing: T) => number): T | undefined {
  const near = things.filter((thing) => distanceTo(thing) <= REACH);
  return near.sort((a, b) => distanceTo(a) - distanceTo(b))[0];
}

export function FlowMap(props: Props) {
  const { id, network, strokes, width, title, mode, focus, searches } = props;
  const { places } = network;
  const height = Math.round(Math.max(320, Math.min(0.72 * innerHeight, 1.1 * width)));
  const { points, unit } = useMemo(() => projected(places, width, height), [places, width, height]);
  const { ref, transform, moves, onKeyDown, fit } = useZoom(id, width, height, unit);
  const at = (place: number) => transform.apply(points[place] as Point);

  const isChief = (stroke: Stroke) =>
    focus < 0
      ? mode !== "changes" || stroke.change !== 0
      : stroke.source === focus || stroke.target === focus;
  const located = strokes.filter(({ source, target }) => points[source] && points[target]);
  const chief = located.filter(isChief);
  const involved = new Set(chief.flatMap(({ source, target }) => [source, target]));
  const asked = points[focus] ? [focus] : [];

  useLayoutEffect(() => {
    if (searches) fit([...asked, ...involved].map((place) => points[place] as Point));
  }, [searches]);

  function isInView([x0, y0]: Point, [x1, y1]: Point = [x0, y0]): boolean {
    const isAcross = Math.max(x0, x1) >= 0 && Math.min(x0, x1) <= width;
    return isAcross && Math.max(y0, y1) >= 0 && Math.min(y0, y1) <= height;
  }
  const linesInView = [...chief, ...located.filter((stroke) => !isChief(stroke))].filter(
    ({ source, target }) => isInView(at(source), at(target)),
  );
  const senders = [...places.keys()].filter((place) => places[place]?.sends);
  const few = senders.length <= FEW_SENDERS && focus < 0 ? senders : [];
  const marksInView = [...new Set([...asked, ...few, ...involved, ...places.keys()])].filter(
    (place) => points[place] && isInView(at(place)),
  );
  const [lines, marks] = [linesInView.slice(0, MOST_MARKS), marksInView.slice(0, MOST_MARKS)];
  const largest = located.reduce((most, { size }) => Math.max(most, size), 0);
  const thickest = lines.length > 60 ? 6 : 11;

  const labelled = marks.map((place) => ({
    label: places[place]?.label ?? "",
    at: at(place),
    leads: place === focus || few.includes(place),
    isInvolved: place === focus || involved.has(place),
  }));
  const figured = lines
    .filter(isChief)
    .map((stroke) => ({ stroke, start: at(stroke.source), end: at(stroke.target) }));

  function onClick(event: MouseEvent) {
    const spot = pointer(event, ref.current);
    const place = nearest(marks, (own) => distance(spot, at(own)));
    const flow = nearest(lines, ({ source, target }) => distance(spot, at(source), at(target)));
    if (place !== undefined) props.onPlace(place);
    else if (flow) props.onFlow(flow);
  }

  function mark(place: number) {
    const { label, sends } = places[place] as Place;
    const size = (sends ? 120 : marks.length > 100 ? 26 : 50) * (place === focus ? 2.5 : 1);
    const state = place === focus ? "sought" : involved.has(place) ? "" : "faint";
    return (
      <path
        key={place}
        class={`place ${state}`}
        transform={`translate(${at(place)})`}
        d={symbol(sends ? symbolSquare : symbolCircle, size)() ?? ""}
      >
        <title>{label}</title>
      </path>
    );
  }

  const isCut = linesInView.length > MOST_MARKS || marksInView.length > MOST_MARKS;
  return (
    <div class="map-frame">
      <div
        ref={ref}
        role="application"
        aria-label="Map. The arrow keys move it, and plus and minus zoom."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys
        tabIndex={0}
        onKeyDown={onKeyDown}
        onClick={onClick}
      >
        <svg class="map" width={width} height={height} role="img" aria-label={title}>
          <g>
            {lines.toReversed().map((stroke) => (
              <path
                key={`${stroke.source} ${stroke.target}`}
                class={`flow ${changeOf(stroke)}${isChief(stroke) ? "" : " faint"}`}
                d={`M${at(stroke.source)}L${at(stroke.target)}`}
                stroke-width={(isChief(stroke) ? 1.8 : 1) + (thickest * stroke.size) / largest}
              >
                <title>{tipOf(network, stroke)}</title>
              </path>
            ))}
          </g>
          <g>{marks.toReversed().map(mark)}</g>
          <Labels labels={mapLabels(labelled, figured, width, height)} />
        </svg>
      </div>
      <div class="zoom-buttons">
        <button type="button" aria-label="Zoom in" title="Zoom in" onClick={moves.closer}>
          +
        </button>
        <button type="button" aria-label="Zoom out" title="Zoom out" onClick={moves.further}>
          −
        </button>
        <button type="button" title="Show the whole map" onClick={moves.whole}>
          All
        </button>
      </div>
      <p class="small">
        Drag to move the map. To zoom, pinch, or hold Ctrl and turn the wheel. More names appear as
        you zoom in.
        {isCut && ` Only ${MOST_MARKS.toLocaleString("en")} places and flows are drawn at a time.`}
      </p>
    </div>
  );
}
