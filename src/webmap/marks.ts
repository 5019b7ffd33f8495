import { distance, moved, type Point } from "../geometry/point.js";
import { SPACING } from "./zoomedLines.js";

/** Lines that pass a station further apart than this get a mark each, with a thin tie between. */
const WIDEST_GAP = 1.8 * SPACING;
/** A renderer drops a stroke without length, and this is two units of a tile. */
const DOT = { x: 0.25, y: 0 };

export interface Mark {
  /** Strokes whose round caps make a dot for one line, and a bar across neighbours. */
  stop: Point[][];
  tie: Point[][];
}

/** The shortest tree through the points at which lines call at a station or an interchange. */
export function markThrough(points: Point[]): Mark {
  const mark: Mark = { stop: [], tie: [] };
  const waiting = points.map((point) => ({ point, nearest: points[0], gap: distance(point, points[0]) }));
  while (waiting.length > 0) {
    const next = waiting.reduce((best, { gap }, index) => (gap < waiting[best].gap ? index : best), 0);
    const [{ point, nearest, gap }] = waiting.splice(next, 1);
    if (gap > WIDEST_GAP) mark.tie.push([nearest, point]);
    mark.stop.push(gap > WIDEST_GAP || gap < DOT.x ? [point, moved(point, DOT)] : [nearest, point]);
    for (const other of waiting) {
      const apart = distance(other.point, point);
      if (apart < other.gap) Object.assign(other, { nearest: point, gap: apart });
    }
  }
  return mark;
}
