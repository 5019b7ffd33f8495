/** The document of docs/edits.md, and the changes that the page makes to it. Each gives a new document. */

import type { Edits, EndEdit, LineEdit, OrderEdit, StationEdit } from "../../building/edits/document.js";
import { networkFromGeoJson } from "../../core/json/lineGraphReader.js";
import { checkMap, type Look, type MapDocument, type SolveChoices } from "../../maps/document.js";
import { keepOf } from "../../maps/keep.js";

export type Entry = LineEdit & StationEdit;

export type Section = "lines" | "stations";

export type List = "orders" | "ends" | "ties" | "sections";
export type Item<Name extends List> = NonNullable<Edits[Name]>[number];

export const EDIT_SECTIONS = ["lines", "stations", "orders", "ends", "ties", "sections"];
const OTHER_SECTIONS = ["read", "solve", "look", "keep", "positions", "junctions", "courses"];

export const SIDES = {
  n: "Above",
  ne: "Above right",
  e: "Right",
  se: "Below right",
  s: "Below",
  sw: "Below left",
  w: "Left",
  nw: "Above left",
};

/** The server has checked what it stored, but keeps it as it was spelt. */
export const parseDocument = (text: string | null | undefined): MapDocument =>
  checkMap(JSON.parse(text ?? "{}"));

/** Tells a map file from a corridor, whose lines and stations are lists. */
export function looksLikeDocument(value: unknown): value is MapDocument {
  if (typeof value !== "object" || value === null || "type" in value) return false;
  const { lines, stations } = value as Record<string, unknown>;
  const hasSection = [...EDIT_SECTIONS, ...OTHER_SECTIONS].some((section) => section in value);
  return hasSection && !Array.isArray(lines) && !Array.isArray(stations);
}

/** The order in a map file or a solved line graph. Undefined for any other text. */
export function orderIn(text: string): MapDocument["keep"] {
  try {
    const value: unknown = JSON.parse(text);
    return looksLikeDocument(value) ? value.keep : keepOf(networkFromGeoJson(value));
  } catch {
    return undefined;
  }
}

/** Pins hold under one model only. */
export const forPins = (document: MapDocument) => withGoal(document, { model: "periphery" });

/** A file of edits alone replaces the edits. Any other map file replaces all, but may leave the reading as it is. */
export const withFile =
  (file: MapDocument) =>
  (document: MapDocument): MapDocument => {
    if (OTHER_SECTIONS.some((section) => section in file)) return { read: document.read, ...file };
    const others = Object.entries(document).filter(([section]) => !EDIT_SECTIONS.includes(section));
    const edited = { ...Object.fromEntries(others), ...file };
    return file.ends?.length ? forPins(edited) : edited;
  };

/** Here and in the goal, an undefined value gives the default back. */
export const withLook = (document: MapDocument, values: Look): MapDocument => ({
  ...document,
  look: { ...document.look, ...values },
});

export function withGoal(document: MapDocument, values: SolveChoices): MapDocument {
  const weights = values.weights && { weights: { ...document.solve?.weights, ...values.weights } };
  return { ...document, solve: { ...document.solve, ...values, ...weights } };
}

/** An order that was kept for this very problem stands as it is. Without that mark, a better one may replace it. */
export const reopened = ({ keep, ...others }: MapDocument): MapDocument => ({
  ...others,
  keep: keep && { ...keep, problem: undefined },
});

function tidied(edits: MapDocument): MapDocument {
  const isUsed = ([, value]: [string, unknown]) => value && Object.keys(value).length > 0;
  return Object.fromEntries(Object.entries(edits).filter(isUsed));
}

export function entryOf(edits: Edits, section: Section, key: string): Entry | undefined {
  const entries = edits[section] ?? {};
  return Object.hasOwn(entries, key) ? entries[key] : undefined;
}

/** An undefined value takes its key out, and null takes out the whole entry. */
export function withEntry(edits: Edits, section: Section, key: string, changes: Entry | null): Edits {
  const merged = Object.entries<unknown>(changes ? { ...entryOf(edits, section, key), ...changes } : {});
  const entry = Object.fromEntries(merged.filter(([, value]) => value !== undefined));
  const entries = new Map(Object.entries(edits[section] ?? {}));
  if (Object.keys(entry).length > 0) entries.set(key, entry);
  else entries.delete(key);
  return tidied({ ...edits, [section]: Object.fromEntries(entries) });
}

export const isSamePair = (a: string[], b: string[]): boolean => a.every((key) => b.includes(key));

/** Puts an item in the place of those that match, or without one takes them out. */
export function withItem<Name extends List>(
  edits: Edits,
  list: Name,
  matches: (item: Item<Name>) => boolean,
  item?: Item<Name>,
): Edits {
  const items: Item<Name>[] = edits[list] ?? [];
  const at = items.findIndex(matches);
  const others = items.filter((other) => !matches(other));
  return tidied({ ...edits, [list]: item ? others.toSpliced(at < 0 ? Infinity : at, 0, item) : others });
}

/** A new wish replaces one for the same two lines between the same two stations. */
export function withOrder(edits: Edits, order: OrderEdit): Edits {
  const isReplaced = ({ between, left, right }: OrderEdit) =>
    isSamePair(between, order.between) && isSamePair([left, right], [order.left, order.right]);
  return withItem(edits, "orders", isReplaced, order);
}

export function withEnd(edits: Edits, end: EndEdit): Edits {
  const isIt = ({ line, at }: EndEdit) => line === end.line && at === end.at;
  // An end that the document itself pinned is freed by taking that back.
  if (end.side === "free") return withItem(edits, "ends", isIt, edits.ends?.some(isIt) ? undefined : end);
  return forPins(withItem(edits, "ends", isIt, end));
}

/** By its value, since another tab may have changed its place in the list. */
export const without = <Name extends List>(edits: Edits, list: Name, item: Item<Name>): Edits =>
  withItem(edits, list, (other) => JSON.stringify(other) === JSON.stringify(item));

/** Whether two documents give the same lines and stations, and differ in what they wish. */
export function differInWishes(a: MapDocument, b: MapDocument): boolean {
  const part = (document: MapDocument, ...sections: (keyof MapDocument)[]) =>
    JSON.stringify(sections.map((key) => document[key]));
  const isSameMap = part(a, "lines", "stations") === part(b, "lines", "stations");
  return isSameMap && part(a, "orders", "ends") !== part(b, "orders", "ends");
}
