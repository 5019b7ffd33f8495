/** A shapefile's layers: the shapes of each .shp, with the attributes of its .dbf. */
import { isUtf8 } from "node:buffer";
import { parseShp } from "shpjs";
import { invalidInput, quote, UncrossError } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { allFiles, contentOf, refuseAbove, type StoredFile } from "../archives.js";
import { decoderOf, encodingError, isEncoding } from "../decodeText.js";
import type { Read } from "../reading.js";
import { MAX_FEATURES, MAX_POINTS, MAX_TEXT_BYTES } from "../textLimits.js";
import { featureOf, type Layer, layerOf, shapesOf } from "./layers.js";
import { readLayers } from "./readLayers.js";

const SHP = { headerBytes: 100, lengthAt: 24, typeAt: 32, recordHeaderBytes: 8 };
/**
 * For points, lines and groups of points: where a record has its count of points. With heights or measures, 10 or 20
 * is added to the type.
 */
const POINT_COUNT_AT: Record<number, number | undefined> = { 1: undefined, 3: 48, 8: 44 };
const HEADER = { bytes: 32, countAt: 4, startAt: 8, rowBytesAt: 10, languageAt: 29 };
const FIELD = { bytes: 32, typeAt: 11, widthAt: 16, endOfAll: 0x0d };
const DELETED = 0x2a;

/**
 * The code page for each "language driver" of a .dbf header. The commonest, 0x57, is left out: it says only
 * "the code page of the machine that wrote this", and is found on Cyrillic and Japanese files too.
 */
// prettier-ignore
const CODE_PAGES: Record<number, number | undefined> = {
  0x01: 437, 0x02: 850, 0x03: 1252, 0x13: 932, 0x26: 866, 0x4d: 936, 0x4e: 949, 0x4f: 950, 0x50: 874, 0x58: 1252,
  0x59: 1252, 0x64: 852, 0x65: 866, 0x66: 865, 0x67: 861, 0x6a: 737, 0x6b: 857, 0x78: 950, 0x79: 949, 0x7a: 936,
  0x7b: 932, 0x7c: 874, 0x7d: 1255, 0x7e: 1256, 0xc8: 1250, 0xc9: 1251, 0xca: 1254, 0xcb: 1253, 0xcc: 1257,
};

const MAX_MISFITS = 5;
const MAX_ATTRIBUTES = 20_000_000;
const NO_BYTES = Buffer.alloc(0);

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
  const fileAt = (wanted: string) => files.find(({ path }) => path.toLowerCase() === wanted.toLowerCase());
  const beside = ["dbf", "prj", "cpg"].map((ending) => fileAt(`${stem}.${ending}`));
  const [dbf, prj, cpg] = await Promise.all(beside.map(async (file) => file && contentOf(file)));
  const bytes = await contentOf(shp);
  if (bytes.length < SHP.headerBytes || 2 * bytes.readInt32BE(SHP.lengthAt) > bytes.length)
    throw damaged(shp.path);
  if (!Object.hasOwn(POINT_COUNT_AT, bytes.readInt32LE(SHP.typeAt) % 10))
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
    const properties = rows ? rows.at(index) : [];
    return properties ? featureOf(`${shp.path}, record ${index + 1}`, properties, shapesOf(shape)) : [];
  });
  const layer = await layerOf(features, prj?.toString().trim(), warnings);
  return { ...layer, name: stem.replace(/.*\//, "") };
}

/** By the heads of the records alone, since shpjs builds all shapes at once. */
function refuseLargeLayer(shp: Buffer, place: string): void {
  let [records, points] = [0, 0];
  const end = 2 * shp.readInt32BE(SHP.lengthAt) - SHP.recordHeaderBytes;
  for (let at = SHP.headerBytes; at < end; at += SHP.recordHeaderBytes + 2 * shp.readUInt32BE(at + 4)) {
    const countAt = POINT_COUNT_AT[shp.readInt32LE(at + SHP.recordHeaderBytes) % 10];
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

const damaged = (place: string): Error => invalidInput("the file is damaged or incomplete", place);

/**
 * The attribute table of a shapefile. shpjs would trust the stated count of records, and let bad bytes pass.
 *
 * The attributes of each record; undefined for one that is deleted.
 */
async function readDbf(bytes: Buffer, place: string, stated?: string) {
  if (bytes.length < HEADER.bytes) throw damaged(place);
  const count = bytes.readUInt32LE(HEADER.countAt);
  const [start, rowBytes] = [HEADER.startAt, HEADER.rowBytesAt].map((at) => bytes.readUInt16LE(at));
  const body = bytes.subarray(start, start + count * rowBytes);
  const fields = fieldsIn(bytes.subarray(HEADER.bytes, start));
  const fitsRow = fields.every(({ from, to }) => from < to && to <= rowBytes);
  if (rowBytes === 0 || start + count * rowBytes > bytes.length || !fitsRow) throw damaged(place);
  refuseOver(MAX_FEATURES, count, "features", place);
  refuseOver(MAX_ATTRIBUTES, count * fields.length, "attributes", place);

  const codePage = CODE_PAGES[bytes[HEADER.languageAt]];
  const encoding = stated ?? (codePage && !isUtf8(body) ? `cp${codePage}` : undefined);
  const decodeBytes = await decoderOf(encoding);
  const misfits: Buffer[] = [];
  let firstMisfit: string | undefined;
  const decode = (field: Buffer, where: string) => {
    const text = field.includes(0) ? field.subarray(0, field.indexOf(0)) : field;
    // A field cuts its text even in the middle of a character. Only a known encoding tells that from a wrong one.
    const decoded = decodeBytes(text, { stream: encoding !== undefined });
    if (encoding) decodeBytes(NO_BYTES);
    if (decoded === undefined) firstMisfit ??= where;
    if (decoded === undefined && misfits.length < MAX_MISFITS) misfits.push(text);
    return decoded ?? "";
  };

  const keys = fields.map(({ name }) => decode(name, "header"));
  const records = Array.from({ length: count }, (_, index) => {
    const [row, where] = [body.subarray(index * rowBytes), `record ${index + 1}`];
    if (row[0] === DELETED) return undefined;
    return fields.map(({ from, to, isNumber }, at): [string, string] => {
      const text = decode(row.subarray(from, to), where);
      return [keys[at], isNumber ? (/\d/.test(text) ? String(Number(text)) : "") : text];
    });
  });
  if (firstMisfit) throw encodingError(`${place}, ${firstMisfit}`, encoding, misfits);
  return records;
}

/** Each with its place in a row, whose first byte says whether it is deleted. */
function fieldsIn(header: Buffer) {
  const fields = [];
  let from = 1;
  for (let at = 0; at + FIELD.bytes <= header.length && header[at] !== FIELD.endOfAll; at += FIELD.bytes) {
    const field = header.subarray(at);
    const isNumber = "NF".includes(String.fromCharCode(field[FIELD.typeAt]));
    const to = from + field[FIELD.widthAt];
    fields.push({ name: field.subarray(0, FIELD.typeAt), isNumber, from, to });
    from = to;
  }
  return fields;
}
