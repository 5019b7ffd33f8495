// Parsed, a large JSON file takes ten times its size. So the objects in its top-level lists are parsed one by one.
import { isUtf8 } from "node:buffer";
import { decodeText } from "../../formats/decodeText.js";
import { parseJson, refuseLargeJson } from "../../formats/parseJson.js";

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');
const PIECE_DEPTH = 3;

/** Where an object stands in the file. */
interface Piece {
  start: number;
  end: number;
}

/** `outline` is the file with a stand-in for each such object, which `open` turns into the object. */
export async function parseInPieces(given: Buffer) {
  const bytes = isUtf8(given) && !given.includes(0) ? given : Buffer.from(await decodeText(given));
  refuseLargeJson(bytes);
  const parts: string[] = [];
  let [depth, start, end] = [0, 0, 0];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      while (++at < bytes.length && bytes[at] !== QUOTE) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++depth === PIECE_DEPTH) start = at;
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (depth-- !== PIECE_DEPTH) continue;
      parts.push(bytes.toString("utf8", end, start), JSON.stringify({ start, end: at + 1 } satisfies Piece));
      end = at + 1;
    }
  }
  // Only the whole text gives a syntax error its line and column.
  const parse = (text: string) =>
    parseJson(text, { isScanned: true }).catch(async (error: unknown) => {
      await parseJson(bytes.toString());
      throw error;
    });
  const isPiece = (item: unknown): item is Piece => typeof item === "object" && item !== null;
  return {
    outline: await parse(parts.join("") + bytes.toString("utf8", end)),
    open: async (item: unknown) =>
      isPiece(item) ? await parse(bytes.toString("utf8", item.start, item.end)) : item,
  };
}
