/** A map that makes a value when it is first asked for. `get` and `has` make none. */
export class DefaultMap<Key, Value> extends Map<Key, Value> {
  constructor(private readonly make: (key: Key) => Value) {
    super();
  }

  of(key: Key): Value {
    let value = this.get(key);
    if (value === undefined) this.set(key, (value = this.make(key)));
    return value;
  }
}

export const mapOfLists = <Key, Item>() => new DefaultMap<Key, Item[]>(() => []);

export const mapOfSets = <Key, Item>() => new DefaultMap<Key, Set<Item>>(() => new Set());

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = mapOfLists<Key, Item>();
  for (const item of items) groups.of(keyOf(item)).push(item);
  return groups;
}

/** Lists each item under each of its keys. */
export function groupByEach<Item, Key>(items: Iterable<Item>, keysOf: (item: Item) => Iterable<Key>) {
  const groups = mapOfLists<Key, Item>();
  for (const item of items) for (const key of keysOf(item)) groups.of(key).push(item);
  return groups;
}

/** `Map.prototype.getOrInsertComputed`, which Node 20 lacks. */
export function getOrInsert<Key, Value>(map: Map<Key, Value>, key: Key, make: () => NoInfer<Value>) {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** Gives the key's new total. */
export function addTo<Key>(totals: Map<Key, number>, key: Key, amount = 1): number {
  const total = (totals.get(key) ?? 0) + amount;
  totals.set(key, total);
  return total;
}

/** Disjoint sets that know their members. Each item is alone until it is joined. */
export class Partition<Item> {
  private readonly groups = new DefaultMap((item: Item) => [item]);

  /** The same list for all of its members. */
  groupOf(item: Item): readonly Item[] {
    return this.groups.of(item);
  }

  join(a: Item, b: Item): void {
    const [larger, smaller] = [this.groups.of(a), this.groups.of(b)].sort((x, y) => y.length - x.length);
    if (larger === smaller) return;
    for (const item of smaller) {
      larger.push(item);
      this.groups.set(item, larger);
    }
  }
}

/** Each item with the one that follows it. */
export const pairwise = <Item>(items: readonly Item[]): [Item, Item][] =>
  items.slice(1).map((item, index) => [items[index], item]);

export const rotated = <Item>(items: readonly Item[], start: number): Item[] =>
  items.slice(start).concat(items.slice(0, start));

/** Each item with each later one. */
export const pairsOf = <Item>(items: readonly Item[]): [Item, Item][] =>
  items.flatMap((first, at) => items.slice(at + 1).map((second): [Item, Item] => [first, second]));

/** As `String.prototype.split`: the separators go, and a piece may be empty. */
export function splitAt<Item>(items: Iterable<Item>, isSeparator: (item: Item) => boolean): Item[][] {
  const pieces: Item[][] = [[]];
  for (const item of items) {
    if (isSeparator(item)) pieces.push([]);
    else pieces[pieces.length - 1].push(item);
  }
  return pieces;
}

/** An item, the one that it leads to, and so on until there is none. */
export function chainFrom<Item>(first: Item | undefined, next: (item: Item) => Item | undefined): Item[] {
  const chain: Item[] = [];
  for (let item = first; item !== undefined; item = next(item)) chain.push(item);
  return chain;
}

/** Breadth first, from one of `starts` to a goal that is none of them. */
export function shortestPath<Item>(starts: Item[], next: (item: Item) => Item[], goals: Item[]) {
  const before = new Map<Item, Item | undefined>(starts.map((start) => [start, undefined]));
  for (const [item, previous] of before) {
    if (previous !== undefined && goals.includes(item))
      return chainFrom(item, (at) => before.get(at)).reverse();
    for (const other of next(item)) if (!before.has(other)) before.set(other, item);
  }
  return undefined;
}

/** For each item, the others in its pairs, whichever of the two comes first. */
export function neighboursIn<Item>(pairs: Item[][]): DefaultMap<Item, Set<Item>> {
  const neighbours = mapOfSets<Item, Item>();
  for (const [a, b] of pairs) {
    neighbours.of(a).add(b);
    neighbours.of(b).add(a);
  }
  return neighbours;
}

export const overlap = <Item>(a: ReadonlySet<Item>, b: ReadonlySet<Item>): boolean =>
  [...a].some((item) => b.has(item));

/** Without the keys whose value is `null` or `undefined`, where that counts as left out. */
export const withoutNulls = <Options extends object>(options: Options): Options =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value != null)) as Options;
