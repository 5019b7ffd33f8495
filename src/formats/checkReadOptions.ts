import { COLOR_CHOICES, GROUPINGS } from "../building/runs.js";
import { type Fault, quote, throwIfAny } from "../model/errors.js";
import { type ReadOptions, TABLE_SHAPES } from "./reading.js";

const MAX_MERGE_METRES = 1000;

/** Throws `INVALID_INPUT` with every fault. A fault's place is the option's name. */
export async function checkReadOptions(options: ReadOptions): Promise<void> {
  const faults: Fault[] = [];
  const expect = (place: keyof ReadOptions, expected: string, isValid: (value: unknown) => boolean) => {
    const value = options[place];
    if (value !== undefined && !isValid(value))
      faults.push({ place, message: `expected ${expected}, found ${quote(value)}` });
  };
  const expectChoice = (place: keyof ReadOptions, choices: readonly unknown[]) =>
    expect(place, `one of ${choices.join(", ")}`, (value) => choices.includes(value));
  const isUpTo = (max: number) => (value: unknown) => typeof value === "number" && value >= 0 && value <= max;
  const isText = (value: unknown) => typeof value === "string" && value !== "";

  expect("mergeDistance", `metres from 0 to ${MAX_MERGE_METRES}`, isUpTo(MAX_MERGE_METRES));
  expect("minShare", "a percentage from 0 to 100", isUpTo(100));
  expect("date", "a day as YYYY-MM-DD", isDay);
  expectChoice("group", GROUPINGS);
  expectChoice("colors", COLOR_CHOICES);
  expectChoice("shape", Object.keys(TABLE_SHAPES));
  expect("ignoreColumns", "a list of headers", (value) => Array.isArray(value) && value.every(isText));
  for (const place of ["sheet", "lineField", "colorField", "stationField"] as const)
    expect(place, "a name", isText);
  if (options.encoding !== undefined) {
    const { default: iconv } = await import("iconv-lite");
    // iconv-lite also knows ways to write bytes as text, which are not encodings of a text.
    const isKnown = (name: unknown) =>
      typeof name === "string" && !/^(hex|base64|_|constructor)/i.test(name) && iconv.encodingExists(name);
    expect("encoding", "an encoding such as utf-8, windows-1250, shift_jis or gbk", isKnown);
  }
  throwIfAny(faults);
}

function isDay(value: unknown): boolean {
  if (typeof value !== "string" || !/^\d{4}-\d\d-\d\d$/.test(value)) return false;
  const day = new Date(value);
  return !Number.isNaN(day.getTime()) && day.toISOString().startsWith(value);
}
