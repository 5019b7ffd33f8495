/**
 * Bytes to text, with nothing guessed: the same bytes are "Plzeň" in one code page and "Plzeò" in the next.
 * A byte-order mark counts first, then what the user says, then UTF-8, then what the format declares. That comes
 * last because editors change a file's encoding and leave its declaration, and other text is hardly ever valid UTF-8.
 */
import { constants, isUtf8 } from "node:buffer";
import { UncrossError } from "../core/model/errors.js";
import { refuseOver } from "../core/model/limits.js";

type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

const BYTE_ORDER_MARKS = Object.entries({
  fffe0000: "utf-32le",
  "0000feff": "utf-32be",
  efbbbf: "utf-8",
  fffe: "utf-16le",
  feff: "utf-16be",
});
const START_BYTES = 200;
const SHOWN = { lines: 5, bytes: 200, bytesBefore: 60, withinLines: 1000 };

/** iconv-lite also knows ways to write bytes as text, which are not encodings of a text. */
export async function isEncoding(name: string): Promise<boolean> {
  const { default: iconv } = await import("iconv-lite");
  return /^(?!hex|base64|constructor)[a-z\d]/i.test(name) && iconv.encodingExists(name);
}

/** Gives undefined for bytes that do not fit. With `stream`, an unfinished last character waits for the next call. */
type Decode = (bytes: Buffer, options?: { stream: boolean }) => string | undefined;

export async function decoderOf(encoding = "utf-8"): Promise<Decode> {
  // Only Unicode can hold U+FFFD itself, so only there is it no sign of a misfit.
  if (/^utf-?8$|^utf-16[bl]e$/i.test(encoding)) {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (bytes, options) => {
      try {
        return decoder.decode(bytes, options);
      } catch {
        return undefined;
      }
    };
  }
  // Node's own decoder reads Windows-1252 as Latin-1, and lacks UTF-32 and the code pages of DOS.
  const decoder = (await import("iconv-lite")).default.getDecoder(encoding);
  return (bytes, options) => {
    const text = decoder.write(bytes) + (options?.stream ? "" : (decoder.end() ?? ""));
    return text.includes("\uFFFD") ? undefined : text;
  };
}

/** `otherwise` is for a file that comes with another, whose encoding it may share. The text has no byte-order mark. */
export async function decodeText(bytes: Buffer, stated?: string, otherwise?: string): Promise<string> {
  refuseOver(constants.MAX_STRING_LENGTH, bytes.length, "bytes of text");
  const encoding =
    encodingByStart(bytes, stated, "") ??
    (isUtf8(bytes) ? undefined : (otherwise ?? (await declaredInXml(bytes))));
  const text = (await decoderOf(encoding))(bytes);
  if (text === undefined) throw await misfitIn([bytes], encoding, "");
  return text.replace(/^\uFEFF+/, "");
}

/** As `decodeText`, piece by piece. `chunks` is called once more if a fault has to be found. */
export async function* decodeChunks(chunks: () => Chunks, file: string, stated?: string) {
  let encoding: string | undefined;
  let decode: Decode | undefined;
  for await (const chunk of chunks()) {
    decode ??= await decoderOf((encoding = encodingByStart(chunk, stated, file)));
    const text = decode(chunk, { stream: true });
    if (text === undefined) throw await misfitIn(chunks(), encoding, file);
    yield text;
  }
  if (decode && decode(Buffer.alloc(0)) === undefined) throw await misfitIn(chunks(), encoding, file);
}

function encodingByStart(bytes: Buffer, stated: string | undefined, file: string): string | undefined {
  const start = bytes.subarray(0, START_BYTES);
  const encoding = BYTE_ORDER_MARKS.find(([mark]) => start.toString("hex").startsWith(mark))?.[1] ?? stated;
  // Zero bytes are valid UTF-8, so binary files and UTF-16 would pass as that. One may be a slip.
  if (encoding !== undefined || start.indexOf(0) === start.lastIndexOf(0)) return encoding;
  const message =
    "this is neither text, a zip nor an xlsx workbook. For UTF-16 without a byte-order mark, give --encoding utf-16le or utf-16be.";
  throw new UncrossError("INVALID_INPUT", [
    { place: placeOf(file, "line 1"), message, undecodedLines: [start.toString("base64")] },
  ]);
}

async function declaredInXml(bytes: Buffer): Promise<string | undefined> {
  const start = bytes.toString("latin1", 0, START_BYTES);
  const name = /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(start)?.[1];
  return name && (await isEncoding(name)) ? name : undefined;
}

const placeOf = (file: string, line: string) => [file, line].filter(Boolean).join(", ");

/** Finds the first lines that do not fit. Line ends are the same bytes in every encoding but UTF-16 and UTF-32. */
async function misfitIn(chunks: Chunks, encoding: string | undefined, file: string): Promise<UncrossError> {
  const decode = await decoderOf(encoding);
  if (decode(Buffer.from("\n")) !== "\n") return encodingError(file, encoding, []);
  const { createInterface } = await import("node:readline");
  const { Readable } = await import("node:stream");
  const input = Readable.from(chunks, { objectMode: false, encoding: "latin1" });
  const lines: Buffer[] = [];
  let [number, first] = [0, Infinity];
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    if (++number > first + SHOWN.withinLines || lines.length === SHOWN.lines) break;
    const bytes = /[\x80-\xff]/.test(line) && Buffer.from(line, "latin1");
    if (!bytes || decode(bytes) !== undefined) continue;
    lines.push(bytes);
    first = Math.min(first, number);
  }
  input.destroy();
  return encodingError(placeOf(file, `line ${first}`), encoding, lines);
}

/** `lines` do not fit. They go with the error, so that a user can be shown how they read in other encodings. */
export function encodingError(place: string, encoding: string | undefined, lines: Buffer[]): UncrossError {
  const message =
    `this is not ${encoding ?? "UTF-8"}. Save the file as UTF-8, or name its encoding with --encoding, such as ` +
    "windows-1252 (Western Europe), windows-1250 (Central Europe), windows-1251 (Cyrillic), shift_jis or gbk.";
  const undecodedLines = lines.slice(0, SHOWN.lines).map((line) => excerptOf(line).toString("base64"));
  return new UncrossError("INVALID_INPUT", [{ place, message, undecodedLines }]);
}

/** A whole JSON file may be one line. It is cut only at ASCII signs, which are never part of a longer character. */
function excerptOf(line: Buffer): Buffer {
  if (line.length <= SHOWN.bytes) return line;
  const start = Math.max(0, line.findIndex((byte) => byte > 0x7f) - SHOWN.bytesBefore);
  const excerpt = line.subarray(start, start + SHOWN.bytes);
  return excerpt.subarray(0, 1 + excerpt.findLastIndex((byte) => byte < 0x30) || undefined);
}
