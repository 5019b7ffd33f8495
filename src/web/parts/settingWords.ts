/** The settings of reading in a map maker's words, for the form and for the notes that name them as flags. */
import type { ColorChoice, Grouping } from "../generated/operations.js";
import { sentence } from "./words.js";

export const SETTINGS = {
  modes: "Kinds of transport",
  routes: "Only these routes",
  date: "Only this day",
  mergeDistance: "Join tracks within (m)",
  minShare: "Drop ways of rare trips (%)",
  group: "One line for",
  colors: "Colours",
  encoding: "Text encoding",
  shape: "The table has",
  sheet: "Sheet",
  ignoreColumns: "Columns to read",
  lineField: "Line names from",
  colorField: "Colours from",
  stationField: "Station names from",
  scale: "Distances",
  fontSize: "Text size",
  paper: "Paper",
  minFontSize: "Smallest names on paper",
};

export const GROUPINGS: Record<Grouping, string> = {
  AUTO: "Variants of a route",
  ROUTE: "Each route",
  NAME: "Routes of one name",
  COLOR: "Routes of one colour",
};

export const COLOR_CHOICES: Record<ColorChoice, string> = {
  AUTO: "Automatic",
  FEED: "Always the file’s",
  PALETTE: "A fresh palette",
};

export const SHAPES: Record<string, string> = {
  "line-rows": "A row per line, listing its stations",
  "line-columns": "A column per line, listing its stations",
  "line-ends": "A row per line, with its two ends",
  "station-lines": "A row per station, listing its lines",
  stops: "A row per stop of each line",
  hops: "A row per hop between two stations",
  "stations-down": "Marks, with stations down and lines across",
  "lines-down": "Marks, with lines down and stations across",
  literal: "A row per line, taken literally",
};

const VALUES = new Map(
  Object.entries({ ...GROUPINGS, ...COLOR_CHOICES, ...SHAPES }).map(([key, words]) => [
    key.toLowerCase(),
    words,
  ]),
);

/** "--group route keeps them apart" becomes "Setting “One line for” to “Each route” keeps them apart". */
export function withoutFlags(note: string): string {
  const flag = /(?<=^|[\s(])--([a-z-]+)( \d+(?:\.\d+)?| [a-z-]+)?/g;
  const reworded = note.replace(flag, (whole, name: string, next: string | undefined, at: number) => {
    const key = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    if (!Object.hasOwn(SETTINGS, key)) return whole;
    const label = `“${SETTINGS[key as keyof typeof SETTINGS]}”`;
    const value = next && (/\d/.test(next) ? next.trim() : VALUES.get(next.trim()));
    let deed = value && `setting ${label} to “${value}”`;
    if (whole === "--modes all") deed = `ticking all ${label}`;
    if (!deed) return label + (next ?? "");
    return /(^|\. )$/.test(note.slice(0, at)) ? sentence(deed) : deed;
  });
  // A place in a document or a request means nothing to one who has never seen it.
  return reworded
    .replace(/\bgive (?=“)/g, "set ")
    .replace(/^map\.keep: (?=left aside)/, "the earlier order was ")
    .replace('delete "problem"', "press “Search on”")
    .replace(/^(\w+): /, (whole, key: string) =>
      key === "keep" || Object.hasOwn(SETTINGS, key) ? "" : whole,
    )
    .replace(/^(?:edits|map)\.\w+(\[(\d+|"(\\.|[^"\\])*"?…?)\])?(\.\w+)?: /, "");
}
