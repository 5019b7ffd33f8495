import { basename, join } from "node:path";
import Papa from "papaparse";
import { contentOf, openZip } from "../../src/formats/archives.js";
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
  const file = zip.files.find(({ path }) => basename(path) === name);
  const content = file ? await contentOf(file) : "";
  zip.close();
  const trim = (cell) => cell.trim();
  const options = {
    header: true,
    skipEmptyLines: true,
    delimiter: ",",
    transformHeader: trim,
    transform: trim,
  };
  return Papa.parse(content.toString(), options).data;
}
