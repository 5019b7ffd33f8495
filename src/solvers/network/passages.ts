import { continues, type Topology } from "../../model/topology.js";

/** What one line does in the node behind one port. */
export interface Passage {
  /** Where it continues: the port, the line's place in that track's `lines`, and the turn, 1 being leftmost. */
  exits: { port: number; item: number; turn: number }[];
  forks: boolean;
}

/** By port, then by the line's place in its track's `lines`. */
export function passagesOf(topology: Topology): Passage[][] {
  const passages = Array.from({ length: 2 * topology.tracks.length }, (): Passage[] => []);
  for (const { ports } of topology.nodes) {
    const visitsByLine = new Map<number, { port: number; item: number; seat: number }[]>();
    ports.forEach((port, seat) => {
      topology.tracks[port >> 1].lines.forEach((line, item) => {
        const visits = visitsByLine.get(line);
        if (visits) visits.push({ port, item, seat });
        else visitsByLine.set(line, [{ port, item, seat }]);
      });
    });
    ports.forEach((entry, entrySeat) => {
      passages[entry] = topology.tracks[entry >> 1].lines.map((line) => {
        const visits = visitsByLine.get(line) ?? [];
        const exits: Passage["exits"] = [];
        for (const { port, item, seat } of visits) {
          if (port === entry || !continues(topology, line, entry, port)) continue;
          exits.push({ port, item, turn: (seat - entrySeat + ports.length) % ports.length });
        }
        return { exits, forks: visits.length > 2 };
      });
    });
  }
  return passages;
}

/** The same embedding with only some of the lines. A track keeps its ports even if it is left empty. */
export function keepLines(topology: Topology, keeps: (line: number) => boolean): Topology {
  const tracks = topology.tracks.map((track) => ({ ...track, lines: track.lines.filter(keeps) }));
  return { ...topology, tracks };
}
