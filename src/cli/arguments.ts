import { type Command, InvalidArgumentError, Option } from "commander";
import { UncrossError } from "../core/model/errors.js";

export function numberArgument(text: string): number {
  const value = /^\s*$/.test(text) ? NaN : Number(text);
  if (Number.isNaN(value)) throw new InvalidArgumentError("Expected a number.");
  return value;
}

export const countArgument = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
};

export function listArgument(text: string, earlier: string[] = []): string[] {
  const entries = text.split(",").map((entry) => entry.trim());
  if (entries.includes("")) throw new InvalidArgumentError("Expected a list such as a,b,c.");
  return [...earlier, ...entries];
}

export const numberOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(numberArgument);

export const listOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(listArgument);

/** An option that takes one of `choices`, in either letter case, and gives it in lower case, with hyphens. */
export function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  const spelt = (choice: string) => choice.toLowerCase().replaceAll("_", "-");
  const allowed = choices.map(spelt);
  return new Option(flags, description).choices(allowed).argParser((text) => {
    if (allowed.includes(spelt(text))) return spelt(text);
    throw new InvalidArgumentError(`Allowed choices are ${allowed.join(", ")}.`);
  });
}

export function timeLimitOption(description: string): Option {
  return new Option("-t, --time-limit <seconds>", description).argParser((text) => {
    const seconds = text === "none" ? Infinity : numberArgument(text);
    if (seconds < 0) throw new InvalidArgumentError("Expected a number that is not negative, or none.");
    return seconds;
  });
}

/** The values of these options among all that were given, each by the name that the library has for it. */
export function valuesOf(options: Option[], flags: object): object {
  const names = options.map((option) => option.attributeName());
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
}

/** The options whose flags have other names. */
const FLAG_NAMES: Partial<Record<string, string>> = { memoryLimitBytes: "memory-limit", fonts: "font" };

/** The flag for the place of a fault, as in `--weights stationSwap` for `weights.stationSwap`. */
function flagAt(place: string): string {
  const [option, ...within] = place.split(".");
  return [`--${FLAG_NAMES[option] ?? option.replace(/[A-Z]/g, "-$&").toLowerCase()}`, ...within].join(" ");
}

/** Runs one of the library's option checks, and reports what it refuses as wrong usage. */
export async function checkUsage(command: Command, check: () => unknown): Promise<void> {
  try {
    await check();
  } catch (error) {
    if (!(error instanceof UncrossError)) throw error;
    command.error(error.faults.map(({ place, message }) => `error: ${flagAt(place)}: ${message}`).join("\n"));
  }
}
