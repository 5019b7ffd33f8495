/** Parses JSON within limits on its time and memory. */
import { MAX_NESTING, nestingError, refuseDeepNesting } from "../core/json/jsonValues.js";
import { invalidInput, quote } from "../core/model/errors.js";
import { LIMITS, refuseOver } from "../core/model/limits.js";
import { MAX_FEATURES, MAX_POINTS } from "./textLimits.js";

/** A shorter text can pass no limit but that of nesting, and its scan would take longer than parsing it. */
const SCANNED_LENGTH = 2_000_000;
/** Enough for a GIS layer at its own limit of 10,000,000 points, each a list and two numbers. */
const MAX_JSON_VALUES = 36_000_000;
/** What takes more memory than a number does is held to this share of the values. */
const SHARES = { containers: 1 / 3, items: 1 / 3, texts: 1 / 6, keys: 1 / 36 };
/** V8 keeps a key such as "34" in a list of that length, which is as large as so many empty objects. */
const CONTAINERS_PER_NUMBERED_KEY = 4;
/** As many as OpenStreetMap data may have elements. No other format has so long a list of objects. */
const MAX_OBJECTS_IN_LIST = 5_000_000;
const MAX_HASH_BITS = 24;
const FNV_PRIME = 0x01000193;

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT, ZERO, NINE] =
  Buffer.from('"\\,:[]{}09');

/** Like `JSON.parse`, but a syntax error is named with its line and column, and a text past the limits is refused. */
export async function parseJson(given: string, { isScanned = false } = {}): Promise<unknown> {
  const text = given.replace(/^\uFEFF/, "");
  isScanned ||= scanIfLong(text);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    await throwSyntaxError(text);
    throw invalidInput("The JSON is not valid.");
  }
  if (!isScanned) refuseDeepNesting(value);
  return value;
}

/** Refuses JSON that is past its own limits or its format's, and tells whether it was long enough to be looked at. */
export function scanIfLong(json: string | Buffer): boolean {
  const isLong = json.length > SCANNED_LENGTH;
  if (isLong) refuseLargeJson(json);
  return isLong;
}

/** The visitor recurses, so the text's depth is checked first. */
async function throwSyntaxError(text: string): Promise<void> {
  refuseLargeJson(text);
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  const onError: Parameters<typeof visit>[1]["onError"] = (code, offset, _length, line, column) => {
    const cause = printParseErrorCode(code).replace(/\B(?=[A-Z])/g, " ");
    const found = offset < text.length ? quote(text.slice(offset, offset + 20)) : "its end";
    const place = `line ${line + 1}, column ${column + 1}`;
    throw invalidInput(`the JSON is not valid: ${cause.toLowerCase()} at ${found}`, place);
  };
  visit(text, { onError }, { disallowComments: true });
}

/**
 * What tells a line graph from a GIS layer, and how large that is: the count of innermost lists that lie as deep as the
 * `points` of a GeoJSON line, and how often the properties of features have the keys `from` and `lines`.
 */
type Census = Record<"points" | "from" | "lines", number>;

const [PROPERTY_DEPTH, POINT_DEPTH, CENSUS_STEP] = [4, 6, 1_000_000];
const [FROM, LINES] = ["from", "lines"].map((key) =>
  Buffer.from(key).reduce((hash, byte) => Math.imul(hash ^ byte, FNV_PRIME), 1),
);

/**
 * `JSON.parse` cannot be stopped, and builds up to 60 bytes for each byte that it reads. So the bytes are scanned
 * first, for all that makes it slow or large. The scan does not validate: what is no JSON fails in the parser.
 *
 * Throws `LIMIT_EXCEEDED` as soon as the text, or its UTF-8, is past a limit. Parsing takes up to a second for
 * each 3,000,000 of `maxValues`, so a caller that must stay responsive gives a lower one.
 */
export function refuseLargeJson(json: string | Buffer, maxValues = MAX_JSON_VALUES): void {
  const bytes = typeof json === "string" ? Buffer.from(json) : json;
  const census = { points: 0, from: 0, lines: 0 };
  const [maxContainers, maxItems, maxTexts, maxKeys] = Object.values(SHARES).map((share) =>
    Math.round(share * maxValues),
  );
  const isNew = noveltyTest(bytes.length);
  // For each open level. V8 shares a key between objects only after the same keys, so it is hashed with those.
  const [keysSoFar, items, objects] = Array.from({ length: 3 }, () => new Int32Array(MAX_NESTING + 1));
  let [depth, values, containers, texts, keys, hash, textAt, rootKeyAt, opened] = [0, 1, 0, 0, 0, 0, 0, 0, 0];
  const report = (keyAt: number, isWhole: boolean) =>
    refuseLongList(bytes.toString("utf8", keyAt, bytes.indexOf(QUOTE, keyAt)), items[2], isWhole, census);

  for (let at = 0; at < bytes.length && depth >= 0; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      hash = 1;
      textAt = at + 1;
      while (++at < bytes.length && bytes[at] !== QUOTE) {
        if (bytes[at] === BACKSLASH) at++;
        hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
      }
      if (isNew(hash)) refuseOver(maxTexts, ++texts, "different texts in the JSON");
    } else if (byte === COLON) {
      keysSoFar[depth] = Math.imul(keysSoFar[depth] + 1, FNV_PRIME) ^ hash;
      if (isNew(keysSoFar[depth])) refuseOver(maxKeys, ++keys, "different keys in the JSON");
      if (bytes[textAt] >= ZERO && bytes[textAt] <= NINE) containers += CONTAINERS_PER_NUMBERED_KEY;
      if (depth === 1) rootKeyAt = textAt;
      if (depth === PROPERTY_DEPTH && (hash === FROM || hash === LINES))
        census[hash === FROM ? "from" : "lines"]++;
    } else if (byte === COMMA) {
      refuseOver(maxValues, ++values, "values in the JSON");
      refuseOver(maxItems, ++items[depth], "items of a list in the JSON");
      if (depth === 2 && items[2] % CENSUS_STEP === 1) report(rootKeyAt, false);
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (byte === OPEN_OBJECT)
        refuseOver(MAX_OBJECTS_IN_LIST, ++objects[depth], "objects of a list in the JSON");
      if ((opened = ++depth) > MAX_NESTING) throw nestingError();
      keysSoFar[depth] = objects[depth] = 0;
      items[depth] = 1;
      values++;
      refuseOver(maxContainers, ++containers, "lists and objects in the JSON");
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (byte === CLOSE_LIST && depth === opened && depth >= POINT_DEPTH) census.points++;
      if (depth === 2 && items[2] + census.points > CENSUS_STEP) report(rootKeyAt, true);
      depth--;
    }
  }
}

/** The formats' own limits on a list right under the root, as far as it has been scanned. */
function refuseLongList(key: string, length: number, isWhole: boolean, census: Census): void {
  const { points, from, lines } = census;
  if (key === "lines" || key === "stations")
    refuseOver(key === "lines" ? LIMITS.lines : LIMITS.nodes, length, key, key);
  if (key !== "features") return;
  // A line graph may have all its nodes before its first track.
  if ((from > 0 && lines > 0) || (!isWhole && points < length)) {
    refuseOver(2 * LIMITS.nodes, length, key);
    refuseOver(LIMITS.nodes, length - from - (isWhole ? 0 : 1), "nodes");
  } else {
    refuseOver(MAX_FEATURES, length, key);
    refuseOver(MAX_POINTS, points, "points");
  }
}

/** Tells whether a hash is met for the first time. It errs only towards "no", and seldom below the limits. */
function noveltyTest(byteCount: number): (hash: number) => boolean {
  const bits = Math.min(MAX_HASH_BITS, Math.ceil(Math.log2(byteCount + 2)));
  const isKnown = new Uint8Array(2 ** bits);
  return (hash) => {
    const slot = Math.imul(hash, 0x9e3779b1) >>> (32 - bits);
    if (isKnown[slot]) return false;
    isKnown[slot] = 1;
    return true;
  };
}
