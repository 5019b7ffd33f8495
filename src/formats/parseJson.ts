import { refuseDeepNesting } from "../core/json/jsonValues.js";
import { invalidInput, quote } from "../core/model/errors.js";
import { LIMITS, refuseOver } from "../core/model/limits.js";
import { type Census, refuseLargeJson } from "./jsonLimits.js";
import { MAX_FEATURES, MAX_POINTS } from "./textLimits.js";

/** A shorter text can pass no limit but that of nesting, and its scan would take longer than parsing it. */
const SCANNED_LENGTH = 2_000_000;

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
  if (isLong) refuseLargeJson(json, undefined, refuseLongList);
  return isLong;
}

function refuseLongList({ key, length, isWhole, points, keys }: Census): void {
  if (key === "lines" || key === "stations")
    refuseOver(key === "lines" ? LIMITS.lines : LIMITS.nodes, length, key, key);
  if (key !== "features") return;
  // A line graph may have all its nodes before its first track.
  if ((keys.from > 0 && keys.lines > 0) || (!isWhole && points < length)) {
    refuseOver(2 * LIMITS.nodes, length, key);
    refuseOver(LIMITS.nodes, length - keys.from - (isWhole ? 0 : 1), "nodes");
  } else {
    refuseOver(MAX_FEATURES, length, key);
    refuseOver(MAX_POINTS, points, "points");
  }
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
