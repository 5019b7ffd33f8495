import { isUtf8 } from "node:buffer";
import { UncrossError } from "../model/errors.js";

const SAMPLE_BYTES = 1024;

/** The UTF-16 or UTF-32 in which a text starts, by its mark or by the zero bytes of its ASCII characters. */
export function wideEncodingOf(start: Buffer): "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be" | undefined {
  const mark = start.toString("hex", 0, 4);
  if (mark === "fffe0000") return "utf-32le";
  if (mark === "0000feff") return "utf-32be";
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  const sample = start.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  if (Math.abs(even - odd) <= sample.length / 20) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Node's own decoder reads this code page as Latin-1, and so loses €, – and the curly quotes. */
export async function windows1252Decoder(): Promise<(bytes: Buffer) => string> {
  const { default: iconv } = await import("iconv-lite");
  return (bytes) => iconv.decode(bytes, "windows-1252");
}

export const notUtf8Warning = (what: string): string =>
  `${what} is not UTF-8 and was read as Windows-1252. If names look wrong, save it as UTF-8.`;

/** The text of a file, without its byte-order mark. */
export async function decodeText(content: Buffer | string, warnings: string[]): Promise<string> {
  const text = typeof content === "string" ? content : await decodeBytes(content, warnings);
  return text.replace(/^\uFEFF+/, "");
}

async function decodeBytes(bytes: Buffer, warnings: string[]): Promise<string> {
  const wide = wideEncodingOf(bytes);
  if (wide) return (await import("iconv-lite")).default.decode(bytes, wide);
  if (isUtf8(bytes)) return bytes.toString();
  if (bytes.includes(0)) {
    throw new UncrossError("INVALID_INPUT", "The input is neither text, a zip nor an xlsx workbook.");
  }
  refuseMixedEncodings(bytes);
  refuseOtherCodePages(bytes);
  warnings.push(notUtf8Warning("The file"));
  return (await windows1252Decoder())(bytes);
}

/** Read as Windows-1252, a UTF-8 file with one bad byte would have all its other accents garbled. */
function refuseMixedEncodings(bytes: Buffer): void {
  const text = bytes.toString();
  const valid = text.match(/[^\0-\x7f\uFFFD]/g)?.length ?? 0;
  const broken = text.match(/\uFFFD/g)?.length ?? 0;
  if (valid < broken && !text.startsWith("\uFEFF")) return;
  const message = "this is not UTF-8, though other parts of the file are. Save the whole file as UTF-8.";
  throw new UncrossError("INVALID_INPUT", [{ place: lineAt(text, text.indexOf("\uFFFD")), message }]);
}

/** Bytes that Windows-1252 lacks, or whole words of accented letters: Cyrillic, Greek or an Asian script. */
function refuseOtherCodePages(bytes: Buffer): void {
  const text = bytes.toString("latin1");
  const at = text.search(/[\x81\x8d\x8f\x90\x9d]|\x83.\x83|([\xa1-\xff])(?!\1\1)[\xa1-\xff]{3}/);
  if (at < 0) return;
  const message = "this is neither UTF-8, UTF-16 nor Windows-1252. Save the file as UTF-8.";
  throw new UncrossError("INVALID_INPUT", [{ place: lineAt(text, at), message }]);
}

const lineAt = (text: string, at: number): string => `line ${text.slice(0, at).split(/\r\n?|\n/).length}`;
