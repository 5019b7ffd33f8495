/** What a reader is given, and what it gives. */
import { BUILD_RULES, type BuildOptions, type Route, type Sketch, type Timetable } from "../building/runs.js";
import type { JsonObject } from "../core/json/jsonValues.js";
import type { Instance } from "../core/model/instance.js";
import { oneOf, type OptionRule, type OptionRules } from "../core/model/optionRules.js";
import type { Archive, StoredFile } from "./archives.js";

/** The shapes of table, each with the words that describe it to a user. */
export const TABLE_SHAPES = {
  "line-ends": "a line per row, with its two ends",
  hops: "a hop per row",
  stops: "a stop per row",
  "stations-down": "marks, with stations down and lines across",
  "lines-down": "marks, with lines down and stations across",
  "line-columns": "a column per line, listing its stations",
  "line-rows": "a row per line, listing its stations",
  "station-lines": "a row per station, listing its lines",
  literal: "a row per line, taken literally",
} as const;
export type TableShape = keyof typeof TABLE_SHAPES;

export interface ReadOptions extends BuildOptions {
  /** Feeds and OpenStreetMap: mode names or route types, or `["all"]`. Default: the rail-bound modes if there are any. */
  modes?: string[];
  /** Feeds, OpenStreetMap and GIS files: route ids or names. */
  routes?: string[];
  /** GTFS: only the trips of this day, as `YYYY-MM-DD`. */
  date?: string;
  /** Of a text file, a feed or a shapefile's attributes, such as `shift_jis`. Default: UTF-8, or what the file declares. */
  encoding?: string;
  /** Tables. Default: found from the content. */
  shape?: TableShape;
  /** Tables: columns to leave out, by header or by number from 1. */
  ignoreColumns?: string[];
  /** Workbooks: the sheet to read. Default: the visible sheet that reads best. */
  sheet?: string;
  /** The column of a table, or the property of a GIS file, that names the lines. */
  lineField?: string;
  /** Likewise for the lines' colours. */
  colorField?: string;
  /** Likewise for the stations' names. */
  stationField?: string;
  /** A zip that expands past this many bytes is refused. */
  maxExpandedBytes?: number;
  /** Told the share of a large input that has been read, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  signal?: AbortSignal;
}

/** The options that say what is read, and so belong to a map. */
export type ReadChoices = Omit<ReadOptions, "maxExpandedBytes" | "onProgress" | "signal">;

const isText = (value: unknown) => typeof value === "string" && value !== "";
const NAME: OptionRule = [isText, "a name"];
const NAMES: OptionRule = [(value) => Array.isArray(value) && value.every(isText), "a list of names"];

function isDay(value: unknown): boolean {
  if (typeof value !== "string" || !/^\d{4}-\d\d-\d\d$/.test(value)) return false;
  const day = new Date(value);
  return !Number.isNaN(day.getTime()) && day.toISOString().startsWith(value);
}

export const READ_RULES: OptionRules<ReadChoices> = {
  modes: NAMES,
  routes: NAMES,
  date: [isDay, "a day as YYYY-MM-DD"],
  lineField: NAME,
  colorField: NAME,
  stationField: NAME,
  shape: oneOf(Object.keys(TABLE_SHAPES)),
  ignoreColumns: NAMES,
  sheet: NAME,
  ...BUILD_RULES,
  encoding: NAME,
};

/** The choices that were made in reading a table or a GIS file. Each can be overruled by an option. */
export interface Reading {
  /** All of it in one line, for a user. */
  summary: string;
  /** The ids of the lines found. */
  lines: string[];
  /** Tables only. */
  shape?: TableShape;
  /** Other shapes in which the table can be read, the likeliest first. */
  otherShapes: TableShape[];
  /** A table's columns, or a GIS file's properties. */
  fields: Field[];
  /** Workbooks only: the sheet that was read, and all that there are. */
  sheet?: string;
  sheets?: string[];
}

export interface Field {
  /** As the options take it: the header, or the column's number if it has none. */
  name: string;
  /** What it was taken for, such as `line`, `station`, `color` or `marks`. Absent if it was not used. */
  role?: string;
}

/** What does not go with its `syntax` is empty. */
export interface Input {
  syntax: "files" | "JSON" | "XML" | "text";
  /** A zip or a folder, and the zips inside it. */
  archives: Archive[];
  /** Their files. A reader is given only those that are its `members`. */
  files: StoredFile[];
  /** Of XML too. It has no byte-order mark. */
  text: string;
  json: JsonObject;
  /** The name of the root element, without a prefix. */
  xmlRoot: string;
}

export interface Content {
  /** Runs to build from, or an instance that is ready. */
  source: Timetable | Sketch | Instance;
  warnings: string[];
  /** How a table or a GIS file was read. The lines that come of it are added to it and to its summary. */
  reading?: Omit<Reading, "lines">;
  /** Of a feed. Its runs are of the chosen routes already, since the rows of the others are best not even kept. */
  schedule?: { tripCounts: Map<Route, number>; days: { firstDate?: string; lastDate?: string } };
}

export type Read = (input: Input, options: ReadOptions) => Content | Promise<Content>;
