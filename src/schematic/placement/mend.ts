/** Opens and fills the gaps of a sketch: routes the tracks that have no course, and places the nodes that have no place. */
import { groupByEach, rotated } from "../../core/model/collections.js";
import { trackOfPort } from "../../core/model/ports.js";
import type { Steps } from "../../core/model/steps.js";
import { disc, gapBetween } from "../../geometry/capsule.js";
import { distance, moved, ORIGIN, type Point } from "../../geometry/point.js";
import { simplify } from "../../geometry/reshape.js";
import { COMPASS, HOP } from "../measures.js";
import { type Leaving, radiusOf, Router, type Run } from "./Router.js";
import type { Route } from "./routes.js";
import { dropStaleCourses, isSamePlace, nameOf, onGridOf, shiftsOf, type Sketch } from "./sketch.js";

/** For each step between a node and where it belongs. */
const STRAY_COST = 0.6;
/** A run gets a corner of its own where it belongs this far from the straight way. */
const BULGE = 2 * HOP;
const PASSES = 3;
/** In steps: two nodes that are nearer look like one. */
const LEAST_GAP = 0.5;
/** Where a node is tried, in steps from where it is. */
const TRIES = [ORIGIN, ...[1, 2, 4].flatMap((steps) => COMPASS.map((step) => moved(ORIGIN, step, steps)))];

interface Gaps {
  /** Where each node belongs. None is needed if only stops lack a place. */
  wishes?: Point[];
  /** Tracks that were just laid straight by hand, and are only checked. */
  ruled?: Run[];
  /** From then on, the rest is done without a search. */
  mustStop?: () => boolean;
}

const endsOf = ({ graph }: Sketch, run: Run) => graph.topology.nodesAlong(run).toSpliced(1, run.length - 1);

/** Gives what could not be done well, in words. */
export function* mend(
  sketch: Sketch,
  { wishes = [], ruled = [], mustStop = () => false }: Gaps,
): Steps<string[]> {
  const { graph, places, courses } = sketch;
  const router = new Router(sketch, mustStop);
  // Where the tracks that stay leave no heading for a new one, they make way.
  const byHand = new Set(ruled.flat().map(trackOfPort));
  graph.topology.nodes.forEach(({ ports }, node) => {
    const tracks = ports.map(trackOfPort);
    if (tracks.some((track) => !courses[track] || byHand.has(track)) && router.isInDisorder(node))
      for (const track of tracks) if (!byHand.has(track)) router.setCourse(track, undefined);
  });
  const { runs, loose } = openRuns(sketch, wishes);
  const runsAt = groupByEach(runs, (run) => new Set(endsOf(sketch, run)));
  const farEnds = (node: number) => runsAt.of(node).flatMap((run) => endsOf(sketch, run));

  // Outwards from what is fixed, so that each node has a neighbour to go by.
  const order = new Set([...runsAt.keys()].filter((node) => places[node]));
  for (const node of order) for (const end of farEnds(node)) order.add(end);
  for (let pass = 0; pass < (loose.size > 0 ? PASSES : 1); pass++) {
    for (const node of new Set([...order, ...loose])) {
      if (!places[node]) router.setPlace(node, onGridOf(ORIGIN, wishes[node]));
      if (mustStop()) continue;
      const own = runsAt.of(node).filter((run) => endsOf(sketch, run).every((end) => places[end]));
      if (loose.has(node)) place(router, node, own, farEnds(node), wishes[node]);
      if (own.length > 1) reroute(router, node, own);
      yield 1;
    }
  }

  const troubles = new Set<string>();
  for (const run of [...runs, ...ruled]) {
    const ends = endsOf(sketch, run);
    router.lift(run);
    const points = ruled.includes(run)
      ? ends.map((end) => places[end] as Point)
      : (router.route(run) as Route).points;
    const hidden = router.hiddenBy(run, points);
    router.lay(run, points, true);
    const [from, to] = ends.map((end) => nameOf(graph, end));
    if (hidden !== undefined)
      troubles.add(`the track from ${from} to ${to} finds no way past ${nameOf(graph, hidden)}`);
    yield 1;
  }
  for (const node of [...runs, ...ruled].flatMap((run) => endsOf(sketch, run)))
    if (router.isInDisorder(node))
      troubles.add(`the tracks at ${nameOf(graph, node)} cannot keep their order around it`);
  return [...troubles];
}

/** The runs that have no course, and the `loose` nodes that need a place of their own: all but the stops of those runs. */
function openRuns({ graph: { topology }, places, courses }: Sketch, wishes: Point[]) {
  const loose = new Set(
    [...places.keys()].filter((node) => !places[node] && topology.nodes[node].ports.length !== 2),
  );
  const open = () =>
    topology
      .chains((node) => !!places[node] || loose.has(node))
      .filter(([port]) => !courses[trackOfPort(port)]);
  for (const chain of wishes.length > 0 ? open() : []) {
    const wished = topology.nodesAlong(chain).map((node) => ({ ...wishes[node], node }));
    for (const { node } of simplify(wished, BULGE)) if (!places[node]) loose.add(node);
  }
  return { runs: open(), loose };
}

/** The routes of lifted runs, each among those before it, if together they cost less than `limit`. */
function routesOf(router: Router, runs: Run[], limit: number, first?: Leaving) {
  const routes = new Map<Run, Point[]>();
  let cost = 0;
  for (const run of runs) {
    const route = router.route(run, limit - cost, run === runs[0] ? first : undefined);
    if (!route) break;
    router.lay(run, route.points);
    routes.set(run, route.points);
    cost += route.cost;
  }
  for (const run of routes.keys()) router.lift(run);
  return routes.size === runs.length && cost < limit ? { routes, cost } : undefined;
}

/** Tries the runs of one node in several orders, as the first takes the best heading. */
function reroute(router: Router, node: number, runs: Run[]): void {
  for (const run of runs) router.lift(run);
  let best: ReturnType<typeof routesOf>;
  for (let first = 0; first < Math.min(runs.length, COMPASS.length); first++)
    best = routesOf(router, rotated(runs, first), best?.cost ?? Infinity) ?? best;
  // At a stop, the heading that suits both tracks may be the best for neither.
  for (const heading of runs.length === 2 ? COMPASS.keys() : [])
    best = routesOf(router, runs, best?.cost ?? Infinity, { node, heading }) ?? best;
  for (const [run, points] of best?.routes ?? []) router.lay(run, points);
}

/** Moves a node to the best of some places near it. */
function place(router: Router, node: number, runs: Run[], neighbours: number[], wish: Point): void {
  const { places } = router.sketch;
  // A stop may lie off the grid, and a track from it is only straight on a grid of its own.
  const origins = [ORIGIN, ...neighbours.flatMap((other) => places[other] ?? [])];
  const bases = origins.map((origin) => onGridOf(origin, places[node] ?? wish));
  const distinct = bases.filter(
    (base, rank) => bases.findIndex((other) => isSamePlace(base, other)) === rank,
  );
  let best = { at: bases[0], cost: Infinity, routes: new Map<Run, Point[]>() };
  for (const run of runs) router.lift(run);
  for (const at of distinct.flatMap((base) => TRIES.map((step) => moved(base, step)))) {
    router.setPlace(node, undefined);
    const cost = router.crowding(node, at) + STRAY_COST * distance(at, wish);
    router.setPlace(node, at);
    const found = cost < best.cost && routesOf(router, runs, best.cost - cost);
    if (found) best = { at, cost: cost + found.cost, routes: found.routes };
  }
  router.setPlace(node, best.at);
  for (const [run, points] of best.routes) router.lay(run, points);
}

/**
 * Drops the courses of tracks whose ends have moved, or that a moved node now lies on. Of two nodes that have come
 * to one place, the one that moved loses it, unless only that one is `firm`. Gives those pairs, the loser first.
 */
export function clearWay(sketch: Sketch, firm = new Set<number>()): [number, number][] {
  const { graph, places } = sketch;
  const shifts = shiftsOf(sketch);
  const collisions: [number, number][] = [];
  dropStaleCourses(sketch);
  if (shifts.every((shift) => isSamePlace(shift, ORIGIN))) return collisions;
  const router = new Router(sketch);
  for (const [node, at] of places.entries()) {
    if (!at) continue;
    const mark = disc(at, radiusOf(graph, node));
    for (const { owner, shape } of router.near([at], mark.radius + LEAST_GAP)) {
      const { from, to } = owner < 0 ? { from: ~owner, to: ~owner } : graph.topology.tracks[owner];
      if (!places[node] || from === node || to === node || isSamePlace(shifts[node], shifts[from])) continue;
      if (owner >= 0 && gapBetween(mark, shape) < 0) router.setCourse(owner, undefined);
      if (owner >= 0 || distance(at, shape.from) >= LEAST_GAP || isSamePlace(shifts[node], ORIGIN)) continue;
      const pair: [number, number] = firm.has(node) && !firm.has(from) ? [from, node] : [node, from];
      collisions.push(pair);
      router.setPlace(pair[0], undefined);
    }
  }
  dropStaleCourses(sketch);
  return collisions;
}
