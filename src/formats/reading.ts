import type { BuildOptions } from "../building/runs.js";
import type { Instance } from "../model/instance.js";

export interface ReadOptions extends BuildOptions {
  /** GTFS: mode names or route types, or `["all"]`. Default: the rail-bound modes if there are any. */
  modes?: string[];
  /** GTFS: route ids or names. */
  routes?: string[];
  /** GTFS: only the trips of this day, as `YYYY-MM-DD`. */
  date?: string;
  /** A zip that expands past this many bytes is refused. */
  maxExpandedBytes?: number;
  /** Told the share of a large input that has been read, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  signal?: AbortSignal;
}

export interface ReadResult {
  /** Valid. */
  instance: Instance;
  format: "corridor" | "line-graph" | "gtfs" | "table";
  /** What was left out, mended or assumed. */
  warnings: string[];
}
