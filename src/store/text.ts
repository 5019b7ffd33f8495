import { createHash } from "node:crypto";

// Postgres text holds neither NUL nor half of a surrogate pair.
const UNSTORABLE = /[\0\p{Surrogate}]/gu;

export const storable = (text: string): string => text.replace(UNSTORABLE, "\uFFFD");

/** The cut may fall inside a character. */
export const shortened = (text: string, length: number): string => storable(text.slice(0, length));

export const isStorable = (text: string): boolean => storable(text) === text;

/** Text as it is searched and sorted: the same under every database locale. */
export const fold = (text: string): string =>
  storable(text)
    .normalize("NFKD")
    .replace(/\p{Mark}/gu, "")
    .toLowerCase();

/** Postgres throws on a malformed uuid, where we want "no such thing". */
export const isId = (text: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text);

/** A condition on a column of ids. A malformed id matches no row, and none at all matches every row. */
export const idIs = (id?: string | null) => (id == null ? undefined : { in: [id].filter(isId) });

/** A hash of JSON data, to be stored. Neither the order of keys counts, nor whether a value is null or left out. */
export function canonicalHash(data: object): string {
  const sorted = (_key: string, value: unknown) => {
    if (typeof value !== "object" || Array.isArray(value)) return value;
    return value ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : undefined;
  };
  return createHash("sha256").update(JSON.stringify(data, sorted)).digest("hex");
}
