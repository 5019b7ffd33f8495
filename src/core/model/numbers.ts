export const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

export const median = (values: number[]): number | undefined =>
  values.toSorted((a, b) => a - b).at(values.length >> 1);

export const sumOf = <Item>(items: Item[], valueOf: (item: Item) => number): number =>
  items.reduce((total, item) => total + valueOf(item), 0);

/** Unlike a spread into `Math.max`, it takes a list of any length. */
export const maxOf = <Item>(items: Item[], valueOf: (item: Item) => number, least = 0): number =>
  items.reduce((most, item) => Math.max(most, valueOf(item)), least);

/** The first of the items with the least value. There must be one. */
export function minBy<Item>(items: Item[], valueOf: (item: Item) => number): Item {
  const values = items.map((item) => valueOf(item));
  return items[values.reduce((best, value, at) => (value < values[best] ? at : best), 0)];
}

export const maxBy: typeof minBy = (items, valueOf) => minBy(items, (item) => -valueOf(item));

export const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, value));

export const pairsAmong = (count: number): number => (count * (count - 1)) / 2;

/** A number below `pairsAmong(count)` for each pair of different items. */
export const pairIndex = (a: number, b: number): number => (a < b ? pairsAmong(b) + a : pairsAmong(a) + b);

export const factorial = (count: number): number => (count <= 1 ? 1 : count * factorial(count - 1));
