import { scaleLinear } from "d3-scale";
import { line, symbol, symbolCircle, symbolDiamond, symbolSquare } from "d3-shape";
import { apart, Labels, useWidth } from "./drawing";
import type { Curve, Point } from "./messages";

const [HEIGHT, TOP, RIGHT, BOTTOM] = [280, 10, 16, 42];
const SHAPES = [symbolCircle, symbolDiamond, symbolSquare];

export function CurveChart({ curve: { title, axes, ranges, points, marks } }: { curve: Curve }) {
  const [ref, width] = useWidth();
  const y = scaleLinear(ranges[1].slice(0, 2), [HEIGHT - BOTTOM, TOP]);
  const left = 30 + 7 * Math.max(...y.ticks(5).map((tick) => y.tickFormat(5)(tick).length));
  const x = scaleLinear(ranges[0].slice(0, 2), [left, width - RIGHT]);
  const at = ([flow, cost]: Point): Point => [x(flow), y(cost)];
  const ticks = Math.max(2, Math.floor(width / 120));
  const labels = marks.map(({ name, text: figures, point }, place) => {
    const text = `${name}: ${figures}`;
    const half = 3.8 * text.length;
    const middle = Math.max(left + half, Math.min(width - half, x(point[0])));
    const shifts = place === 1 ? [17, -17] : [-15, 17, -30];
    return shifts.map((shift) => ({ x: middle, y: Math.max(8, y(point[1]) + shift), text }));
  });
  return (
    <figure ref={ref}>
      <figcaption>{title}</figcaption>
      {width > 0 && (
        <svg width={width} height={HEIGHT} role="img" aria-label={title}>
          {y.ticks(5).map((tick) => (
            <g key={tick} class="tick" transform={`translate(0,${y(tick)})`}>
              <line x1={left} x2={width - RIGHT} />
              <text x={left - 6} dy="0.35em" text-anchor="end">
                {y.tickFormat(5)(tick)}
              </text>
            </g>
          ))}
          {x.ticks(ticks).map((tick) => (
            <g key={tick} class="tick" transform={`translate(${x(tick)},${HEIGHT - BOTTOM})`}>
              <line y2={5} />
              <text y={18} text-anchor="middle">
                {x.tickFormat(ticks)(tick)}
              </text>
            </g>
          ))}
          <text x={(left + width) / 2} y={HEIGHT - 5} text-anchor="middle">
            {axes[0]}
          </text>
          <text
            transform={`translate(12,${(HEIGHT - BOTTOM) / 2}) rotate(-90)`}
            text-anchor="middle"
          >
            {axes[1]}
          </text>
          <clipPath id="plot">
            <rect x={left} width={Math.max(0, width - RIGHT - left)} height={HEIGHT - BOTTOM} />
          </clipPath>
          <path class="curve" clip-path="url(#plot)" d={line()(points.map(at)) ?? ""} />
          {marks.map(({ name, point }, place) => (
            <path
              key={name}
              class="place"
              transform={`translate(${at(point)})`}
              d={symbol(SHAPES[place], 90)() ?? ""}
            />
          ))}
          <Labels labels={apart(labels)} />
        </svg>
      )}
    </figure>
  );
}
