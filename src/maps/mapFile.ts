/** A map document as the text of a file. */
import { isObject } from "../core/json/jsonValues.js";
import { invalidInput, quote } from "../core/model/errors.js";
import { refuseOver } from "../core/model/limits.js";
import { parseJson } from "../formats/parseJson.js";
import { checkMap, type MapDocument } from "./document.js";

export const MOST_MAP_BYTES = 32 * 2 ** 20;

/**
 * Reads the text of a map file. Throws `INVALID_INPUT` or `LIMIT_EXCEEDED`, with the place of each fault.
 *
 * @example
 * import { parseMap } from "uncross";
 * console.log(await parseMap('{ "positions": { "Harbour": [12, -4] } }'));
 */
export async function parseMap(text: string): Promise<MapDocument> {
  refuseOver(MOST_MAP_BYTES, Buffer.byteLength(text), "bytes", "map");
  const document = await parseJson(text);
  await refuseRepeatedKeys(text);
  return checkMap(document);
}

/** `JSON.parse` keeps the last of them, so saving the map would lose the others. */
async function refuseRepeatedKeys(text: string): Promise<void> {
  const { visit } = await import("jsonc-parser");
  const open: Set<string>[] = [];
  visit(text, {
    onObjectBegin: () => void open.push(new Set()),
    onObjectEnd: () => void open.pop(),
    onObjectProperty(key, _offset, _length, line, column) {
      const keys = open[open.length - 1];
      const place = `line ${line + 1}, column ${column + 1}`;
      if (keys.has(key)) throw invalidInput(`${quote(key)} is given twice; join the two`, place);
      keys.add(key);
    },
  });
}

/**
 * The text of a map file, laid out for people to edit: a row for each option, line, station and track.
 *
 * @example
 * import { formatMap } from "uncross";
 * console.log(formatMap({ positions: { Harbour: [12, -4], Market: [13, -4] } }));
 */
export function formatMap(document: MapDocument): string {
  return `${inRows(JSON.parse(JSON.stringify(document)), 2, "")}\n`;
}

const inOneRow = (value: unknown): string =>
  JSON.stringify(value, null, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, "")
    .replace(/\n */g, " ");

function inRows(value: unknown, levels: number, indent: string): string {
  const members = isObject(value) || Array.isArray(value) ? Object.entries(value) : [];
  if (levels === 0 || members.length === 0) return inOneRow(value);
  const rows = members.map(([key, member]) => {
    const isKeptOrder = key === "tracks" && Array.isArray(member) && isObject(member[0]);
    const text = inRows(member, isKeptOrder ? 1 : levels - 1, `${indent}  `);
    return `${indent}  ${isObject(value) ? `${JSON.stringify(key)}: ` : ""}${text}`;
  });
  const [open, close] = isObject(value) ? "{}" : "[]";
  return `${open}\n${rows.join(",\n")}\n${indent}${close}`;
}
