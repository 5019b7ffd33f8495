/**
 * Sets a line's graph in rows, by an ear decomposition: its trunk takes the first, and each branch or loop another,
 * which upright risers tie to the rows that it leaves and joins.
 */
import { DefaultMap, mapOfLists } from "../../core/model/collections.js";
import { refuseOver } from "../../core/model/limits.js";
import { maxOf, minBy, sumOf } from "../../core/model/numbers.js";
import type { Room } from "./folding.js";
import { type Hop, type StopGraph, wayFrom } from "./stopGraph.js";

/** A stop or a fork on a path; or the riser from that path to the `parent` that it leaves. */
export interface Item {
  node: number;
  path: Path;
  parent?: Item;
  /** Its place from left to right among all items. */
  rank: number;
  x: number;
  isBypassed?: boolean;
}

interface Path {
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

export function arrange(graph: StopGraph, bearings: Bearings) {
  const order: Item[] = [];
  const paths: Path[] = [];
  /** Ways without a stop beside a path, as an express takes them. They need no row. */
  const bypasses: { hop: Hop; ends: Item[] }[] = [];
  const placed = new Map<number, Item>();
  const drawn = new Set<Hop>();

  /** The items go into `order` at `place`, but for the risers, which are there already. Gives the new ones. */
  function add(path: Path, hops: Hop[], nodes: number[], place: number, ends: (Item | undefined)[]): Item[] {
    const inner = nodes.map((node) => ({ node, path, rank: 0, x: 0 }));
    for (const item of inner) placed.set(item.node, item);
    for (const hop of hops) drawn.add(hop).add(hop.back);
    for (const item of [...inner, ...order.splice(place)]) order.push(item);
    const items = [ends[0], ...inner, ends[1]].filter((item) => !!item);
    refuseOver(MOST_PATHS, paths.push(Object.assign(path, { hops, items })), "branches and loops", "strip");
    return inner;
  }

  /** A hop leaves on the side from which the line runs through. `lean` above 0 favours the right. */
  function leavesRight(hop: Hop, parent: Item, lean: number): boolean {
    const at = parent.path.items.indexOf(parent);
    const [left, right] = [at > 0 ? parent.path.hops[at - 1].back : undefined, parent.path.hops.at(at)];
    return !right || (!!left && bearings.turn(hop, right) + lean > bearings.turn(hop, left));
  }

  function addRiser(path: Path, hop: Hop, parent: Item, lean: number): Item {
    const riser: Item = { node: hop.from, path, parent, rank: 0, x: 0 };
    order.splice(order.indexOf(parent) + Number(leavesRight(hop, parent, lean)), 0, riser);
    return riser;
  }

  /** Says whether the hop is one: it runs along with the path between its ends, and no other bypass does. */
  function addBypass(hop: Hop, from: Item, to: Item, lean: number): boolean {
    const { items } = from.path;
    const [first, last] = [from, to].map((end) => items.indexOf(end)).sort((a, b) => a - b);
    if (first < 0 || items.slice(first + 1, last).some(({ isBypassed }) => isBypassed)) return false;
    if (leavesRight(hop, from, lean) !== lean > 0 || leavesRight(hop.back, to, -lean) === lean > 0)
      return false;
    for (const item of items.slice(first, last + 1)) item.isBypassed = true;
    drawn.add(hop).add(hop.back);
    bypasses.push({ hop, ends: [from, to] });
    return true;
  }

  function addEar(first: Hop, parent: Item): Item[] {
    const path: Path = { items: [], hops: [], row: 0 };
    const way = wayFrom(graph, [first], undefined, ({ to }) => placed.has(to));
    const nodes = way.map(({ to }) => to);
    const far = placed.get(nodes[nodes.length - 1]);
    const lean = far ? Math.sign(order.indexOf(far) - order.indexOf(parent)) : 0;
    if (far && way.length === 1 && addBypass(first, parent, far, lean)) return [];
    const riser = addRiser(path, first, parent, lean);
    const other = far && addRiser(path, way[way.length - 1].back, far, -lean);
    if (other) nodes.pop();
    const [own, opposite] = [order.indexOf(riser), order.indexOf(other ?? parent)];
    return (other ? own < opposite : own > opposite)
      ? add(path, way, nodes, own + 1, [riser, other])
      : add(path, reversed(way), nodes.reverse(), other ? opposite + 1 : own, [other, riser]);
  }

  for (const node of graph.keys()) {
    if (placed.has(node)) continue;
    const trunk = trunkFrom(graph, node, bearings);
    const nodes = [trunk.at(0)?.from ?? node, ...trunk.map(({ to }) => to)];
    const waiting = add({ items: [], hops: [], row: 0 }, trunk, nodes, order.length, []);
    for (const item of waiting)
      for (const hop of graph.of(item.node))
        if (!drawn.has(hop)) for (const added of addEar(hop, item)) waiting.push(added);
  }
  order.forEach((item, rank) => (item.rank = rank));
  chooseRows(paths, order);
  return { order, paths, bypasses };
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
const rowsOf = ({ path, parent }: Item, row = path.row): number[] =>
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

type Extent = Pick<Room, "half" | "reach">;

/** Sets `x`, from 0 on. Nothing is searched for: each item has room of its own. */
export function space(order: Item[], extentOf: (item: Item) => Extent): void {
  const rows = mapOfLists<number, Item>();
  const fronts = new DefaultMap<number, Extent>(() => ({ half: -Infinity, reach: -Infinity }));
  /** A riser that comes from above passes the row's names. */
  const clearance = ({ half, reach }: Extent, item: Item, row: number) =>
    Math.max(half + extentOf(item).half, rowsOf(item)[0] < row ? reach : -Infinity);

  for (const item of order) {
    const [top, foot] = rowsOf(item);
    const passed = Array.from({ length: foot - top + 1 }, (_, step) => top + step);
    const { half, reach } = extentOf(item);
    item.x = maxOf(passed, (row) => clearance(fronts.of(row), item, row));
    for (const row of passed) {
      fronts.set(row, { half: item.x + half, reach: Math.max(fronts.of(row).reach, item.x + reach) });
      rows.of(row).push(item);
    }
  }

  // All now stands as far left as it can. The stops before a riser move up to it, or spread out between two.
  for (const [row, items] of rows) {
    const risers = items.filter(({ parent }) => parent);
    const begun = new Set<Path | undefined>();
    risers.forEach((riser, at) => {
      const tied = [riser.path, riser.parent?.path];
      const run = items.slice(at > 0 ? items.indexOf(risers[at - 1]) + 1 : 0, items.indexOf(riser));
      const moving = run.filter(
        ({ path }) => tied.includes(path) || path.items[path.items.length - 1].rank > riser.rank,
      );
      // A name may reach past a riser that goes down, to one that comes from above.
      const walls = [riser, risers.slice(at).find((next) => rowsOf(next)[0] < row) ?? riser];
      const slack = Math.min(
        ...walls.map(
          (wall) => wall.x - maxOf(moving, (stop) => stop.x + clearance(extentOf(stop), wall, row)),
        ),
      );
      moving.forEach(
        (stop, step) =>
          (stop.x += Math.max(0, slack) * (begun.has(stop.path) ? (step + 1) / (moving.length + 1) : 1)),
      );
      for (const path of tied) begun.add(path);
    });
  }
}
