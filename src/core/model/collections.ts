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
