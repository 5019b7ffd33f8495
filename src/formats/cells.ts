/** A header as it is compared: `From Side`, `from_side` and `fromSide` are the same. */
export function headerKey(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** A number with a decimal point or a decimal comma; else NaN. */
export function parseDecimal(cell: string): number {
  const plain = cell.normalize("NFKC").replace(",", ".").replace("−", "-");
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}
