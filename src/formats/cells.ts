/** The values in tables and attributes: reading one, and measuring many. */

const ITEMS_IN_MEAN = 120;

/** A header as it is compared: `From Side`, `from_side` and `fromSide` are the same. */
export function headerKey(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** A number with a decimal point or a decimal comma; else NaN. */
export function parseDecimal(cell: string): number {
  const plain = cell.normalize("NFKC").replace(",", ".").replace("−", "-");
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

export const isNumber = (cell: string): boolean => !Number.isNaN(parseDecimal(cell));

/** The mean of a measure, or the share that passes a test, over some items spread evenly. 0 if there are none. */
export function meanOf<Item>(items: Item[], measure: (item: Item) => number | boolean): number {
  const count = Math.min(items.length, ITEMS_IN_MEAN);
  let sum = 0;
  for (let step = 0; step < count; step++)
    sum += Number(measure(items[Math.floor((step * items.length) / count)]));
  return count && sum / count;
}

/** How often each text occurs in the lists. */
export function usesIn(lists: Iterable<string>[]): Map<string, number> {
  const uses = new Map<string, number>();
  for (const list of lists) for (const text of list) uses.set(text, (uses.get(text) ?? 0) + 1);
  return uses;
}
