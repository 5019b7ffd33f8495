// The formats that take only a few lines each.
import type { Writer } from "./formats.js";

const asJson = (value: unknown) => ({ content: JSON.stringify(value), warnings: [] });

export const json: Writer = (_instance, result) => asJson(result);

export const svg: Writer = async (instance, { tracks }, options) => {
  const { drawPicture } = await import("../drawing/drawSvg.js");
  const { svg: content, warnings } = drawPicture(instance, tracks, options);
  return { content, warnings };
};

export const geojson: Writer = async (instance, { tracks }, { schematic }) => {
  const { toLineGraph } = await import("../formats/lineGraphWriter.js");
  return asJson(toLineGraph(schematic?.network ?? instance, tracks));
};

export const webmap: Writer = async (instance, { tracks }) => {
  const { toWebMap } = await import("../webmap/webmap.js");
  return asJson(toWebMap(instance, tracks));
};

export const pmtiles: Writer = async (instance, { tracks }) => {
  const { toPmtiles } = await import("../webmap/pmtiles.js");
  return { content: toPmtiles(instance, tracks), warnings: [] };
};
