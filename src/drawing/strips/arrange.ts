/**
 * Sets a line's graph in rows, by an ear decomposition: its trunk takes the first, and each branch or loop another,
 * which upright risers tie to the rows that it leaves and joins.
 */
import { refuseOver } from "../../core/model/limits.js";
import { minBy, sumOf } from "../../core/model/numbers.js";
import { type Hop, type StopGraph, wayFrom } from "./stopGraph.js";

/** A stop or a fork on a path; or the riser from that path to the `parent` that it leaves. */
export interface Item {
  node: number;
  path: Path;
  parent?: Item;
  /** Its place from left to right among all items. */
  rank: number;
  x: number;
}

export interface Path {
  /** From left to right. Each hop leads from one item to the next. */
  items: Item[];
  hops: Hop[];
  row: number;
}

export interface Bearings {
  /** Whether the one node is read before the other. */
  isBefore: (node: number, other: number) => boolean;
  /** For two hops from one node: about -1 if the line runs straight through, and 1 or more if it cannot. */
  turn: (hop: Hop, other: Hop) => number;
}

const MOST_PATHS = 1000;
/** In rows of distance. Above its parent, a branch has to keep clear of the parent's names. */
const COSTS = { crossing: 10, above: 0.5 };

const reversed = (hops: Hop[]) => hops.map(({ back }) => back).reverse();

export function arrange(graph: StopGraph, bearings: Bearings): { order: Item[]; paths: Path[] } {
  const order: Item[] = [];
  const paths: Path[] = [];
  const placed = new Map<number, Item>();
  const drawn = new Set<Hop>();

  /** The items go into `order` at `place`, but for the risers, which are there already. */
  function add(path: Path, hops: Hop[], nodes: number[], place: number, ends: (Item | undefined)[]): void {
    const inner = nodes.map((node) => ({ node, path, rank: 0, x: 0 }));
    for (const item of inner) placed.set(item.node, item);
    for (const hop of hops) drawn.add(hop).add(hop.back);
    for (const item of [...inner, ...order.splice(place)]) order.push(item);
    const items = [ends[0], ...inner, ends[1]].filter((item) => !!item);
    refuseOver(MOST_PATHS, paths.push(Object.assign(path, { hops, items })), "branches and loops", "strip");
  }

  /** It stands on the side of its parent from which the line runs through. `lean` above 0 favours the right. */
  function riserFor(path: Path, hop: Hop, parent: Item, lean: number) {
    const at = parent.path.items.indexOf(parent);
    const [left, right] = [at > 0 ? parent.path.hops[at - 1].back : undefined, parent.path.hops.at(at)];
    const isRight = !right || (!!left && bearings.turn(hop, right) + lean > bearings.turn(hop, left));
    const riser: Item = { node: hop.from, path, parent, rank: 0, x: 0 };
    order.splice(order.indexOf(parent) + Number(isRight), 0, riser);
    return { riser, isRight };
  }

  function addEar(first: Hop, parent: Item): void {
    const path: Path = { items: [], hops: [], row: 0 };
    const way = wayFrom(graph, [first], undefined, ({ to }) => placed.has(to));
    const nodes = way.map(({ to }) => to);
    const far = placed.get(nodes[nodes.length - 1]);
    const lean = far ? Math.sign(order.indexOf(far) - order.indexOf(parent)) : 0;
    const { riser, isRight } = riserFor(path, first, parent, lean);
    const other = far && riserFor(path, way[way.length - 1].back, far, -lean).riser;
    if (other) nodes.pop();
    if (other ? order.indexOf(riser) < order.indexOf(other) : isRight)
      add(path, way, nodes, order.indexOf(riser) + 1, [riser, other]);
    else
      add(path, reversed(way), nodes.reverse(), other ? order.indexOf(other) + 1 : order.indexOf(riser), [
        other,
        riser,
      ]);
  }

  for (const node of graph.keys()) {
    if (placed.has(node)) continue;
    const [trunk, start] = [trunkFrom(graph, node, bearings), order.length];
    const nodes = [trunk.at(0)?.from ?? node, ...trunk.map(({ to }) => to)];
    add({ items: [], hops: [], row: 0 }, trunk, nodes, start, []);
    const waiting = order.slice(start);
    for (const item of waiting) {
      for (const hop of graph.of(item.node)) {
        if (drawn.has(hop)) continue;
        addEar(hop, item);
        for (const added of paths[paths.length - 1].items) if (!added.parent) waiting.push(added);
      }
    }
  }
  order.forEach((item, rank) => (item.rank = rank));
  chooseRows(paths, order);
  return { order, paths };
}

/** A way between the two ends that lie farthest apart: with the traffic if it can, and past as many stops. */
function trunkFrom(graph: StopGraph, node: number, { isBefore }: Bearings): Hop[] {
  const farthest = (from: number) => wayFrom(graph, graph.of(from)).at(-1)?.to ?? from;
  const end = farthest(node);
  const [start, goal] = [end, farthest(end)].sort((a, b) => (isBefore(a, b) ? -1 : 1));
  const leads = (from: number, to: number, mayTake: (hop: Hop) => boolean) => {
    const way = wayFrom(graph, graph.of(from), mayTake, (hop) => hop.to === to);
    return way.at(-1)?.to === to ? way : undefined;
  };
  const trunk = leads(start, goal, ({ flow }) => flow >= 0) ?? leads(start, goal, () => true) ?? [];
  const taken = new Set([start, ...trunk.map(({ to }) => to)]);
  return trunk.flatMap((hop) => {
    const isAside = (next: Hop) =>
      next !== hop && next.flow >= 0 && (next.to === hop.to || !taken.has(next.to));
    const way = leads(hop.from, hop.to, isAside) ?? [hop];
    for (const { to } of way) taken.add(to);
    return way;
  });
}

/** The rows from the top of a riser to its foot. */
export const rowsOf = ({ path, parent }: Item, row = path.row): number[] =>
  [row, parent?.path.row ?? row].sort((a, b) => a - b);

/** Each path takes the free row that is nearest to its parents and crosses least. */
function chooseRows(paths: Path[], order: Item[]): void {
  const spans = new Map(paths.map((path) => [path, { path, first: Infinity, last: 0 }]));
  for (const { path, parent, rank } of order) {
    for (const span of [path, parent?.path ?? path].flatMap((one) => spans.get(one) ?? []))
      Object.assign(span, { first: Math.min(span.first, rank), last: rank });
  }
  const all = [...spans.values()];
  const risersOf = ({ items }: Path) => [items[0], items[items.length - 1]].filter(({ parent }) => parent);
  const crosses = (riser: Item, [top, foot]: number[], span: (typeof all)[number], row: number) =>
    Number(top < row && row < foot && span.first < riser.rank && riser.rank < span.last);
  all.forEach((span, at) => {
    const own = risersOf(span.path);
    if (own.length === 0) return;
    const beside = all.slice(0, at).filter(({ first, last }) => first <= span.last && span.first <= last);
    const taken = new Set(beside.map(({ path }) => path.row));
    const free = [...taken].flatMap((row) => [row + 1, row - 1]).filter((row) => !taken.has(row));
    const crossings = (row: number) =>
      sumOf(beside, (other) => {
        const mine = sumOf(own, (riser) => crosses(riser, rowsOf(riser, row), other, other.path.row));
        return mine + sumOf(risersOf(other.path), (riser) => crosses(riser, rowsOf(riser), span, row));
      });
    const reach = (row: number) =>
      sumOf(own, (riser) => {
        const [top, foot] = rowsOf(riser, row);
        return foot - top + (top === row ? COSTS.above : 0);
      });
    span.path.row = minBy(free, (row) => COSTS.crossing * crossings(row) + reach(row));
  });
}
