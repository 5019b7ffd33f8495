import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { inspectOrders } from "../../src/core/model/countLayout.js";
import { DEFAULT_WEIGHTS } from "../../src/core/model/costModel.js";
import { layoutOf, portOrdersOf } from "../../src/core/model/portOrders.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { seededRandom } from "../../src/core/solvers/random.js";

/** Any order at any port, whatever the models' rules say. */
export function shuffledLayout(instance, seed) {
  const random = seededRandom(seed);
  const shuffled = (lines) =>
    lines
      .map((line) => [random(), line])
      .sort((a, b) => a[0] - b[0])
      .map(([, line]) => line);
  const topology = topologyOf(instance);
  return layoutOf(
    topology,
    topology.tracks.flatMap(({ lines }) => [shuffled(lines), shuffled(lines)]),
  );
}

/** The counter's crossings, also of a layout that breaks the rules. */
export function countedCrossings(instance, layout) {
  const topology = topologyOf(instance);
  const objective = { model: "FREE" as const, weights: DEFAULT_WEIGHTS };
  return inspectOrders(topology, portOrdersOf(topology, layout), objective).count.crossingList;
}

/** Lines that pass through a node by four different ports, crosswise. No order avoids these, and none is counted. */
export function crossroads(instance) {
  const topology = topologyOf(instance);
  return topology.nodes.flatMap(({ ports }) => {
    const passes = ports.flatMap((port, start) =>
      topology.tracks[port >> 1].lines.flatMap((line) =>
        topology.exitsOf(port, line).map((exit) => ({ line, start, end: ports.indexOf(exit) })),
      ),
    );
    return passes.flatMap((a) =>
      passes
        .filter((b) => a.line !== b.line && a.start < b.start && b.start < a.end && a.end < b.end)
        .map((b) => ({ lines: [topology.lineIds[a.line], topology.lineIds[b.line]] })),
    );
  });
}

export const pairsOf = (crossings) => crossings.map(({ lines }) => lines.toSorted().join(" × ")).sort();

/** Stations are single letters, and each route is a word of them. */
export function networkOf(places, routes) {
  return networkFromRoutes({
    stations: Object.entries(places).map(([id, [x, y]]) => ({ id, position: [x / 100, y / 100] })),
    lines: Object.entries(routes).map(([id, stations]) => ({ id, stations: [...stations] })),
  });
}
