/** Limits that are checked on a text before it is parsed, which would take many times as long, and its memory. */
import { refuseOver } from "../core/model/limits.js";

/** Also of all GIS layers of a zip. Unlike a feed, they are held in memory whole. */
export const MAX_TEXT_BYTES = 2 ** 28;
// Of a GIS layer.
export const MAX_FEATURES = 1_000_000;
export const MAX_POINTS = 10_000_000;

export const refuseLongText = (size: number): void => refuseOver(MAX_TEXT_BYTES, size, "bytes of text");

/** `pattern` has the flag `g`, and matches each of `what` once. */
export function refuseMoreMatches(limit: number, text: string, pattern: RegExp, what: string): void {
  if (text.length <= limit) return;
  for (let count = 1; pattern.test(text); count++) refuseOver(limit, count, what);
}
