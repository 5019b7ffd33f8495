/** Fills the gaps of a sketch: routes the tracks that have no course, and places the nodes that have no place. */
import { mapOfLists } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import { trackOfPort } from "../../core/model/ports.js";
import type { Steps } from "../../core/model/steps.js";
import { disc, gapBetween } from "../../geometry/capsule.js";
import { chainsOf, nodesAlong } from "../../geometry/network.js";
import { distance, minus, moved, ORIGIN, type Point } from "../../geometry/point.js";
import { simplify } from "../../geometry/reshape.js";
import { COMPASS, HOP } from "../measures.js";
import { radiusOf, Router, type Run } from "./Router.js";
import type { Route } from "./routes.js";
import { dropStaleCourses, type Graph, isSamePlace, shiftsOf, type Sketch } from "./sketch.js";

/** In steps: two nodes that are nearer look like one. */
const LEAST_GAP = 0.5;
/** For each step between a node and where it belongs. */
const STRAY_COST = 0.6;
/** A run gets a corner of its own where it belongs this far from the straight way. */
const BULGE = 2 * HOP;
const PASSES = 3;
/** Where a node is tried, in steps from where it is. */
const TRIES = [ORIGIN, ...[1, 2, 4].flatMap((steps) => COMPASS.map((step) => moved(ORIGIN, step, steps)))];

export const nameOf = ({ topology, keys }: Graph, node: number): string =>
  (topology.nodes[node].isStation ? "" : "the junction at ") + quote(keys[node]);

/** The nearest point that is a whole number of steps from `origin`. */
export const onGridOf = (origin: Point, { x, y }: Point): Point =>
  moved(origin, { x: Math.round(x - origin.x), y: Math.round(y - origin.y) });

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
    const mark = at && disc(at, radiusOf(graph, node));
    for (const { owner, shape } of mark ? router.near([at], mark.radius + LEAST_GAP) : []) {
      const { from, to } = owner < 0 ? { from: ~owner, to: ~owner } : graph.topology.tracks[owner];
      if (!mark || !places[node] || from === node || to === node || isSamePlace(shifts[node], shifts[from]))
        continue;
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

/**
 * Gives what could not be done well, in words. `wishes` says where each node belongs, and may be empty if only stops
 * lack a place. The tracks at the `ruled` ports were just laid by hand, and are only checked. Once `mustStop`, the
 * rest is done without a search.
 */
export function* mend(
  sketch: Sketch,
  wishes: Point[],
  ruled: number[] = [],
  mustStop = () => false,
): Steps<string[]> {
  const { graph, places, courses } = sketch;
  const { topology } = graph;
  const router = new Router(sketch, mustStop);
  const openChains = (isEnd: (node: number) => boolean) =>
    chainsOf(topology, isEnd).filter(([port]) => !courses[trackOfPort(port)]);
  const corners = new Set(
    openChains((node) => !!places[node]).flatMap((chain) => {
      const nodes = nodesAlong(topology, chain);
      const wished = nodes.flatMap((node) => (wishes.at(node) ? { ...wishes[node], node } : []));
      return simplify(wished, BULGE).map(({ node }) => node);
    }),
  );
  const runs = openChains((node) => !!places[node] || corners.has(node));
  const endsOf = (run: Run) => nodesAlong(topology, run).toSpliced(1, run.length - 1);
  const runsAt = mapOfLists<number, Run>();
  for (const run of runs) for (const node of new Set(endsOf(run))) runsAt.of(node).push(run);
  const loose = [...places.keys()].filter(
    (node) => !places[node] && (corners.has(node) || topology.nodes[node].ports.length === 0),
  );

  /** Tries the node at some places, and its runs in several orders, as the first takes the best heading. */
  function improve(node: number, tries: Point[], orders: number): void {
    const own = runsAt.of(node).filter((run) => endsOf(run).every((end) => end === node || places[end]));
    let best = { at: tries[0], cost: Infinity, laid: new Map<Run, Point[]>() };
    for (const run of own) router.lift(run);
    for (const at of tries) {
      router.setPlace(node, undefined);
      const placeCost =
        tries.length > 1 ? router.crowding(node, at) + STRAY_COST * distance(at, wishes[node]) : 0;
      router.setPlace(node, at);
      for (let first = 0; first < Math.min(orders, own.length || 1) && placeCost < best.cost; first++) {
        const laid = new Map<Run, Point[]>();
        let cost = placeCost;
        for (const run of [...own.slice(first), ...own.slice(0, first)]) {
          const route = router.route(run, best.cost - cost);
          if (!route) break;
          router.lay(run, route.points);
          laid.set(run, route.points);
          cost += route.cost;
        }
        for (const run of laid.keys()) router.lift(run);
        if (laid.size === own.length) best = { at, cost, laid };
      }
    }
    router.setPlace(node, best.at);
    for (const [run, points] of best.laid) router.lay(run, points);
  }

  /** Stations between junctions lie off the grid, and a track from one is only straight on a grid of its own. */
  function triesFor(node: number): Point[] {
    const origins = [
      ORIGIN,
      ...runsAt
        .of(node)
        .flatMap(endsOf)
        .flatMap((end) => places[end] ?? []),
    ];
    const bases = origins.map((origin) => onGridOf(origin, places[node] ?? wishes[node]));
    return bases
      .filter((base, rank) => bases.findIndex((other) => isSamePlace(base, other)) === rank)
      .flatMap((base) => TRIES.map((step) => moved(base, step)));
  }

  // Outwards from what is fixed, so that each node has a neighbour to go by.
  const order = new Set([...runsAt.keys()].filter((node) => places[node]));
  for (const node of order) for (const end of runsAt.of(node).flatMap(endsOf)) order.add(end);
  const isLoose = new Set(loose);
  for (let pass = 0; pass < (loose.length > 0 ? PASSES : 1); pass++) {
    for (const node of new Set([...order, ...loose])) {
      if (isLoose.has(node) && !mustStop()) improve(node, triesFor(node), 1);
      if (!places[node]) router.setPlace(node, wishes[node]);
      if (runsAt.of(node).length > 1 && !mustStop()) improve(node, [places[node] as Point], 8);
      yield 1;
    }
  }

  const troubles = new Set<string>();
  const ruledRuns = ruled.map((port) => [port]);
  for (const run of runs.concat(ruledRuns)) {
    const byHand = ruledRuns.includes(run) && endsOf(run).map((node) => places[node] as Point);
    router.lift(run);
    const points = byHand || (router.route(run) as Route).points;
    const hidden = router.hiddenBy(run, points);
    router.lay(run, points, true);
    const [from, to] = endsOf(run).map((node) => nameOf(graph, node));
    if (hidden !== undefined)
      troubles.add(`the track from ${from} to ${to} finds no way past ${nameOf(graph, hidden)}`);
    yield 1;
  }
  for (const node of [...runsAt.keys(), ...ruledRuns.flatMap(endsOf)]) {
    // More than eight tracks cannot all have a heading, wherever their node is.
    if (router.isInDisorder(node) && topology.nodes[node].ports.length <= COMPASS.length)
      troubles.add(`the tracks at ${nameOf(graph, node)} cannot keep their order around it`);
  }
  return [...troubles];
}
