import { limitExceeded } from "../model/errors.js";

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isBlank(value: unknown): value is undefined | null | "" {
  return value === undefined || value === null || value === "";
}

/** Ids and names are text, but spreadsheets and GIS tools write the ones that look like numbers as numbers. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "number") return String(value);
  return typeof value === "string" && value !== "" ? value : undefined;
}

export const objectOr = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const listOr = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** People write a list of one as its item. */
export const itemsOf = (value: unknown): unknown[] => (isBlank(value) ? [] : [value].flat());

export const MAX_NESTING = 100;

export const nestingError = (place?: string): Error =>
  limitExceeded(`The JSON is nested deeper than the limit of ${MAX_NESTING} levels.`, place);

/** `JSON.parse` reads any depth, but `JSON.stringify` and the copying to a thread overflow the stack on it. */
export function refuseDeepNesting(value: unknown, place = "", depth = 0): void {
  if (typeof value !== "object" || value === null) return;
  if (depth >= MAX_NESTING) throw nestingError(place);
  const members: unknown[] = Array.isArray(value) ? value : Object.values(value);
  // Before it is compiled, a loop by `of` makes an object for each number of each point.
  for (let at = 0; at < members.length; at++)
    if (typeof members[at] === "object") refuseDeepNesting(members[at], place, depth + 1);
}
