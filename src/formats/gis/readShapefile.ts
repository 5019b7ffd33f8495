import { parseShp } from "shpjs";
import { quote, UncrossError } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { allFiles } from "../archives.js";
import { isEncoding } from "../decodeText.js";
import { MAX_FEATURES, MAX_POINTS, MAX_TEXT_BYTES } from "../textLimits.js";
import type { Read } from "../reading.js";
import { contentOf, refuseAbove, type StoredFile } from "../zip.js";
import { shapesOf } from "./readGeoJson.js";
import { damaged, readDbf } from "./dbf.js";
import { featureOf, type Layer, layerOf, propertiesOf } from "./layers.js";
import { toDegreesFrom } from "./projections.js";
import { readLayers } from "./readLayers.js";

const SHP = { headerBytes: 100, lengthAt: 24, typeAt: 32, recordHeaderBytes: 8 };
/**
 * For points, lines and groups of points: where a record has its count of points. With heights or measures, 10 or 20
 * is added to the type.
 */
const POINT_COUNT_AT = new Map([
  [1, undefined],
  [3, 48],
  [8, 44],
]);

export const read: Read = async ({ files, archives }, options) => {
  const beside = allFiles(archives).filter(({ path }) => /\.(dbf|prj|cpg)$/i.test(path));
  refuseAbove(MAX_TEXT_BYTES, [...files, ...beside], "The GIS data");
  const layers: Layer[] = [];
  for (const shp of files) {
    options.signal?.throwIfAborted();
    layers.push(await shapefileLayer(shp, beside, options.encoding));
  }
  return readLayers(layers, options);
};

/** The layer of one .shp, with the files of the same name among `files`. */
async function shapefileLayer(shp: StoredFile, files: StoredFile[], encoding?: string): Promise<Layer> {
  const stem = shp.path.slice(0, -".shp".length);
  const layerName = `The layer ${quote(stem)}`;
  const [dbf, prj, cpg] = await Promise.all(
    ["dbf", "prj", "cpg"].map(async (ending) => {
      const file = files.find(({ path }) => path.toLowerCase() === `${stem}.${ending}`.toLowerCase());
      return file && contentOf(file);
    }),
  );
  const bytes = await contentOf(shp);
  if (bytes.length < SHP.headerBytes || 2 * bytes.readInt32BE(SHP.lengthAt) > bytes.length)
    throw damaged(shp.path);
  if (!POINT_COUNT_AT.has(bytes.readInt32LE(SHP.typeAt) % 10))
    return { features: [], warnings: [`${layerName} has neither lines nor points, and was left out.`] };
  let shapes: unknown[];
  try {
    refuseLargeLayer(bytes, shp.path);
    shapes = parseShp(bytes);
  } catch (error) {
    throw error instanceof UncrossError ? error : damaged(shp.path);
  }
  const warnings = dbf ? [] : [`${layerName} has no .dbf, and so no names.`];
  const rows = dbf && (await readDbf(dbf, `${stem}.dbf`, encoding ?? (await encodingIn(cpg))));
  const features = shapes.flatMap((shape, index) => {
    const properties = rows ? rows.at(index) : propertiesOf([]);
    return properties ? featureOf(`${shp.path}, record ${index + 1}`, properties, shapesOf(shape)) : [];
  });
  const layer = layerOf(features, prj && toDegreesFrom(prj.toString().trim(), warnings), warnings);
  return { ...layer, name: stem.replace(/.*\//, "") };
}

/** By the heads of the records alone, since shpjs builds all shapes at once. */
function refuseLargeLayer(shp: Buffer, place: string): void {
  let [records, points] = [0, 0];
  const end = 2 * shp.readInt32BE(SHP.lengthAt) - SHP.recordHeaderBytes;
  for (let at = SHP.headerBytes; at < end; at += SHP.recordHeaderBytes + 2 * shp.readUInt32BE(at + 4)) {
    const countAt = POINT_COUNT_AT.get(shp.readInt32LE(at + SHP.recordHeaderBytes) % 10);
    refuseOver(MAX_FEATURES, ++records, "features", place);
    refuseOver(MAX_POINTS, (points += countAt ? shp.readUInt32LE(at + countAt) : 1), "points", place);
  }
}

/** A .cpg says "UTF-8", "1251", "ANSI 1251" or "88591". */
async function encodingIn(cpg: Buffer | undefined): Promise<string | undefined> {
  const name = cpg
    ?.toString()
    .trim()
    .replace(/^(ANSI|OEM) /i, "")
    .replace(/^8859/, "iso-8859-")
    .replace(/^65001$/, "utf-8");
  return name && (await isEncoding(name)) ? name : undefined;
}
