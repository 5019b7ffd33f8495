/** One line as a graph of its stops and forks, without the bends, sidings and passed stations between them. */
import { chainFrom, mapOfLists } from "../../core/model/collections.js";
import { farPort, portsOfTrack } from "../../core/model/ports.js";
import { calls, type Subject } from "../subject.js";

/** An edge, as seen from one of its ends. */
export interface Hop {
  from: number;
  to: number;
  /** By which it leaves `from`. */
  port: number;
  /** 1 if the line runs only this way, and -1 if only the other. */
  flow: number;
  section: number;
  back: Hop;
}

/** The hops that leave each node. */
export type StopGraph = ReturnType<typeof mapOfLists<number, Hop>>;

export const isStop = (subject: Subject, node: number, line: number): boolean =>
  subject.topology.nodes[node].isStation && calls(subject, node, line);

export function stopGraph(subject: Subject, line: number, tracks: number[]): StopGraph {
  const { topology } = subject;
  const graph: StopGraph = mapOfLists();

  function join(ports: [number, number], flow: number, section: number): void {
    const [from, to] = ports.map((port) => topology.nodeOf(port));
    const twin = graph.of(from).find((hop) => hop.to === to);
    if (twin && twin.flow !== flow) twin.flow = twin.back.flow = 0;
    if (twin || from === to) return;
    const hop = { from, to, port: ports[0], flow, section } as Hop;
    hop.back = { from: to, to: from, port: ports[1], flow: -flow, section, back: hop };
    graph.of(from).push(hop);
    graph.of(to).push(hop.back);
  }

  for (const track of tracks) {
    const ports = portsOfTrack(track);
    const goal = topology.tracks[track].towards?.get(line);
    join(ports, goal === undefined ? 0 : goal === farPort(ports[0]) ? 1 : -1, subject.sectionOf(line, track));
  }
  const waiting = [...graph.keys()];
  for (const node of waiting) {
    const hops = graph.get(node);
    if (!hops || hops.length > 2 || isStop(subject, node, line)) continue;
    graph.delete(node);
    for (const { to, back } of hops) {
      graph.of(to).splice(graph.of(to).indexOf(back), 1);
      waiting.push(to);
    }
    if (hops.length < 2) continue;
    const [a, b] = hops;
    join([a.back.port, b.back.port], Math.sign(b.flow - a.flow), Math.max(a.section, b.section));
  }
  return graph;
}

/** Breadth first from a hop or a node: the way to the first hop that `isGoal`, or else to the farthest node. */
export function wayFrom(
  graph: StopGraph,
  first: Hop[],
  mayTake: (hop: Hop) => boolean = () => true,
  isGoal: (hop: Hop) => boolean = () => false,
): Hop[] {
  const arrivals = new Map<number, Hop>();
  const wayTo = (last?: Hop) => chainFrom(last, ({ from }) => arrivals.get(from)).reverse();
  const waiting = [...first];
  for (const hop of waiting) {
    if (!mayTake(hop)) continue;
    if (isGoal(hop)) return wayTo(hop);
    if (arrivals.has(hop.to) || hop.to === first[0].from) continue;
    arrivals.set(hop.to, hop);
    waiting.push(...graph.of(hop.to).filter((next) => next !== hop.back));
  }
  return wayTo([...arrivals.values()].at(-1));
}
