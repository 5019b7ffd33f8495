// Wishes: "this line left of that one, between these two stations". Here they are checked, and laid on tracks.
import { type Fault, quote } from "./errors.js";
import type { Instance, Wish } from "./instance.js";
import { LIMITS, refuseOver } from "./limits.js";
import { Names } from "./names.js";
import type { Steps } from "./steps.js";
import { isToPort, portsOfTrack, type Topology, type TopologyWish, trackOfPort } from "./ports.js";

type GivenWish = Partial<Wish<unknown>> | null;

/** The two lines from left to right, as a layout lists them at both ports of the track that `entry` belongs to. */
export function wishedOrder({ left, right }: TopologyWish, entry: number): [number, number] {
  return isToPort(entry) ? [right, left] : [left, right];
}

/** One wish at one port. The pair is from left to right, as in `PortOrders`. */
export interface Demand {
  wish: number;
  port: number;
  pair: readonly [number, number];
}

export function demandsOf({ wishes = [] }: Topology): Demand[] {
  return wishes.flatMap((wish, index) =>
    wish.entries.flatMap((entry) =>
      portsOfTrack(trackOfPort(entry)).map((port) => ({ wish: index, port, pair: wishedOrder(wish, entry) })),
    ),
  );
}

/** The indices, by id, of the lines and nodes that some wishes name. They are few, and the others may be millions. */
function namedIn(wishes: GivenWish[], instance: Instance) {
  const indicesOf = (items: { id: string }[], ids: unknown[]) => {
    const [wanted, indices] = [new Set(ids), new Map<unknown, number>()];
    items.forEach(({ id }, index) => wanted.has(id) && indices.set(id, index));
    return indices;
  };
  const lineIds = wishes.flatMap((wish) => [wish?.left, wish?.right]);
  const nodeIds = wishes.flatMap((wish) => wish?.between);
  const nodes = instance.kind === "network" ? instance.nodes : [];
  return { lines: indicesOf(instance.lines, lineIds), nodes: indicesOf(nodes, nodeIds) };
}

/** The instance's wishes in their order. One whose lines have no way together has no tracks. */
export function layWishes(instance: Instance, topology: Topology): TopologyWish[] | undefined {
  const wishes: Wish<string | number>[] = instance.wishes ?? [];
  if (wishes.length === 0) return undefined;
  const { lines, nodes } = namedIn(wishes, instance);
  let searched = 0;
  return wishes.map((wish) => {
    const [left, right] = [lines.get(wish.left) ?? -1, lines.get(wish.right) ?? -1];
    const [start, goal] = wish.between.map((id) => (typeof id === "number" ? id - 1 : nodes.get(id)));
    if (start === undefined || goal === undefined) return { left, right, entries: [] };
    const carriesBoth = (port: number) => {
      refuseOver(LIMITS.wishedTracks, ++searched, "or more tracks, summed over all wishes,", "wishes");
      return topology.linesAt(port).includes(left) && topology.linesAt(port).includes(right);
    };
    return { left, right, entries: shortestWays(topology, start, goal, carriesBoth) };
  });
}

/** The entry ports of all tracks that lie on a way with the fewest tracks. Two ways tie where tracks are doubled. */
function shortestWays(
  topology: Topology,
  start: number,
  goal: number,
  isOpen: (port: number) => boolean,
): number[] {
  const reached = new Map([[start, { steps: 0, entries: [] as number[] }]]);
  for (const [node, { steps }] of reached) {
    if (node === goal) break;
    for (const port of topology.nodes[node].ports) {
      const next = topology.nodeBeyond(port);
      const known = reached.get(next);
      if ((known && known.steps <= steps) || !isOpen(port)) continue;
      if (known) known.entries.push(port);
      else reached.set(next, { steps: steps + 1, entries: [port] });
    }
  }
  const way: number[] = [];
  const onWay = new Set([goal]);
  for (const node of onWay) {
    for (const port of reached.get(node)?.entries ?? []) {
      way.push(port);
      onWay.add(topology.nodeOf(port));
    }
  }
  return way.reverse();
}

/** A wish as a message says it. */
export function describeWish({ left, right, between }: Wish<string | number>, names: Names): string {
  const [from, to] = between.map((node) => quote(names.node(node)));
  return `${quote(names.line(left))} left of ${quote(names.line(right))} from ${from} to ${to}`;
}

/** The rest of the instance must be valid. `topology` is run only for a network that has wishes. */
export function* wishFaults(instance: Instance, topology: Steps<Topology>): Steps<Fault[]> {
  const given: unknown = instance.wishes;
  if (given === undefined) return [];
  if (!Array.isArray(given)) return [{ place: "wishes", message: `expected a list, found ${quote(given)}` }];
  if (given.length === 0) return [];
  refuseOver(LIMITS.wishes, given.length, "wishes", "wishes");
  const faults = formFaults(instance, given as GivenWish[]);
  if (faults.length > 0) return faults;
  const ways = yield* haveWays(instance, topology);
  if (ways.every(Boolean)) return [];
  const names = new Names(instance);
  return (given as Wish<string | number>[]).flatMap((wish, index) => {
    const message = `${describeWish(wish, names)}: the two lines do not share tracks all that way`;
    return ways[index] ? [] : { place: `wishes[${index}]`, message };
  });
}

function* haveWays(instance: Instance, topology: Steps<Topology>): Steps<boolean[]> {
  if (instance.kind === "network")
    return ((yield* topology).wishes ?? []).map(({ entries }) => entries.length > 0);
  const { lines } = namedIn(instance.wishes ?? [], instance);
  return (instance.wishes ?? []).map(({ left, right, between }) =>
    [left, right]
      .map((id) => instance.lines[lines.get(id) ?? -1])
      .every((line) => line.from <= Math.min(...between) && line.to >= Math.max(...between)),
  );
}

function formFaults(instance: Instance, wishes: GivenWish[]): Fault[] {
  const { lines: lineIds, nodes: nodeIds } = namedIn(wishes, instance);
  const stationCount = instance.kind === "corridor" ? instance.stations.length : 0;
  const isStation = (id: unknown) =>
    nodeIds.has(id) || (typeof id === "number" && Number.isInteger(id) && id >= 1 && id <= stationCount);
  const expected = instance.kind === "corridor" ? `a station from 1 to ${stationCount}` : "the id of a node";
  const faults: Fault[] = [];
  wishes.forEach((wish, index) => {
    const report = (key: string, message: string) =>
      faults.push({ place: `wishes[${index}].${key}`, message });
    const { between, left, right } = wish ?? {};
    if (!lineIds.has(left)) report("left", `there is no line ${quote(left)}`);
    if (!lineIds.has(right)) report("right", `there is no line ${quote(right)}`);
    else if (left === right) report("right", `line ${quote(left)} cannot lie left of itself`);
    if (!Array.isArray(between) || (between as unknown[]).length !== 2) {
      report("between", `expected two stations, found ${quote(between)}`);
    } else if (!between.every(isStation)) {
      report("between", `expected ${expected}, found ${quote(between.find((id) => !isStation(id)))}`);
    } else if (between[0] === between[1]) report("between", "expected two different stations");
  });
  return faults;
}
