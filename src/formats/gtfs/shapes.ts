import { MAX_OFFSET_METRES } from "../../building/legs/fitStops.js";
import type { Stop } from "../../building/runs.js";
import { mapOfLists } from "../../core/model/collections.js";
import { countOf, listOf, quote } from "../../core/model/errors.js";
import type { Position } from "../../core/model/instance.js";
import { planeAround } from "../../core/model/projection.js";
import { boxOfPoints } from "../../geometry/capsule.js";
import { dot, minus, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { parseDecimal } from "../cells.js";
import type { Feed } from "./feed.js";
import { type Pattern, stopsOf } from "./patterns.js";
import { parsePosition } from "./stops.js";

const COLUMNS = { required: ["shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"] };
/** Points out of order make a shape longer than the way from stop to stop, and it turns back at many of them. */
const SHUFFLED = { stretch: 2, turns: 4, share: 0.3 };

/**
 * The patterns' shapes, of those that trips have `named`, if they can be right for their stops. Each is
 * kept as bare numbers and built when asked for: together they can have millions of points.
 */
export async function readShapes(feed: Feed, patterns: Pattern[], named: Set<string>) {
  // Each shape is checked against the pattern with the most calls along it.
  const shaped = patterns.filter(({ shapeId }) => shapeId).sort((a, b) => a.calls.length - b.calls.length);
  const wanted = new Map(shaped.map(({ shapeId, calls }) => [shapeId, stopsOf(calls)]));
  const triples = mapOfLists<string, number>();
  const unused = new Set<string>();
  await feed.read("shapes.txt", COLUMNS, ([id, latitude, longitude, sequenceText], warn) => {
    if (!named.has(id)) unused.add(id);
    if (!wanted.has(id)) return;
    const position = parsePosition(longitude, latitude);
    const sequence = parseDecimal(sequenceText);
    if (position && !Number.isNaN(sequence)) triples.of(id).push(sequence, ...position);
    else {
      const isSwapped = !position && parsePosition(latitude, longitude);
      const flaw = `this point of shape ${quote(id)} lacks a valid position or sequence, and is left out.`;
      warn("shape point", isSwapped ? `${flaw} Are latitude and longitude swapped?` : flaw);
    }
  });
  if (unused.size > 0) {
    const shapes = `${countOf(unused.size, "shape")} that no shape_id in ${feed.placeOf("trips.txt")} names`;
    feed.notes.add("unused shapes", `Not used: ${shapes} (${listOf([...unused].map(quote))}).`);
  }
  const flawed = mapOfLists<string, string>();
  for (const [id, numbers] of triples) {
    const flaw = flawOf(inSequence(numbers), wanted.get(id) ?? []);
    if (!flaw) continue;
    flawed.of(flaw).push(quote(id));
    triples.delete(id);
  }
  for (const [flaw, ids] of flawed) {
    const shapes = `${countOf(ids.length, "shape")} (${listOf(ids)})`;
    feed.notes.add(flaw, `${feed.placeOf("shapes.txt")}: left out ${shapes} ${flaw}.`);
  }
  return new Map([...triples].map(([id, numbers]) => [id, () => inSequence(numbers)]));
}

function flawOf(shape: Position[], stops: Stop[]): string | undefined {
  if (stops.length < 2) return undefined;
  const places = stops.map(({ position }) => position);
  const { toPoint } = planeAround(places);
  const [course, calls] = [shape.map(toPoint), places.map(toPoint)];
  const comesNear = (points: Point[]) => {
    const { minX, minY, maxX, maxY } = boxOfPoints(points, MAX_OFFSET_METRES);
    return calls.some(({ x, y }) => minX <= x && x <= maxX && minY <= y && y <= maxY);
  };
  if (!comesNear(course)) {
    return comesNear(shape.map(([x, y]) => toPoint([y, x])))
      ? "whose latitude and longitude are swapped, unless those in stops.txt are"
      : "whose stops lie far away";
  }
  if (lengthOf(course) < SHUFFLED.stretch * lengthOf(calls)) return undefined;
  const turnsBack = (point: Point, at: number) =>
    dot(minus(course[at], point), minus(course[at + 2], point)) > 0;
  const turns = course.slice(1, -1).filter(turnsBack).length;
  return turns >= Math.max(SHUFFLED.turns, SHUFFLED.share * course.length)
    ? "whose points jump to and fro. Check shape_pt_sequence"
    : undefined;
}

function inSequence(triples: number[]): Position[] {
  return Array.from({ length: triples.length / 3 }, (_, point) => 3 * point)
    .sort((a, b) => triples[a] - triples[b])
    .map((start) => [triples[start + 1], triples[start + 2]]);
}
