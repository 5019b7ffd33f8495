/**
 * From a network to independent parts, and from their arrangements back to a layout: bundle twins, drop the
 * links that cannot cost anything, contract, and cut what is left into its connected pieces.
 */
import type { Objective } from "../../../model/costModel.js";
import type { Topology } from "../../../model/topology.js";
import type { PortOrders } from "../../search.js";
import { buildStretches, stretchOfPort } from "../buildStretches.js";
import { bundleTwins, noBundles } from "./bundleTwins.js";
import { contractLinks, isLoop } from "./contractLinks.js";
import { firstLayout } from "../firstLayout.js";
import { keepLines, passagesOf } from "../passages.js";
import { linkCost, linksByStretch, type Arrangement, type Link, type StretchGraph } from "../stretches.js";

export interface ReducedNetwork {
  parts: StretchGraph[];
  /** What every layout pays outside the parts. */
  constant: number;
  /** By part. They break no rule. */
  first: Arrangement[];
  /** What a valid layout of the whole network does in each part. */
  arrangementsOf(orders: PortOrders): Arrangement[];
  layoutOf(arrangements: Arrangement[]): PortOrders;
}

export interface Reductions {
  bundle: boolean;
  contract: boolean;
  cut: boolean;
}

export function reduceNetwork(
  network: Topology,
  objective: Objective,
  { bundle, contract, cut }: Reductions = { bundle: true, contract: true, cut: true },
): ReducedNetwork {
  const allPassages = passagesOf(network);
  const { sizes, unbundle } = bundle ? bundleTwins(network, objective, allPassages) : noBundles(network);
  const topology = sizes.includes(0) ? keepLines(network, (line) => sizes[line] > 0) : network;
  const passages = topology === network ? allPassages : passagesOf(topology);

  const graph = buildStretches(topology, objective, passages, sizes);
  graph.links = graph.links.filter(
    (link) => link.sides[0].items.length > 1 && link.swap + link.separation > 0,
  );
  const copies = contract ? contractLinks(graph) : [];
  const { stretches } = graph;
  let constant = 0;
  for (const link of graph.links.filter((loop) => isLoop(loop) && loop.mirrored)) {
    const anyOrder = [...stretches[link.sides[0].stretch].lines.keys()];
    constant += linkCost(graph, link, anyOrder, anyOrder);
  }
  graph.links = graph.links.filter((link) => !isLoop(link));
  const groups = cut ? connectedGroups(graph) : [[...stretches.keys()]];

  const portsPerStretch = objective.model === "WEIGHTED" ? 2 : 1;
  const arrangementsOf = (orders: PortOrders) =>
    groups.map((group) =>
      group.map((stretch) => {
        const itemOfLine = new Map(stretches[stretch].lines.map((line, item) => [line, item]));
        return orders[stretch * portsPerStretch].flatMap((line) => itemOfLine.get(line) ?? []);
      }),
    );
  const layoutOf = (arrangements: Arrangement[]) => {
    const orders = stretches.map(({ lines }) => lines);
    groups.forEach((group, part) => {
      group.forEach((stretch, index) => {
        orders[stretch] = arrangements[part][index].map((item) => stretches[stretch].lines[item]);
      });
    });
    for (const { stretch, source, mirrored } of copies.toReversed()) {
      const own = new Set(stretches[stretch].lines);
      orders[stretch] = orders[source].filter((line) => own.has(line));
      if (mirrored) orders[stretch].reverse();
    }
    return unbundle(passages.map((_, port) => orders[stretchOfPort(objective, port)]));
  };
  const first = arrangementsOf(firstLayout(topology, objective.model, passages));
  return { parts: subgraphs(graph, groups), constant, first, arrangementsOf, layoutOf };
}

/** Leaves out the stretches on whose order nothing depends. */
function connectedGroups(graph: StretchGraph): number[][] {
  const incident = linksByStretch(graph);
  const seen = new Set<number>();
  const groups: number[][] = [];
  graph.stretches.forEach(({ leftOf, ends }, start) => {
    if (seen.has(start) || (incident[start].length === 0 && !leftOf && !ends)) return;
    const group = new Set([start]);
    for (const stretch of group) {
      seen.add(stretch);
      for (const link of incident[stretch])
        for (const side of graph.links[link].sides) group.add(side.stretch);
    }
    groups.push([...group]);
  });
  return groups;
}

function subgraphs({ stretches, links }: StretchGraph, groups: number[][]): StretchGraph[] {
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
  }
  return parts;
}
