/** Lays a network out around the places that a map file gives, however few, stale or contrary they are. */
import { closest } from "fastest-levenshtein";
import { DefaultMap, mapOfSets } from "../../core/model/collections.js";
import { listOf, quote } from "../../core/model/errors.js";
import type { Network } from "../../core/model/instance.js";
import { clamp, median, minBy } from "../../core/model/numbers.js";
import { farPort, fromPort, toPort } from "../../core/model/ports.js";
import type { Steps } from "../../core/model/steps.js";
import { boxOfPoints, middleOf } from "../../geometry/capsule.js";
import { mercatorPlan } from "../../geometry/network.js";
import {
  centreOf,
  distance,
  headingOf,
  minus,
  moved,
  ORIGIN,
  type Point,
  times,
} from "../../geometry/point.js";
import { eighthsOf, HOP, isLevel } from "../measures.js";
import type { Drawing } from "../redraw.js";
import { courseOf, type Skeleton } from "../skeleton.js";
import { clearWay, mend } from "./mend.js";
import type { Place, Placement } from "./placement.js";
import { LEVEL_STRETCH } from "./routes.js";
import {
  dropStaleCourses,
  type Graph,
  headingAt,
  isSamePlace,
  nameOf,
  onGridOf,
  ringsOf,
  shiftsOf,
  type Sketch,
} from "./sketch.js";

/** Each suggestion reads every name. */
const MOST_SUGGESTIONS = 20;
/** In steps: a hop that leaves room for names. */
const ROOMY_HOP = 1.2 * HOP;
/** How much a new node keeps to the fixed one next to it on the ground, against the pull of one of its tracks. */
const NEIGHBOUR_PULL = 0.3;
const SWEEPS = 200;
/** In hops: how far from its neighbour on the ground a node without a track goes at most. */
const FARTHEST_ALONE = 2.5;
/** Beyond this many, such nodes are set out in rows below the map. */
const MOST_NEAR_HOME = 300;

/** The file under today's keys. It may call a station by id or by a new name, or by a name that others now have too. */
export function underKeys(
  { nodes }: Network,
  { topology, keys }: Graph,
  placement: Placement,
  warnings: string[],
): Placement {
  const called = mapOfSets<string | undefined, number>();
  nodes.forEach(({ id, station }, node) => {
    for (const name of station ? [id, station.id, station.label, station.ownLabel] : [])
      called.of(name).add(node);
  });
  const names = new Set(keys.filter((_, node) => nodes[node].station));
  const joined = mapOfSets<string, string>();
  for (const { between } of placement.courses ?? [])
    between.forEach((key, end) => joined.of(key).add(between[1 - end]));
  const keysFor = new DefaultMap((given: string) => {
    const all = [...called.of(given)];
    const likely = all.filter((node) =>
      topology.neighboursOf(node).some((next) => joined.get(given)?.has(keys[next])),
    );
    return names.has(given) ? [given] : (likely.length === 1 ? likely : all).map((node) => keys[node]);
  });

  const [positions, gone] = [new Map<string, Place>(), [] as string[]];
  for (const [given, place] of Object.entries(placement.positions ?? {})) {
    const found = keysFor.of(given);
    // Beside a saved entry, one under another name of the station is the later wish.
    if (found.length === 1) positions.set(found[0], (found[0] === given && positions.get(given)) || place);
    else if (found.length > 1)
      warnings.push(
        `positions: several stations are called ${quote(given)}; write one of ${listOf(found.map(quote))}`,
      );
    else if (joined.has(given)) gone.push(quote(given));
    else {
      const hasHint = names.size > 0 && warnings.length < MOST_SUGGESTIONS;
      const hint = hasHint ? `; the nearest is ${quote(closest(given.slice(0, 64), [...names]))}` : "";
      warnings.push(`positions: there is no station ${quote(given)}${hint}`);
    }
  }
  if (gone.length > 0) warnings.push(`positions: no longer on the map: ${listOf(gone)}`);
  const keyFor = (given: string) => (keysFor.of(given).length === 1 ? keysFor.of(given)[0] : given);
  return {
    positions: Object.fromEntries(positions),
    junctions: placement.junctions,
    courses: placement.courses?.map(({ between: [from, to], points }) => ({
      between: [keyFor(from), keyFor(to)],
      points,
    })),
  };
}

/** Junctions go along where a script that knew nothing of them has moved most stations, or taken those around them. */
export function takeJunctionsAlong(sketch: Sketch): void {
  const { topology } = sketch.graph;
  const shifts = shiftsOf(sketch);
  const ofStations = shifts.flatMap((shift, node) => (topology.nodes[node].isStation && shift) || []);
  const moves = ofStations.filter((shift) => !isSamePlace(shift, ORIGIN));
  const haveMostMoved = moves.length > Math.max(2, ofStations.length / 2);
  const isRigid = ofStations.every((shift) => isSamePlace(shift, moves[0]));
  sketch.places.forEach((at, node) => {
    const around = topology.neighboursOf(node);
    if (!at || topology.nodes[node].isStation) return;
    const stations = around.filter((other) => topology.nodes[other].isStation);
    if (stations.length > 1 && stations.every((other) => !sketch.places[other]))
      sketch.places[node] = undefined;
    else if (haveMostMoved && isSamePlace(shifts[node], ORIGIN))
      sketch.places[node] = isRigid ? moved(at, moves[0]) : undefined;
  });
}

/** Takes the rest from a drawing of the whole network, moved to fit the given places. Runs that lead to a misfit stay open. */
export function fillFrom(sketch: Sketch, { places, courses }: Drawing): void {
  const { topology } = sketch.graph;
  dropStaleCourses(sketch);
  const { places: given, courses: kept } = sketch;
  const offsets = given.flatMap((at, node) => (at && places.at(node) ? minus(at, places[node]) : []));
  const fits = offsets.length > 0 && offsets.every((offset) => isSamePlace(offset, offsets[0]));
  const wish = offsets.length > 0 ? centreOf(offsets) : minus(ORIGIN, middleOf(boxOfPoints(courses.flat())));
  const shift = fits ? offsets[0] : onGridOf(ORIGIN, wish);
  sketch.places = given.map((at, node) => at ?? (places.at(node) && moved(places[node], shift)));
  sketch.courses = courses.map((course) => course.map((point) => moved(point, shift)));
  sketch.rings = ringsOf(topology, sketch.courses);
  const shifts = shiftsOf(sketch);
  for (const nodes of topology.runs((node) => !!given[node])) {
    if (nodes.some((node) => !isSamePlace(shifts[node], ORIGIN)))
      for (const node of nodes) sketch.places[node] = given[node];
  }
  sketch.courses = sketch.courses.map((course, track) => kept[track] ?? course);
}

/** Where the file has no order around a node, the skeleton's holds: it lacks the tiny twists of surveyed tracks. */
export function untwistRings(sketch: Sketch, { topology, chains }: Skeleton): void {
  const headings = new Map<number, number>();
  for (const { ports, links } of chains) {
    const course = links.flatMap(courseOf);
    headings.set(ports[0], headingAt(course, fromPort(0)));
    headings.set(farPort(ports[ports.length - 1]), headingAt(course, toPort(0)));
  }
  const rings = topology.nodes.map(({ ports }) =>
    ports.toSorted((a, b) => (headings.get(a) ?? 0) - (headings.get(b) ?? 0)),
  );
  sketch.rings = ringsOf(topology, sketch.courses, rings);
}

function hopOf(from: Point, to: Point): Point {
  return times(headingOf(from, to), ROOMY_HOP * (isLevel(eighthsOf(from, to)) ? LEVEL_STRETCH : 1));
}

/** Where the nodes without a place belong: their tracks keep the headings that they have on the ground. */
function* wishesOf({ graph: { topology }, places }: Sketch, homes: Point[]): Steps<Point[]> {
  const hops = topology.tracks.map(({ from, to }) => distance(homes[from], homes[to]));
  const usualHop = median(hops.filter((hop) => hop > 1)) ?? 1;
  const fixed = places.flatMap((at, node) => (at ? { at, home: homes[node] } : []));
  const wishes = places.map((at) => at ?? ORIGIN);
  const loose = [];
  for (const [node, home] of homes.entries()) {
    if (places[node]) continue;
    const nearest = minBy(fixed, (other) => distance(other.home, home));
    const far = distance(nearest.home, home) / usualHop;
    // Far from all that is fixed, a schematic shrinks the ground.
    const most = topology.nodes[node].ports.length > 0 ? 2 * Math.sqrt(far) : FARTHEST_ALONE;
    const guess = moved(nearest.at, headingOf(nearest.home, home), ROOMY_HOP * clamp(far, 0.8, most));
    loose.push({ node, guess: (wishes[node] = guess), pull: NEIGHBOUR_PULL / (1 + far ** 2) });
    yield fixed.length;
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const { node, guess, pull } of loose) {
      const others = topology.neighboursOf(node);
      const total = others.reduce(
        (sum, other) => moved(moved(sum, wishes[other]), hopOf(homes[other], homes[node])),
        times(guess, pull),
      );
      wishes[node] = times(total, 1 / (pull + others.length));
    }
    yield loose.length;
  }
  return wishes;
}

/** For nodes without a track that are too many to be placed one by one. */
function setOutInRows({ graph: { topology }, places, courses }: Sketch): void {
  const lone = [...places.keys()].filter((node) => !places[node] && topology.nodes[node].ports.length === 0);
  if (lone.length <= MOST_NEAR_HOME) return;
  const { minX, maxY } = boxOfPoints([...places, ...courses.flat()].filter((at) => !!at));
  const columns = Math.ceil(Math.sqrt(lone.length));
  lone.forEach((node, rank) => {
    places[node] = { x: minX + 4 * HOP * (rank % columns), y: maxY + HOP * (Math.floor(rank / columns) + 3) };
  });
}

/** Completes the sketch, and gives warnings. `asked` are the stations that the file has a position for. */
export function* layOutAround(
  network: Network,
  sketch: Sketch,
  asked: Set<number>,
  mustStop: () => boolean,
): Steps<string[]> {
  setOutInRows(sketch);
  const given = [...sketch.places];
  const warnings = clearWay(sketch, asked)
    .filter(([loser]) => asked.has(loser))
    .map((pair) => pair.map((node) => nameOf(sketch.graph, node)))
    .map(([loser, other]) => `positions: ${loser} would lie on ${other}, and is placed anew`);
  if (!sketch.places.includes(undefined) && !sketch.courses.includes(undefined)) return warnings;
  const wishes = yield* wishesOf(sketch, mercatorPlan(network).nodes);
  const troubles = yield* mend(sketch, { wishes: wishes.map((wish, node) => given[node] ?? wish), mustStop });
  return warnings.concat(troubles.map((trouble) => `positions: ${trouble}`));
}
