import { groupBy } from "../model/groupBy.js";
import { exitsOf, trackOfPort } from "../model/topology.js";
import type { Bundles, Properties } from "./bundles.js";

export interface Station {
  node: number;
  /** The lines that call. */
  lines: Set<number>;
  properties: Properties;
}

/** A place where a line ends counts for as much as this many more lines. */
const TERMINUS_WORTH = 1.5;
const BRANCH_WORTH = 0.5;

/**
 * The stations at which some line calls, grouped by interchange, the most important group first. Within a group the
 * busiest comes first, and is the `main` one: the one to write the name at.
 */
export function stationsOf({ topology, nodes, lines }: Bundles): Station[][] {
  const stations = nodes.flatMap(({ id, station, notServing = [] }, node): Station[] => {
    const passing = topology.nodes[node].ports.flatMap((port) => topology.tracks[trackOfPort(port)].lines);
    const calling = new Set(passing.filter((line) => !notServing.includes(topology.lineIds[line])));
    if (!station || calling.size === 0) return [];
    const properties = {
      station: id,
      name: station.label ?? station.id ?? id,
      lines: [...calling]
        .sort((a, b) => a - b)
        .map((line) => lines[line].properties.label)
        .join(", "),
      ...(station.interchange !== undefined && { interchange: station.interchange }),
    };
    return [{ node, lines: calling, properties }];
  });

  function worthOf({ node, lines: calling }: Station): number {
    const { ports } = topology.nodes[node];
    const isTerminus = ports.some((port) =>
      topology.tracks[trackOfPort(port)].lines.some(
        (line) => calling.has(line) && exitsOf(topology, port, line).length === 0,
      ),
    );
    return calling.size + (isTerminus ? TERMINUS_WORTH : 0) + BRANCH_WORTH * Math.max(0, ports.length - 2);
  }
  const worths = new Map(stations.map((station) => [station, worthOf(station)]));
  const total = (group: Station[]) => group.reduce((sum, station) => sum + (worths.get(station) ?? 0), 0);

  return [...groupBy(stations, ({ node }) => nodes[node].station?.interchange ?? node).values()]
    .sort((a, b) => total(b) - total(a))
    .map((group, rank) =>
      group
        .toSorted((a, b) => total([b]) - total([a]))
        .map((station, at) => ({
          ...station,
          properties: { ...station.properties, rank, main: Number(at === 0) },
        })),
    );
}
