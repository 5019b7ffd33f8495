/** A table with a column of geometry as text, as open data portals and QGIS export it. */
import { refuseOver } from "../../core/model/limits.js";
import type { Read } from "../reading.js";
import { csvRowsOf } from "../tables/readCsv.js";
import { MAX_FEATURES, MAX_POINTS, refuseMoreMatches } from "../textLimits.js";
import { featureOf, layerOf } from "./layers.js";
import { readLayers } from "./readLayers.js";

const isLine = (cell: string) => /^(SRID=\d+;)?(MULTI)?LINESTRING ?[ZM]* ?\(/i.test(cell);

export const read: Read = async ({ text }, options) => {
  refuseMoreMatches(MAX_POINTS, text, /,/g, "points");
  const all = csvRowsOf(text, options);
  refuseOver(MAX_FEATURES, all.length, "features");
  const column = all.find(({ cells }) => cells.some(isLine))?.cells.findIndex(isLine) ?? 0;
  // Titles may stand above the header, which is the last row with text in that column before the geometry starts.
  const first = all.findIndex(({ cells }) => /\(\s*-?\d/.test(cells.at(column) ?? ""));
  const start = all.findLastIndex(
    ({ cells }, index) => index < first && /^(?!.*EMPTY)./.test(cells.at(column) ?? ""),
  );
  const [header, ...rows] = all.slice(Math.max(0, start));
  const features = rows.map(({ number, cells }) => {
    const wkt = cells.at(column) ?? "";
    const parts = [...wkt.matchAll(/\(([^()]+)\)/g)].map(([, part]) =>
      part.split(",").map((point) => point.trim().split(" ").map(Number)),
    );
    const entries = header.cells.map((key, at) => [key, cells.at(at) ?? ""] as const).toSpliced(column, 1);
    const points = /^(SRID=\d+;)?(MULTI)?POINT/i.test(wkt) ? parts.flat() : [];
    return featureOf(`row ${number}`, entries, { lines: isLine(wkt) ? parts : [], points });
  });
  const code = /^SRID=(?!4326;|0;)(\d+);/i.exec(rows.at(0)?.cells.at(column) ?? "")?.[1];
  return readLayers([await layerOf(features, code)], options);
};
