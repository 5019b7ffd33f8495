import { mapOfLists } from "../../model/collections.js";
import { continues, type Topology, type TopologyNode, trackAtPort } from "../../model/topology.js";
import type { Steps } from "../steps.js";

/** What one line does in the node behind one port. */
export interface Passage {
  /** Where it continues: the port, the line's place in that track's `lines`, and the turn, 1 being leftmost. */
  exits: { port: number; item: number; turn: number }[];
  forks: boolean;
}

/** For each port of the node in turn: the port, and its passages by the line's place in its track's `lines`. */
export function* passagesAt(topology: Topology, { ports }: TopologyNode): Generator<[number, Passage[]]> {
  const visitsByLine = mapOfLists<number, { port: number; item: number; seat: number }>();
  ports.forEach((port, seat) => {
    trackAtPort(topology, port).lines.forEach((line, item) =>
      visitsByLine.of(line).push({ port, item, seat }),
    );
  });
  for (const [entrySeat, entry] of ports.entries()) {
    const passages = trackAtPort(topology, entry).lines.map((line) => {
      const visits = visitsByLine.of(line);
      const exits: Passage["exits"] = [];
      for (const { port, item, seat } of visits) {
        if (port === entry || !continues(topology, line, entry, port)) continue;
        exits.push({ port, item, turn: (seat - entrySeat + ports.length) % ports.length });
      }
      // A copy has no spare room, and there may be millions.
      return { exits: exits.slice(), forks: visits.length > 2 };
    });
    yield [entry, passages];
  }
}

/** By port, then by the line's place in its track's `lines`. */
export function* passagesOf(topology: Topology): Steps<Passage[][]> {
  const passages = new Array<Passage[]>(2 * topology.tracks.length).fill([]);
  for (const node of topology.nodes) {
    for (const [port, here] of passagesAt(topology, node)) {
      passages[port] = here;
      yield here.length;
    }
  }
  return passages;
}

/** The same embedding with only some of the lines. A track keeps its ports even if it is left empty. */
export function keepLines(topology: Topology, keeps: (line: number) => boolean): Topology {
  const tracks = topology.tracks.map((track) => ({ ...track, lines: track.lines.filter(keeps) }));
  return { ...topology, tracks };
}
