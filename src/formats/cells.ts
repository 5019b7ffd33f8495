/** A header as it is compared: `From Side`, `from_side` and `fromSide` are the same. */
export function headerKey(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** A number with a decimal point or a decimal comma; else NaN. */
export function parseDecimal(cell: string): number {
  const plain = cell.normalize("NFKC").replace(",", ".").replace("−", "-");
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

const ITEMS_IN_LIST = 12;

/** Names for a message, cut short if there are many. */
export function listOf(names: string[]): string {
  const rest = names.length - ITEMS_IN_LIST;
  return names.slice(0, ITEMS_IN_LIST).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
