// The library. Every name here is a promise to keep, and none of it loads database code.
export * from "./core/index.js";
// These three take the place of the core's.
export { certify, check, solve } from "./host/solve.js";
export { checkerSource, type Verified, verify, type VerifyOptions } from "./host/verify.js";
export { nodeHost } from "./host/nodeHost.js";

export { type LineGraph, toLineGraph } from "./formats/lineGraphWriter.js";
export type { ReadOptions } from "./formats/reading.js";
export { readInstance, readInstanceFile, type ReadResult } from "./formats/readInstance.js";
export { writeInstance } from "./formats/writeInstance.js";

export type { DrawOptions } from "./drawing/drawOptions.js";
export { drawSvg } from "./drawing/drawSvg.js";

export { networkFromRoutes, type Route, type RouteNetwork } from "./building/networkFromRoutes.js";
export { VERSION } from "./package.js";

export type { BuildOptions } from "./building/runs.js";
export { checkEdits, type Edits } from "./building/edits/document.js";
export { applyEdits, type EditResult } from "./building/edits/applyEdits.js";
export { checkMap, type MapDocument } from "./maps/document.js";
export { formatMap, parseMap } from "./maps/mapFile.js";
export { type OpenMap, openMap } from "./maps/openMap.js";
export type { Contents, ListedLine, ListedMode } from "./formats/contents.js";
export { inspect, type Inspection } from "./formats/inspect.js";
export { type Field, type Reading, TABLE_SHAPES, type TableShape } from "./formats/reading.js";
export {
  formatOfFile,
  type MapStyle,
  OUTPUT_FORMATS,
  type OutputFormat,
  type OutputOptions,
} from "./outputs/formats.js";
export type { Strip } from "./outputs/strips.js";
export { type Output, writeResult, writeStrips } from "./outputs/writeResult.js";
export type { Placement } from "./schematic/placement/placement.js";
export { schematize, type Schematic, type SchematicOptions } from "./schematic/schematize.js";
export { toPmtiles } from "./webmap/pmtiles.js";
export { toWebMap, type WebMap, type WebMapFeature } from "./webmap/webmap.js";
