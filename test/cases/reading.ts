import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { contentOf, openZip } from "../../src/formats/zip.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";

export const pathOf = (name) => join(process.env.UNCROSS_CASES, name);

const readings = new Map();

/** Each file is read once with the same options, so no test may change what it gets. */
export function read(name, options = {}) {
  const key = JSON.stringify([name, options]);
  if (!readings.has(key)) readings.set(key, readInstanceFile(pathOf(name), options));
  return readings.get(key);
}

export async function rowsOf(feed, name) {
  const zip = await openZip(pathOf(feed), Infinity);
  const content = await contentOf(zip.files.find(({ path }) => path.endsWith(name)));
  zip.close();
  return parse(content, { columns: true, bom: true, trim: true, relax_column_count: true });
}
