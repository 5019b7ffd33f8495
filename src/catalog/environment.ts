// How every setting is read from the environment. A parser throws what is wrong with its text.
import { type Fault, quote, throwIfAny } from "../core/model/errors.js";

/** Gives undefined for a variable that is unset or empty. */
type Read = <Value>(variable: string, parse: (text: string) => Value) => Value | undefined;

/** Throws every fault at once, each under the name of its variable. */
export function readEnvironment<Settings>(
  env: NodeJS.ProcessEnv,
  settingsOf: (read: Read) => Settings,
): Settings {
  const faults: Fault[] = [];
  const settings = settingsOf((place, parse) => {
    const text = env[place]?.trim();
    try {
      return text ? parse(text) : undefined;
    } catch (error) {
      faults.push({ place, message: (error as Error).message });
      return undefined;
    }
  });
  throwIfAny(faults);
  return settings;
}

export function must(wanted: string, text: string): never {
  throw new Error(`must ${wanted}, not ${quote(text)}`);
}

export const wholeNumber = (least: number, most: number) => (text: string) =>
  /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most
    ? Number(text)
    : must(`be a whole number from ${least} to ${most}`, text);

export const oneOf = (choices: string[]) => (text: string) =>
  choices.find((choice) => choice === text.toLowerCase()) ?? must(`be one of ${choices.join(", ")}`, text);

/** Separated by commas. */
export const listOf = (parse: (item: string) => string) => (text: string) =>
  text
    .split(",")
    .flatMap((item) => item.trim() || [])
    .map(parse);

export function origin(text: string): string {
  const url = /^https?:\/\/[^*]+$/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url?.href === `${url?.origin ?? ""}/`) return url.origin;
  return must("list origins such as https://maps.example.org, with no path or wildcard", text);
}
