import { createHash } from "node:crypto";

/** A hash of JSON data, to be stored. Neither the order of keys counts, nor whether a value is null or left out. */
export function canonicalHash(data: object): string {
  const sorted = (_key: string, value: unknown) => {
    if (typeof value !== "object" || Array.isArray(value)) return value;
    return value ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : undefined;
  };
  return createHash("sha256").update(JSON.stringify(data, sorted)).digest("hex");
}
