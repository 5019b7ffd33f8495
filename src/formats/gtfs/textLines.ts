import { isUtf8 } from "node:buffer";
import { UncrossError } from "../../model/errors.js";
import { LINE_END } from "../csvRows.js";
import { wideEncodingOf, windows1252Decoder } from "../decodeText.js";

const MAX_LINE_BYTES = 2 ** 20;
const BLOCK_BYTES = 2 ** 16;
const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** A file's lines, a few hundred at a time. Feeds are put together from many sources, so each line has its own encoding. */
export async function* textLines(
  chunks: AsyncIterable<Buffer>,
  place: string,
  onWindows1252: () => void,
): AsyncIterable<string[]> {
  const decode = async (bytes: Buffer): Promise<string[]> => {
    if (isUtf8(bytes)) return linesOf(bytes.toString());
    onWindows1252();
    const fromWindows1252 = await windows1252Decoder();
    return linesOf(bytes.toString("latin1"))
      .map((line) => Buffer.from(line, "latin1"))
      .map((line) => (isUtf8(line) ? line.toString() : fromWindows1252(line)));
  };
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of narrowed(chunks)) {
    for (let start = 0; start < chunk.length; start += BLOCK_BYTES) {
      const bytes = Buffer.concat([rest, chunk.subarray(start, start + BLOCK_BYTES)]);
      // A carriage return at the very end may be the first half of a line end.
      const cut =
        1 + Math.max(bytes.lastIndexOf(LINE_FEED), bytes.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN));
      rest = bytes.subarray(cut);
      if (rest.length > MAX_LINE_BYTES) {
        const message = `has a row past the limit of ${MAX_LINE_BYTES} bytes`;
        throw new UncrossError("LIMIT_EXCEEDED", [{ place, message }]);
      }
      if (cut > 0) yield await decode(bytes.subarray(0, cut));
    }
  }
  if (rest.length > 0) yield await decode(rest);
}

function linesOf(text: string): string[] {
  const lines = text.split(text.includes("\r") ? LINE_END : "\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** Turns UTF-16 and UTF-32 into UTF-8, and drops the byte-order mark. */
async function* narrowed(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let wide: { write(bytes: Buffer): string } | undefined;
  let isFirst = true;
  for await (const chunk of chunks) {
    const encoding = isFirst ? wideEncodingOf(chunk) : undefined;
    if (encoding) wide = (await import("iconv-lite")).default.getDecoder(encoding);
    const hasMark = isFirst && chunk.toString("hex", 0, 3) === "efbbbf";
    isFirst = false;
    yield wide ? Buffer.from(wide.write(chunk)) : chunk.subarray(hasMark ? 3 : 0);
  }
}
