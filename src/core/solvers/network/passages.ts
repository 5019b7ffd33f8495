// What each line does at each node, and the first layout that follows from that alone.
import { mapOfLists } from "../../model/collections.js";
import type { Model } from "../../model/costModel.js";
import { farPort, isToPort, Topology } from "../../model/ports.js";
import type { PortOrders } from "../search.js";
import type { Steps } from "../steps.js";

/** What one line does in the node behind one port. */
export interface Passage {
  /** Where it continues: the port, the line's place in that track's `lines`, and the turn, 1 being leftmost. */
  exits: { port: number; item: number; turn: number }[];
  forks: boolean;
}

/** For each port, what is made of its passages. They go by the line's place in its track's `lines`. */
function* mapPorts<Item>(
  topology: Topology,
  make: (here: Passage[], port: number) => Item[],
): Steps<Item[][]> {
  const values = new Array<Item[]>(2 * topology.tracks.length).fill([]);

  for (const { ports } of topology.nodes) {
    const visitsByLine = mapOfLists<number, { port: number; item: number; seat: number }>();
    ports.forEach((port, seat) => {
      topology.linesAt(port).forEach((line, item) => visitsByLine.of(line).push({ port, item, seat }));
    });
    for (const [entrySeat, entry] of ports.entries()) {
      const here = topology.linesAt(entry).map((line) => {
        const visits = visitsByLine.of(line);
        const exits: Passage["exits"] = [];
        for (const { port, item, seat } of visits) {
          if (port === entry || !topology.continues(line, entry, port)) continue;
          exits.push({ port, item, turn: (seat - entrySeat + ports.length) % ports.length });
        }
        // A copy has no spare room, and there may be millions.
        return { exits: exits.slice(), forks: visits.length > 2 };
      });
      values[entry] = make(here, entry);
      yield here.length;
    }
  }
  return values;
}

export const passagesOf = (topology: Topology): Steps<Passage[][]> => mapPorts(topology, (here) => here);

/** The same embedding with only some of the lines. A track keeps its ports even if it is left empty. */
export function keepLines(topology: Topology, keeps: (line: number) => boolean): Topology {
  const tracks = topology.tracks.map((track) => ({ ...track, lines: track.lines.filter(keeps) }));
  return new Topology(topology.lineIds, topology.nodes, tracks, topology.wishes);
}

/**
 * Orders each port by where its lines turn, with ends outside. That keeps every rule of `PERIPHERY` and
 * `FREE`, whatever the pins and forks, and leaves the crossings to the tracks. O(k log k) per port.
 */
export function* firstLayout(topology: Topology, model: Model): Steps<PortOrders> {
  const orders = yield* mapPorts(topology, (here, port) => firstOrder(topology, model, port, here));
  // Under `WEIGHTED` a track has one order.
  return orders.map((order, port) =>
    model === "WEIGHTED" && isToPort(port) ? orders[farPort(port)] : order,
  );
}

export function firstOrder(topology: Topology, model: Model, port: number, here: Passage[]): number[] {
  const { lines } = topology.trackAt(port);
  const towardsNode = isToPort(port) ? 1 : -1;
  // Where ends may lie anywhere, they fall in with passing lines, so that a corridor keeps a single order.
  const exitOfEnds = model === "PERIPHERY" ? undefined : here.find(({ exits }) => exits.length > 0)?.exits[0];
  const ranked = here.map(({ exits }, item) => {
    const line = lines[item];
    const exit = exits.at(0) ?? exitOfEnds;
    if (!exit) {
      const last = model === "PERIPHERY" && topology.pinAt(port, line) === "BOTTOM";
      return { line, group: (last ? 1 : -1) * topology.maxDegree, rank: line };
    }
    // Lines with the same exit must be ranked oppositely when they enter from the other side.
    return { line, group: towardsNode * exit.turn, rank: towardsNode * (port < exit.port ? line : -line) };
  });
  return ranked.sort((a, b) => a.group - b.group || a.rank - b.rank).map(({ line }) => line);
}
