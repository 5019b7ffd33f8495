import { quote } from "../../model/errors.js";
import type { Position } from "../../model/instance.js";
import { parseDecimal } from "../cells.js";
import type { Feed } from "./feed.js";
import { parsePosition } from "./stops.js";

const COLUMNS = { required: ["shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"] };

/** The wanted shapes. Each is kept as bare numbers and built when asked for: together they can have millions of points. */
export async function readShapes(feed: Feed, wanted: Set<string>): Promise<Map<string, () => Position[]>> {
  const triples = new Map<string, number[]>();
  if (wanted.size === 0) return new Map();
  await feed.read("shapes.txt", COLUMNS, ([id, latitude, longitude, sequenceText], row) => {
    if (!wanted.has(id)) return;
    const position = parsePosition(longitude, latitude);
    const sequence = parseDecimal(sequenceText);
    if (!position || Number.isNaN(sequence)) {
      const message = `this point of shape ${quote(id)} lacks a valid position or sequence, and is left out.`;
      feed.warnAt("shapes.txt", row, "shape point", message);
      return;
    }
    const numbers = triples.get(id);
    if (numbers) numbers.push(sequence, ...position);
    else triples.set(id, [sequence, ...position]);
  });
  return new Map([...triples].map(([id, numbers]) => [id, () => inSequence(numbers)]));
}

function inSequence(triples: number[]): Position[] {
  return Array.from({ length: triples.length / 3 }, (_, point) => 3 * point)
    .sort((a, b) => triples[a] - triples[b])
    .map((start) => [triples[start + 1], triples[start + 2]]);
}
