/** The parts from which the form of a document is declared. They read JSON as people write it. */
import { isObject, refuseDeepNesting } from "../../core/json/jsonValues.js";
import { type Fault, quote, type Report, reportTo, throwIfAny } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import type { OptionRule } from "../../core/model/optionRules.js";
import { suggestion } from "./names.js";

const MOST_ENTRIES = 20_000;

/** Gives the value in its plain form, or reports why it has none. */
export type Reader = (value: unknown, place: string, report: Report) => unknown;

/** Throws `INVALID_INPUT` with every fault and its place. */
export function readForm(read: Reader, document: unknown, place: string): unknown {
  const faults: Fault[] = [];
  const plain = read(document, place, reportTo(faults));
  throwIfAny(faults);
  return plain;
}

/** A list or an object may be nested too deeply to quote. */
function describe(value: unknown): string {
  if (isObject(value)) return "an object";
  const isNested = Array.isArray(value) && value.some((item) => typeof item === "object" && item !== null);
  return isNested ? "a nested list" : quote(value);
}

/** `read` gives undefined for a value that is not as `wanted`. */
export function expecting(wanted: string, read: Reader): Reader {
  return (value, place, report) => {
    const plain = read(value, place, report);
    if (plain === undefined) report(place, `expected ${wanted}, found ${describe(value)}`);
    return plain;
  };
}

/** People write line 7 as a number. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "number") return String(value);
  return typeof value === "string" && value.trim() !== "" ? value : undefined;
}

/** Also takes a choice in capitals, a number in quotes, and a list of one without its brackets. */
export const byRule = ([holds, wanted]: OptionRule): Reader =>
  expecting(wanted, (value, place, report) => {
    const text = textOf(asGiven(value, place, report));
    const texts = Array.isArray(value) ? value.map(textOf) : [text];
    const lists = texts.includes(undefined) ? [] : [texts];
    return [...lists, value, ...(text ? [text, text.toLowerCase(), Number(text)] : [])].find(holds);
  });

/** Any value that is not too deep to copy or to quote. */
export const asGiven: Reader = (value, place) => {
  refuseDeepNesting(value, place);
  return value;
};

const foldedKey = (key: string) => key.toLowerCase().replace(/[-_\s]/g, "");

/** Its keys may be in any letter case, and stay in their order. Any record may have a `note`. */
export function record(readers: Record<string, Reader>, required: string[] = []): Reader {
  const keys = Object.keys(readers);
  const known = keys.map(quote).join(", ");
  const byKey = new Map(
    Object.entries({ ...readers, note: asGiven }).map((entry) => [foldedKey(entry[0]), entry]),
  );
  return expecting(`an object with ${known}`, (value, place, report) => {
    if (!isObject(value)) return undefined;
    const plain: Record<string, unknown> = {};
    for (const [given, member] of Object.entries(value)) {
      const [key, read] = byKey.get(foldedKey(given)) ?? [];
      if (!key || !read) report(place, `${quote(given)} is none of ${known}${suggestion(given, keys)}`);
      else if (key in plain) report(place, `${quote(key)} is given twice`);
      else if (member != null) plain[key] = read(member, `${place}.${key}`, report);
    }
    for (const key of required) if (!(key in plain)) readers[key](undefined, `${place}.${key}`, report);
    return plain;
  });
}

export const byName = (read: Reader, most = MOST_ENTRIES) =>
  expecting("an object whose keys are ids or names", (value, place, report) => {
    if (!isObject(value)) return undefined;
    const keys = Object.keys(value);
    refuseOver(most, keys.length, "entries", place);
    return Object.fromEntries(keys.map((key) => [key, read(value[key], `${place}[${quote(key)}]`, report)]));
  });

export const listOf = (read: Reader, most = MOST_ENTRIES) =>
  expecting("a list", (value, place, report) => {
    if (!Array.isArray(value)) return undefined;
    refuseOver(most, value.length, "entries", place);
    return value.map((entry, index) => read(entry, `${place}[${index}]`, report));
  });

export const name = expecting("an id or a name", textOf);
