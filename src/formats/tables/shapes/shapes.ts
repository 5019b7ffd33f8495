import type { TableShape } from "../../reading.js";
import { hops } from "./hops.js";
import { lineColumns } from "./lineColumns.js";
import { lineEnds } from "./lineEnds.js";
import { lineRows } from "./lineRows.js";
import { linesDown } from "./linesDown.js";
import type { Shape } from "./shape.js";
import { stationLines } from "./stationLines.js";
import { stationsDown } from "./stationsDown.js";
import { stops } from "./stops.js";

/** Nothing in a table says that it is `literal`. */
export type FoundShape = Exclude<TableShape, "literal">;

/** Their descriptions are in `TABLE_SHAPES`, which the command needs without loading these. Of equals, the earlier wins. */
export const SHAPES: Record<FoundShape, Shape> = {
  stops,
  "line-ends": lineEnds,
  hops,
  "stations-down": stationsDown,
  "lines-down": linesDown,
  "line-columns": lineColumns,
  "line-rows": lineRows,
  "station-lines": stationLines,
};
