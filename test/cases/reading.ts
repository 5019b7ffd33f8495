import { join } from "node:path";
import { readInstanceFile } from "../../src/formats/readInstance.js";

export const pathOf = (name) => join(process.env.UNCROSS_CASES, name);

const readings = new Map();

/** Each file is read once with the same options, so no test may change what it gets. */
export function read(name, options = {}) {
  const key = JSON.stringify([name, options]);
  if (!readings.has(key)) readings.set(key, readInstanceFile(pathOf(name), options));
  return readings.get(key);
}
