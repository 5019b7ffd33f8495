/** Drawn into the picture: the selection, and the tracks and stations that have moved since it was made. */
import { createPortal } from "react-dom";
import { dot, headingOf, leftOf, moved, ORIGIN, type Point } from "../../../geometry/point.js";
import { radiusOf } from "../../../schematic/placement/Router.js";
import { isSamePlace } from "../../../schematic/placement/sketch.js";
import type { LineLook } from "../LineDrag.js";
import type { Picture } from "../picture.js";
import type { Hand } from "./useHand.js";

/** The points of a line that runs beside a course, to its left. */
function lane(course: Point[], offset: number): string {
  const sides = course.slice(1).map((to, index) => leftOf(headingOf(course[index], to)));
  return course
    .map((point, index) => {
      const [before, after] = [sides[Math.max(0, index - 1)], sides[Math.min(index, sides.length - 1)]];
      const { x, y } = moved(point, moved(before, after), offset / (1 + dot(before, after)));
      return `${x},${y}`;
    })
    .join(" ");
}

export function HandOverlay({ hand, picture, lookOf }: { hand: Hand; picture: Picture; lookOf: LineLook }) {
  const { grid, drag, trial } = hand;
  const sketch = trial?.sketch ?? hand.sketch;
  if (!grid || !sketch) return null;
  const { origin, step, sketch: drawn } = grid;
  const { nodes } = sketch.graph.topology;
  const rerouted = picture.tracks.flatMap((track, index) => {
    const [course = [], before = []] = [sketch.courses[index], drawn.courses[index]];
    const isSame =
      course.length === before.length && course.every((point, rank) => isSamePlace(point, before[rank]));
    return isSame ? [] : { ...track, course };
  });
  const touched = new Set(rerouted.flatMap((track) => [track.from, track.to]));
  const circle = (node: number, className: string, margin = 0, by = ORIGIN) => {
    const { x, y } = moved(sketch.places[node] ?? ORIGIN, by);
    const radius = radiusOf(sketch.graph, node) + margin;
    return <circle key={node} className={className} cx={x} cy={y} r={radius} />;
  };
  const { from = ORIGIN, to, nodes: held } = drag?.to ? drag : {};
  return createPortal(
    <g className="hand">
      {rerouted.map(({ index, spine, width }) => (
        <path
          key={index}
          className="former"
          d={spine.getAttribute("d") ?? ""}
          stroke={picture.backdrop}
          strokeWidth={width + picture.pitch}
        />
      ))}
      <g
        transform={`translate(${origin.x} ${origin.y}) scale(${step})`}
        strokeWidth={picture.lineWidth / step}
      >
        {rerouted.map(({ index, course, atFrom }) => (
          <g key={index} className="rerouted">
            {atFrom.map((id, rank) => (
              <polyline
                key={id}
                stroke={lookOf(id).color}
                points={lane(course, (((atFrom.length - 1) / 2 - rank) * picture.pitch) / step)}
              />
            ))}
          </g>
        ))}
        {nodes.map(({ id, isStation }, node) =>
          isStation ? touched.has(id) && circle(node, "mark") : circle(node, "junction"),
        )}
        <g>
          {[...(held ?? hand.chosen)].map((node) =>
            trial?.refusal ? circle(node, "held refused", 0.25, trial.by) : circle(node, "held", 0.25),
          )}
        </g>
        {to && !held && <path className="held" d={`M${from.x} ${from.y}H${to.x}V${to.y}H${from.x}z`} />}
      </g>
    </g>,
    grid.layer,
  );
}
