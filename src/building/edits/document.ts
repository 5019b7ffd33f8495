/** The edits document, and the check of its form. Whether its names match a map is decided later. */
import { isObject } from "../../core/json/jsonValues.js";
import { parseColor } from "../../core/model/color.js";
import { quote } from "../../core/model/errors.js";
import { COMPASS_POINTS, type NamePlacing, type Stroke } from "../../core/model/instance.js";
import { numberFrom, oneOf } from "../../core/model/optionRules.js";
import { byName, byRule, expecting, listOf, name, type Reader, readForm, record, textOf } from "./form.js";

/** What lines and stations have in common. */
export interface Edit {
  label?: string;
  hidden?: boolean;
  /** The id or name of the one that takes its place. */
  mergeInto?: string;
}

export interface StationEdit extends Edit, NamePlacing {}

export interface LineEdit extends Edit, Stroke {
  /** The text of its badges. */
  badge?: string;
  /** The text beside its badge in the legend. */
  legend?: string;
}

/** Draws two stations as one interchange, or with `tied: false` apart. */
export interface TieEdit {
  between: [string, string];
  tied?: boolean;
}

/** Draws a line otherwise between two stations. */
export interface SectionEdit extends Stroke {
  line: string;
  between: [string, string];
  /** Explains the stroke in the legend. */
  legend?: string;
}

/** `left` lies left of `right` all the way between two stations, looking from the first to the second. */
export interface OrderEdit {
  between: [string, string];
  left: string;
  right: string;
}

/** Pins the end of a line to one side of its bundle, as a rider who arrives there sees it. */
export interface EndEdit {
  line: string;
  at: string;
  side: "left" | "right" | "free";
}

/** Lines and stations go by id or by name. */
export interface Edits {
  lines?: Record<string, LineEdit>;
  stations?: Record<string, StationEdit>;
  orders?: OrderEdit[];
  ends?: EndEdit[];
  ties?: TieEdit[];
  sections?: SectionEdit[];
}

const LONGEST_LABEL = 200;
const MOST_ROWS = 4;
const MOST_DASHES = 8;

function labelOf(value: unknown): string | undefined {
  const text = textOf(value)?.trim();
  return text && text.length <= LONGEST_LABEL && !/[\p{Cc}\p{Cs}]/u.test(text) ? text : undefined;
}

const label = expecting(`a name on one row, of up to ${LONGEST_LABEL} characters`, labelOf);
const isOn = expecting("true or false", (value) => (typeof value === "boolean" ? value : undefined));

const EDIT = { label, hidden: isOn, mergeInto: name };

const STATION = {
  ...EDIT,
  side: byRule(oneOf(COMPASS_POINTS)),
  rows: expecting(`a list of 1 to ${MOST_ROWS} rows of up to ${LONGEST_LABEL} characters`, (value) => {
    const rows = Array.isArray(value) && value.length <= MOST_ROWS ? value.map(labelOf) : [];
    return rows.length > 0 && !rows.includes(undefined) ? rows : undefined;
  }),
};

const [isDash, dashRange] = numberFrom(0.1, 50, "each");

const STROKE = {
  color: expecting('a colour such as "#d62728"', (value) =>
    typeof value === "string" ? parseColor(value) : undefined,
  ),
  width: byRule(numberFrom(0.1, 4, "a multiple of the usual width,")),
  dashes: expecting(
    `up to ${MOST_DASHES} lengths of dashes and gaps such as [2, 1], ${dashRange}`,
    (value) =>
      Array.isArray(value) && value.length <= MOST_DASHES && value.every(isDash) ? value : undefined,
  ),
};

const between = expecting("two different stations", (value) => {
  const [first, second] = Array.isArray(value) && value.length === 2 ? value.map(textOf) : [];
  return first !== undefined && second !== undefined && first !== second ? [first, second] : undefined;
});

const orderRecord = record({ between, left: name, right: name }, ["between", "left", "right"]);

const order: Reader = (value, place, report) => {
  const plain = orderRecord(value, place, report);
  if (isObject(plain) && plain.left !== undefined && plain.left === plain.right)
    report(place, `${quote(plain.left)} cannot lie left of itself`);
  return plain;
};

const END = {
  line: name,
  at: name,
  side: expecting('"left", "right" or "free"', (value) =>
    ["left", "right", "free"].find((side) => side === textOf(value)?.toLowerCase()),
  ),
};

export const EDIT_SECTIONS: Record<keyof Edits, Reader> = {
  lines: byName(record({ ...EDIT, ...STROKE, badge: label, legend: label })),
  stations: byName(record(STATION)),
  orders: listOf(order),
  ends: listOf(record(END, Object.keys(END))),
  ties: listOf(record({ between, tied: isOn }, ["between"])),
  sections: listOf(record({ line: name, between, ...STROKE, legend: label }, ["line", "between"])),
};

const EDITS = record(EDIT_SECTIONS);

/**
 * The document in its plain form. Throws `INVALID_INPUT` with every fault and its place.
 *
 * @example
 * import { checkEdits } from "uncross";
 * console.log(checkEdits({ lines: { U1: { color: "red" } } }).lines); // { U1: { color: "#ff0000" } }
 */
export function checkEdits(document: unknown): Edits {
  return readForm(EDITS, document, "edits") as Edits;
}
