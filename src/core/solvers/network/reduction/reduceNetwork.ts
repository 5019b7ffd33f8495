/**
 * From a network to independent parts, and from their arrangements back to a layout: bundle twins, drop the
 * links that cannot cost anything, contract, and cut what is left into its connected components.
 */
import { endOfPort, portsOfTrack, type Topology, trackOfPort } from "../../../model/ports.js";
import type { PortOrders } from "../../search.js";
import { mapInSteps, type Steps } from "../../steps.js";
import { type Arrangement, linkCost } from "../arrangements.js";
import { buildStretches, type Pricing, stretchOfPort } from "../buildStretches.js";
import { firstOrder, keepLines, type Passage, passagesOf } from "../passages.js";
import { type Link, linksByStretch, type StretchGraph } from "../stretches.js";
import { contractLinks, isLoop } from "./contractLinks.js";

const ALL_REDUCTIONS = { bundle: true, contract: true, cut: true };
export type Reductions = typeof ALL_REDUCTIONS;

/**
 * `constant` is what every layout pays outside the `parts`. Their `first` arrangements break no rule of the model, but
 * may break a hard preference.
 */
export function* reduceNetwork(network: Topology, objective: Pricing, reductions = ALL_REDUCTIONS) {
  const allPassages = yield* passagesOf(network);
  const bundles = reductions.bundle ? yield* bundleTwins(network, objective, allPassages) : undefined;
  const sizes = bundles?.sizes ?? network.lineIds.map(() => 1);
  const topology = bundles ? keepLines(network, (line) => sizes[line] > 0) : network;
  const passages = bundles ? yield* passagesOf(topology) : allPassages;

  const graph = yield* buildStretches(topology, objective, passages, sizes);
  graph.links = graph.links.filter(mayCost);
  const copies = reductions.contract ? yield* contractLinks(graph) : [];
  const { stretches } = graph;
  let constant = 0;
  for (const link of graph.links.filter((loop) => isLoop(loop) && loop.mirrored)) {
    const anyOrder = [...stretches[link.sides[0].stretch].lines.keys()];
    constant += linkCost(graph, link, anyOrder, anyOrder);
    yield anyOrder.length ** 2;
  }
  graph.links = graph.links.filter((link) => !isLoop(link));
  const groups = reductions.cut ? yield* connectedGroups(graph) : [[...stretches.keys()]];

  const portsPerStretch = objective.model === "WEIGHTED" ? 2 : 1;
  function* arrangementsBy(orderAt: (port: number) => number[]): Steps<Arrangement[]> {
    const itemOfLine = new Int32Array(topology.lineIds.length);
    const arrangements = groups.map((): Arrangement => []);
    for (const [part, group] of groups.entries()) {
      for (const stretch of group) {
        const { lines } = stretches[stretch];
        lines.forEach((line, item) => (itemOfLine[line] = item));
        const kept = orderAt(stretch * portsPerStretch).filter((line) => sizes[line] > 0);
        arrangements[part].push(kept.map((line) => itemOfLine[line]));
        yield lines.length;
      }
    }
    return arrangements;
  }
  /** What a valid layout of the whole network does in each part. */
  const arrangementsOf = (orders: PortOrders) => arrangementsBy((port) => orders[port]);
  function* layOut(arrangements: Arrangement[]): Steps<PortOrders> {
    const orders = stretches.map(({ lines }) => lines);
    for (const [part, group] of groups.entries()) {
      for (const [index, stretch] of group.entries()) {
        orders[stretch] = arrangements[part][index].map((item) => stretches[stretch].lines[item]);
        yield orders[stretch].length;
      }
    }
    for (const { stretch, source, mirrored } of copies.toReversed()) {
      const { lines } = stretches[stretch];
      const own = lines.length < orders[source].length && new Set(lines);
      const order = own ? orders[source].filter((line) => own.has(line)) : orders[source];
      orders[stretch] = mirrored ? order.toReversed() : order;
      yield order.length;
    }
    const orderAt = (_: unknown, port: number) => {
      const order = orders[stretchOfPort(objective, port)];
      return bundles?.unbundle(order, port) ?? order;
    };
    return yield* mapInSteps(passages, orderAt, ({ length }) => length);
  }
  const first = yield* arrangementsBy((port) => firstOrder(topology, objective.model, port, passages[port]));
  return { parts: yield* subgraphs(graph, groups), constant, first, arrangementsOf, layOut };
}

const mayCost = ({ sides, swap, separation }: Link) => sides[0].items.length > 1 && swap + separation > 0;

/** Leaves out the stretches on whose order nothing depends. */
function* connectedGroups(graph: StretchGraph): Steps<number[][]> {
  const incident = linksByStretch(graph);
  const seen = new Set<number>();
  const groups: number[][] = [];
  for (const [start, { leftOf, ends }] of graph.stretches.entries()) {
    if (seen.has(start) || (incident[start].length === 0 && !leftOf && !ends)) continue;
    const group = new Set([start]);
    for (const stretch of group) {
      seen.add(stretch);
      yield incident[stretch].length;
      for (const link of incident[stretch])
        for (const side of graph.links[link].sides) group.add(side.stretch);
    }
    groups.push([...group]);
  }
  return groups;
}

function* subgraphs({ stretches, links }: StretchGraph, groups: number[][]): Steps<StretchGraph[]> {
  const partOf = new Int32Array(stretches.length);
  const indexInPart = new Int32Array(stretches.length);
  const parts = groups.map((group, part): StretchGraph => {
    group.forEach((stretch, index) => {
      partOf[stretch] = part;
      indexInPart[stretch] = index;
    });
    return { stretches: group.map((stretch) => stretches[stretch]), links: [] };
  });
  for (const link of links) {
    const sides = link.sides.map(({ stretch, items }) => ({ stretch: indexInPart[stretch], items }));
    parts[partOf[link.sides[0].stretch]].links.push({ ...link, sides: sides as Link["sides"] });
    yield 1;
  }
  return parts;
}

/**
 * Twins are lines that never fork and have the same tracks, passages and pins, and that no preference names. Some best
 * layout runs them side by side, since each can follow whichever of them crosses least. That fails once separations
 * cost something: a twin can then be worth more as a spacer between other lines. Linear. Undefined where nothing is
 * bundled.
 */
function* bundleTwins(topology: Topology, pricing: Pricing, passages: Passage[][]) {
  const { model, weights, preferences = [] } = pricing;
  if (model === "WEIGHTED" && weights.junctionSeparation + weights.stationSeparation > 0) return undefined;
  const courses = topology.lineIds.map(() => "");
  for (const { order } of preferences) for (const line of order) courses[line] = `named ${line},`;
  for (const [port, here] of passages.entries()) {
    topology.linesAt(port).forEach((line, item) => {
      const { exits, forks } = here[item];
      const onward = forks ? `fork of ${line}` : (exits.at(0)?.port ?? topology.pinAt(port, line) ?? "end");
      courses[line] += `${port}:${onward},`;
    });
    yield 10 * here.length;
  }
  const twinsByCourse = new Map<string, number[]>();
  const twins = courses.map((): number[] => []);
  for (const [line, course] of courses.entries()) {
    const bundle = twinsByCourse.get(course) ?? twins[line];
    bundle.push(line);
    twinsByCourse.set(course, bundle);
    yield course.length;
  }
  if (twinsByCourse.size === twins.length) return undefined;

  const backwards = yield* travelDirections(topology, passages, twins);
  return {
    /** How many lines each line stands for: 0 if another stands for it. */
    sizes: twins.map((bundle) => bundle.length),
    /** Puts the twins back beside the lines that stood for them. */
    unbundle(order: number[], port: number): number[] {
      const all: number[] = [];
      const against = backwards[trackOfPort(port)];
      for (const line of order) all.push(...(against.get(line) ? twins[line].toReversed() : twins[line]));
      return all;
    },
  };
}

/** By track and line with twins: whether a walk along the line runs against the track. */
function* travelDirections(topology: Topology, passages: Passage[][], twins: number[][]) {
  const backwards = yield* mapInSteps(topology.tracks, () => new Map<number, boolean>());
  for (const [start, { lines }] of topology.tracks.entries()) {
    for (const [startItem, line] of lines.entries()) {
      if (twins[line].length < 2 || backwards[start].has(line)) continue;
      const pending = [{ track: start, item: startItem, against: false }];
      for (const { track, item, against } of pending) {
        if (backwards[track].has(line)) continue;
        backwards[track].set(line, against);
        for (const port of portsOfTrack(track)) {
          for (const exit of passages[port][item].exits) {
            const turnsRound = endOfPort(port) === endOfPort(exit.port);
            pending.push({ track: trackOfPort(exit.port), item: exit.item, against: against !== turnsRound });
          }
        }
      }
      yield pending.length;
    }
  }
  return backwards;
}
