// The options of a function are declared once, as a table of rules. Its checks, and the names that it knows, follow.
import { type Fault, quote, throwIfAny } from "./errors.js";

/** What an option's value must be, as a test and in words. One with members may also have faults within. */
export type OptionRule = [
  holds: (value: unknown) => boolean,
  wanted: string,
  within?: (value: object) => Fault[],
];

export type OptionRules<Options> = Record<keyof Options, OptionRule>;

/** For an option that is checked where it is used. */
export const ANY_VALUE: OptionRule = [() => true, "anything"];

export const numberFrom = (least: number, most: number, what = "a number"): OptionRule => [
  (value) => typeof value === "number" && value >= least && value <= most,
  `${what} from ${least} to ${most}`,
];

export function wholeNumberFrom(least: number, most: number): OptionRule {
  const [isWithin, wanted] = numberFrom(least, most, "a whole number");
  return [(value) => Number.isInteger(value) && isWithin(value), wanted];
}

export const oneOf = (choices: readonly unknown[]): OptionRule => [
  (value) => choices.includes(value),
  `one of ${choices.join(", ")}`,
];

/** A name in either letter case, and with hyphens or underscores, as the enum of the API spells it. */
export const enumName = (name: string): string => name.toUpperCase().replaceAll("-", "_");

export function oneOfInAnyCase(choices: readonly string[]): OptionRule {
  const [isChoice, wanted] = oneOf(choices.map(enumName));
  return [(value) => typeof value === "string" && isChoice(enumName(value)), wanted];
}

/** An option that is `undefined` has been left out, which is a fault only if it is `required`. */
export function optionFaults(
  options: object,
  rules: Record<string, OptionRule>,
  required: string[] = [],
): Fault[] {
  return Object.entries(rules).flatMap(([place, [holds, wanted, within]]) => {
    const value = (options as Record<string, unknown>)[place];
    const isFine = value === undefined ? !required.includes(place) : holds(value);
    if (!isFine) return { place, message: `expected ${wanted}, found ${quote(value)}` };
    return within?.(value ?? {}) ?? [];
  });
}

/** Throws `INVALID_INPUT` for the options that have no rule, and else for those that break theirs. */
export function checkOptions(options: object, rules: Record<string, OptionRule>, required?: string[]): void {
  refuseUnknownOptions(options, Object.keys(rules));
  throwIfAny(optionFaults(options, rules, required));
}

/** Below this likeness, a known name is no better a guess than any other. */
const LEAST_LIKENESS = 0.4;

function letterPairs(name: string): string[] {
  const letters = `^${name.toLowerCase().replace(/[^a-z\d]/g, "")}$`;
  return Array.from({ length: letters.length - 1 }, (_, at) => letters.slice(at, at + 2));
}

/** Dice's coefficient. Unlike an edit distance, it finds `timeLimitSeconds` for `timeLimit`. */
function likeness(a: string, b: string): number {
  const [first, second] = [letterPairs(a), letterPairs(b)];
  return (2 * first.filter((pair) => second.includes(pair)).length) / (first.length + second.length);
}

/**
 * Throws `INVALID_INPUT` for each key of `options` that is not `known`, and names the nearest one that is. A key whose
 * value is `undefined` passes. `advice` has the words for mistakes that are no misspelling.
 */
export function refuseUnknownOptions(
  options: object,
  known: readonly string[],
  advice: Record<string, string> = {},
): void {
  function adviceFor(name: string): string {
    if (Object.hasOwn(advice, name)) return advice[name];
    const [nearest] = known.toSorted((a, b) => likeness(name, b) - likeness(name, a));
    const isNear = likeness(name, nearest) >= LEAST_LIKENESS;
    return isNear ? `did you mean ${nearest}?` : `the options are ${known.join(", ")}`;
  }
  const given = Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : name));
  const unknown = given.filter((name) => !known.includes(name));
  throwIfAny(
    unknown.map((name) => ({ place: name, message: `there is no such option; ${adviceFor(name)}` })),
  );
}
