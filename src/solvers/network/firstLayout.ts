import type { Model } from "../../model/costModel.js";
import { pinAt, type Topology } from "../../model/topology.js";
import type { PortOrders } from "../search.js";
import type { Passage } from "./passages.js";

/**
 * Orders each port by where its lines turn, with ends outside. That keeps every rule of `PERIPHERY` and
 * `FREE`, whatever the pins and forks, and leaves the crossings to the tracks. O(k log k) per port.
 */
export function firstLayout(topology: Topology, model: Model, passages: Passage[][]): PortOrders {
  return passages.map((here, port) => {
    const { lines } = topology.tracks[port >> 1];
    const towardsNode = port & 1 ? 1 : -1;
    // Where ends may lie anywhere, they fall in with passing lines, so that a corridor keeps a single order.
    const exitOfEnds =
      model === "PERIPHERY" ? undefined : here.find(({ exits }) => exits.length > 0)?.exits[0];
    const ranked = here.map(({ exits }, item) => {
      const line = lines[item];
      const exit = exits.at(0) ?? exitOfEnds;
      if (!exit) {
        const last = model === "PERIPHERY" && pinAt(topology, port, line) === "BOTTOM";
        return { line, group: (last ? 1 : -1) * topology.maxDegree, rank: line };
      }
      // Lines with the same exit must be ranked oppositely when they enter from the other side.
      return { line, group: towardsNode * exit.turn, rank: towardsNode * (port < exit.port ? line : -line) };
    });
    return ranked.sort((a, b) => a.group - b.group || a.rank - b.rank).map(({ line }) => line);
  });
}
