/**
 * Takes out the detail that is smaller than the merge distance: junctions a few metres apart, the two sides of an
 * island, a step into a side road and back. Each rule changes the walks along with the tracks, so they stay walks.
 */
import { pairwise, Partition } from "../../core/model/collections.js";
import { lengthOf } from "../../geometry/polyline.js";
import { type Arc, callsAt, courseAlong, Edge, graphOf, type Node, type Walk } from "./graph.js";
import { closeBubbles } from "./bubbles.js";
import { closeIslands } from "./islands.js";
import { shrinkRings, shrinkShortTracks, shrinkStubs } from "./knots.js";
import type { Tolerances } from "./tolerances.js";

/** In merge distances. A walk does not go out and back for less than this, unless it calls there. */
const SHORT_SPUR = { exact: 1.3, generalised: 25 };
const MAX_ROUNDS = 40;

/** If it `generalises`, larger things go too that are real but of no use to a rider, such as the way round a block to turn. */
export function tidy(walks: Walk[], tolerances: Tolerances, generalises: boolean): Walk[] {
  const unitOf = ({ way }: Edge) => tolerances(way).mergeMetres;
  const spurLimit = (track: Edge) => SHORT_SPUR[generalises ? "generalised" : "exact"] * unitOf(track);
  if (generalises) closeBubbles(walks, unitOf);
  let rest = walks;
  for (let round = 0, count = Infinity; round < MAX_ROUNDS; round++) {
    for (const walk of rest) dropSpurs(walk, spurLimit);
    rest = rest.filter(({ arcs }) => arcs.length > 0);
    joinChains(rest);
    const { size } = graphOf(rest).tracks;
    if (size === count) break;
    count = size;
    shrinkRings(rest, unitOf, generalises);
    shrinkShortTracks(rest, unitOf);
    closeIslands(rest, unitOf, generalises);
    if (generalises) shrinkStubs(rest, unitOf);
  }
  return rest.filter(({ arcs }) => arcs.length > 0);
}

function dropSpurs(walk: Walk, limitOf: (track: Edge) => number): void {
  const kept: Arc[] = [];
  let dropped = 0;
  for (const arc of walk.arcs) {
    const isSpur = kept.at(-1) === arc.back && !callsAt(walk.service, arc.tail);
    dropped = isSpur ? dropped + lengthOf(arc.track.course) : 0;
    if (isSpur && dropped < limitOf(arc.track)) kept.pop();
    else kept.push(arc);
  }
  walk.arcs = kept;
}

/** Makes one track of those that meet at junctions where nothing happens. */
function joinChains(walks: Walk[]): void {
  const { leaving, linesOn } = graphOf(walks);
  const carrySame = (a: Arc, b: Arc) =>
    linesOn(a).size === linesOn(b).size && [...linesOn(a)].every((line) => linesOn(b).has(line));
  const idle = new Set<Node>();
  for (const [node, [a, b, third]] of leaving as Map<Node, (Arc | undefined)[]>) {
    if (node.station || !a || !b || third || a.track === b.track || a.track.way !== b.track.way) continue;
    if (carrySame(a.back, b) && carrySame(b.back, a)) idle.add(node);
  }
  if (idle.size === 0) return;

  const chainOf = new Map<Arc, Arc>();
  const onwards = (arc: Arc): Arc | undefined =>
    idle.has(arc.head) ? leaving.get(arc.head)?.find((next) => next !== arc.back) : undefined;
  const joinFrom = (first: Arc) => {
    if (chainOf.has(first) || !idle.has(first.head)) return;
    const arcs: Arc[] = [];
    for (let arc: Arc | undefined = first; arc; arc = onwards(arc)) arcs.push(arc);
    const { forwards } = new Edge(first.tail, arcs[arcs.length - 1].head, courseAlong(arcs), first.track.way);
    for (const arc of arcs) chainOf.set(arc, forwards).set(arc.back, forwards.back);
  };
  for (const [node, arcs] of leaving) if (!idle.has(node)) arcs.forEach(joinFrom);
  // What is left are rings without a station, each of which keeps one junction.
  for (const [node, arcs] of leaving) if (!chainOf.has(arcs[0]) && idle.delete(node)) arcs.forEach(joinFrom);

  for (const walk of walks) {
    walk.arcs = walk.arcs
      .filter((arc, index, arcs) => index === 0 || onwards(arcs[index - 1]) !== arc)
      .map((arc) => chainOf.get(arc) ?? arc);
  }
}

/** Where tracks meet at a junction and no walk turns from one to the other, they only cross: each gets its own node. */
export function partCrossings(walks: Walk[]): void {
  const joined = new Partition<Arc>();
  const ends = new Set<Node>();
  for (const { arcs } of walks) {
    ends.add(arcs[0].tail).add(arcs[arcs.length - 1].head);
    for (const [before, after] of pairwise(arcs)) joined.join(before.back, after);
  }
  for (const [node, arcs] of graphOf(walks).leaving) {
    if (node.station || ends.has(node) || arcs.length < 4) continue;
    for (const group of new Set(arcs.map((arc) => joined.groupOf(arc)))) {
      const own = { ...node };
      for (const { track, isForwards } of group) track[isForwards ? "from" : "to"] = own;
    }
  }
  joinChains(walks);
}
