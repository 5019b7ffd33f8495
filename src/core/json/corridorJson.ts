import { withoutNulls } from "../model/collections.js";
import { parseColor } from "../model/color.js";
import { type Fault, invalidInput, quote, type Report, reportTo, throwIfAny } from "../model/errors.js";
import type { Corridor, CorridorLine, Line, Pins, Wish } from "../model/instance.js";
import { LIMITS, refuseOver } from "../model/limits.js";
import { instanceFaults } from "../model/validateInstance.js";
import { isBlank, isObject, itemsOf, type JsonObject, refuseDeepNesting, textOf } from "./jsonValues.js";
import { Notes } from "./notes.js";
import { readLineStyle, readSide, readWishes } from "./sharedFields.js";

export interface CorridorJson {
  name?: string;
  /** A count, or the names from left to right. */
  stations: number | string[];
  /** `from`, `to` and `skips` are 1-based positions or station names. */
  lines: (Line & Pins & { from: number | string; to: number | string; skips?: (number | string)[] })[];
  wishes?: Wish<number | string>[];
}

const SIDE_WORDS = { TOP: "TOP", BOTTOM: "BOTTOM" };
const CORRIDOR_KEYS = new Set(["name", "stations", "lines", "wishes"]);
const LINE_KEYS = new Set("id from to label color colour width dashes fromside toside skips".split(" "));

/**
 * Throws `INVALID_INPUT` with every fault.
 *
 * @example
 * import { corridorFromJson } from "uncross";
 * const corridor = corridorFromJson({ stations: 3, lines: [{ id: "A", from: 1, to: 3 }] });
 * console.log(corridor.stations);
 */
export function corridorFromJson(value: unknown): Corridor {
  refuseDeepNesting(value);
  return read({ json: value }).source;
}

export function read({ json: value }: { json: unknown }): { source: Corridor; warnings: string[] } {
  if (!isObject(value)) throw invalidInput('expected an object with "stations" and "lines"');
  const faults: Fault[] = [];
  const [report, notes] = [reportTo(faults), new Notes()];
  const { name, stations: givenStations, lines: givenLines, wishes: givenWishes } = withPlainKeys(value);
  const stations = readStations(givenStations, report);
  if (!Array.isArray(givenLines)) report("lines", `expected a list of lines, found ${quote(givenLines)}`);
  const entries: unknown[] = Array.isArray(givenLines) ? givenLines : [];
  refuseOver(LIMITS.lines, entries.length, "lines", "lines");
  const findStation = stationFinder(stations, report);
  const lines = entries.map((entry, index) => readLine(entry, `lines[${index}]`, findStation, report, notes));
  const corridor = withoutNulls<Corridor>({
    kind: "corridor",
    name: textOf(name),
    stations,
    lines,
    wishes: readWishes(givenWishes, findStation, report),
    otherKeys: otherKeysOf(value, CORRIDOR_KEYS),
  });

  // Of two faults in one place, the reader's is the cause; and without stations no position can be judged.
  const reported = new Set(faults.map(({ place }) => place));
  const isNew = ({ place }: Fault) =>
    !reported.has(place) &&
    !reported.has(place.replace(/\.\w+$/, "")) &&
    !(stations.length === 0 && /\.(from|to)$/.test(place));
  const lineOf = ({ place }: Fault) => Number(/^lines\[(\d+)/.exec(place)?.[1] ?? -1);
  throwIfAny([...faults, ...instanceFaults(corridor).filter(isNew)].sort((a, b) => lineOf(a) - lineOf(b)));
  return { source: corridor, warnings: notes.all() };
}

export function corridorToJson({ name, stations, lines, wishes, otherKeys }: Corridor): CorridorJson {
  const numbered = stations.every((station, index) => station === String(index + 1));
  return {
    ...withoutNulls({ name }),
    ...otherKeys,
    stations: numbered ? stations.length : stations,
    lines: lines.map((line) => {
      // What only pictures show is kept by a map file.
      const { otherKeys: ofLine, ownLabel, badge, legend, sections, ...known } = line;
      return { ...known, ...ofLine };
    }),
    ...withoutNulls({ wishes }),
  };
}

const plainKeyOf = (key: string) => key.toLowerCase().replace(/[\s_-]/g, "");

/** The members of `object` whose plain keys are not `known`, with their keys as they were typed. */
function otherKeysOf(object: JsonObject, known: Set<string>): JsonObject | undefined {
  const others = Object.keys(object).filter((key) => !known.has(key) && !known.has(plainKeyOf(key)));
  return others.length > 0 ? Object.fromEntries(others.map((key) => [key, object[key]])) : undefined;
}

/** Keys in any letter case and spacing, as people type them. The usual spelling wins. */
function withPlainKeys(object: JsonObject): JsonObject {
  if (Object.keys(object).every((key) => /^[a-z]+$/.test(key))) return object;
  const plain = Object.create(null) as JsonObject;
  for (const key of Object.keys(object)) {
    const usual = /^([a-z]+|fromSide|toSide)$/.test(key);
    const plainKey = plainKeyOf(key);
    if (usual || !(plainKey in plain)) plain[plainKey] = object[key];
  }
  return plain;
}

function readStations(value: unknown, report: Report): string[] {
  const count = Array.isArray(value) ? value.length : wholeNumber(value);
  if (count === undefined || count < 0) {
    report("stations", `expected a count or a list of names, found ${quote(value)}`);
    return [];
  }
  refuseOver(LIMITS.nodes, count, "stations", "stations");
  if (!Array.isArray(value)) return Array.from({ length: count }, (_, index) => String(index + 1));
  return value.map((name, index) => {
    if (textOf(name) === undefined) report(`stations[${index}]`, `expected a name, found ${quote(name)}`);
    return textOf(name) ?? "";
  });
}

function wholeNumber(value: unknown): number | undefined {
  const number = typeof value === "string" && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
  return typeof number === "number" && Number.isInteger(number) ? number : undefined;
}

type StationFinder = (value: unknown, place: string) => number;

function stationFinder(stations: string[], report: Report): StationFinder {
  const AMBIGUOUS = -1;
  const tidy = (name: string) => name.trim().normalize();
  let positions: Map<string, number> | undefined;
  const positionOfName = (name: string) => {
    positions ??= stations
      .map(tidy)
      .reduce((map, key, at) => map.set(key, map.has(key) ? AMBIGUOUS : at + 1), new Map<string, number>());
    return positions.get(tidy(name));
  };
  return (value, place) => {
    // The fault is then in the list of stations, and has been reported.
    if (stations.length === 0) return NaN;
    const named = typeof value === "string" ? positionOfName(value) : undefined;
    const position = named ?? wholeNumber(value);
    if (position !== undefined && position >= 1 && position <= stations.length) return position;
    if (named === AMBIGUOUS) report(place, `several stations are called ${quote(value)}: give a position`);
    else if (typeof value === "string" && position === undefined)
      report(place, `there is no station ${quote(value)}`);
    else report(place, `expected a station from 1 to ${stations.length}, found ${quote(value)}`);
    return NaN;
  };
}

function readLine(
  entry: unknown,
  place: string,
  findStation: StationFinder,
  report: Report,
  notes: Notes,
): CorridorLine {
  if (!isObject(entry)) {
    report(place, `expected an object with "id", "from" and "to", found ${quote(entry)}`);
    return { id: "", from: NaN, to: NaN };
  }
  const fields = withPlainKeys(entry);
  const line: CorridorLine = {
    id: textOf(fields.id) ?? "",
    from: findStation(fields.from, `${place}.from`),
    to: findStation(fields.to, `${place}.to`),
  };
  // The commonest line of all, of which there may be a million.
  if (line.id && line.from < line.to && Object.keys(entry).length === 3) return line;
  const { label, color, colour, fromside, toside, skips } = fields;
  const style = readLineStyle(fields, (message) => notes.add("style", `${place}: ${message}.`));
  Object.assign(line, style);
  if (textOf(label)) line.label = textOf(label);
  const paint = color ?? colour;
  // A colour that cannot be read is passed on as it is, for the validator to name.
  if (!isBlank(paint)) line.color = parseColor(textOf(paint) ?? "") ?? textOf(paint) ?? quote(paint);
  const fromSide = readSide(fromside, SIDE_WORDS, (message) => report(`${place}.fromSide`, message));
  const toSide = readSide(toside, SIDE_WORDS, (message) => report(`${place}.toSide`, message));
  const reversed = line.from > line.to;
  if (reversed) [line.from, line.to] = [line.to, line.from];
  if (fromSide) line[reversed ? "toSide" : "fromSide"] = fromSide;
  if (toSide) line[reversed ? "fromSide" : "toSide"] = toSide;
  const skipped = itemsOf(skips).map((station) => findStation(station, `${place}.skips`));
  if (skipped.length > 0) line.skips = [...new Set(skipped)].sort((a, b) => a - b);
  const otherKeys = otherKeysOf(entry, LINE_KEYS);
  if (otherKeys) line.otherKeys = otherKeys;
  return line;
}
