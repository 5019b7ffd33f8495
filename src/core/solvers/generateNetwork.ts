// Seeded trees and planar networks. As with corridors, the same options must give the same instance in every version.
//
// Lines are laid one after the other on a square grid with diagonals. Each starts at a station that is there already,
// so the network is connected, and walks on without visiting a station twice or turning by more than a right angle.
// It mostly follows tracks that have room, and now and then lays a new one. No track is laid across another, and in a
// tree none to a station that is there already.
import type { Network, NetworkNode, Position, Track } from "../model/instance.js";
import { pick, type Random } from "./random.js";

type GridPoint = readonly [x: number, y: number];

/** By heading, in eighths of a turn. */
const STEPS: GridPoint[] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]]; // prettier-ignore
const LINE_TRACKS = { least: 3, most: 12 };
/** How often a line follows a track where it could also lay one. */
const FOLLOWING_SHARE = 0.85;
const STEPS_PER_DEGREE = 200;

export function growNetwork(
  isTree: boolean,
  lineCount: number,
  multiplicity: number,
  random: Random,
): Network {
  const nodes = new Map<string, NetworkNode>();
  /** By twice their middles, so that diagonals that would cross have one key. */
  const tracks = new Map<string, Track>();
  const ahead = ([x, y]: GridPoint, heading: number) =>
    [x + STEPS[heading][0], y + STEPS[heading][1]] as const;
  const middle = ([x, y]: GridPoint, heading: number) => String(ahead([2 * x, 2 * y], heading));
  /** The stations at which a line may still be able to start. */
  const starts: GridPoint[] = [];

  function stationAt(point: GridPoint): NetworkNode {
    let node = nodes.get(String(point));
    if (node) return node;
    const id = String(nodes.size + 1);
    const position: Position = [point[0] / STEPS_PER_DEGREE, point[1] / STEPS_PER_DEGREE];
    node = { id, position, station: { label: id } };
    nodes.set(String(point), node);
    starts.push(point);
    return node;
  }

  function chooseHeading(point: GridPoint, headings: number[], visited: Set<string>): number | undefined {
    const { id } = stationAt(point);
    const [following, laying]: number[][] = [[], []];
    for (const heading of headings) {
      const [track, next] = [tracks.get(middle(point, heading)), String(ahead(point, heading))];
      if (visited.has(next)) continue;
      if (!track && !(isTree && nodes.has(next))) laying.push(heading);
      else if (track && [track.from, track.to].includes(id) && track.lines.length < multiplicity)
        following.push(heading);
    }
    const follows = laying.length === 0 || (following.length > 0 && random() < FOLLOWING_SHARE);
    return pick(random, follows ? following : laying);
  }

  function layLine(id: string, point: GridPoint, heading: number | undefined): void {
    const visited = new Set<string>();
    const length = LINE_TRACKS.least + Math.floor(random() * (LINE_TRACKS.most - LINE_TRACKS.least + 1));
    while (heading !== undefined && visited.size < length) {
      const [from, to, key] = [stationAt(point), stationAt(ahead(point, heading)), middle(point, heading)];
      const course = [from.position, to.position];
      const track = tracks.get(key) ?? { from: from.id, to: to.id, course, lines: [] };
      track.lines.push({ id });
      tracks.set(key, track);
      visited.add(String(point));
      point = ahead(point, heading);
      const straightOn = heading;
      const headings = [6, 7, 0, 1, 2].map((turn) => (straightOn + turn) % STEPS.length);
      heading = chooseHeading(point, headings, visited);
    }
  }

  const lines = Array.from({ length: lineCount }, (_, index) => ({ id: `L${index + 1}` }));
  // The first lines fill one track, so that the multiplicity is exact.
  for (const { id } of lines.slice(0, multiplicity)) layLine(id, [0, 0], 0);
  for (let laid = multiplicity; laid < lineCount;) {
    const at = Math.floor(random() * starts.length);
    const heading = chooseHeading(starts[at], [...STEPS.keys()], new Set());
    if (heading !== undefined) layLine(lines[laid++].id, starts[at], heading);
    else starts.copyWithin(at, -1).pop();
  }
  return { kind: "network", nodes: [...nodes.values()], tracks: [...tracks.values()], lines };
}
