import { type Fault, invalidInput, throwIfAny, UncrossError } from "../core/model/errors.js";
import { algorithmOf } from "../core/solvers/engines/table.js";
import { isStorable } from "../store/text.js";

/** In one answer. */
export const MAX_FAULTS = 10_000;
export const MAX_TAGS = 100;
export const MAX_LENGTH = {
  name: 200,
  tag: 100,
  source: 10_000,
  description: 100_000,
  idempotencyKey: 255,
  search: 500,
};

/** Text that gets a column of its own. Inside an instance's content, any text is allowed. */
export function textFaults(
  kind: keyof typeof MAX_LENGTH,
  text: string | null | undefined,
  place: string = kind,
): Fault[] {
  if (text == null) return [];
  if (text.length > MAX_LENGTH[kind])
    return [{ place, message: `may have at most ${MAX_LENGTH[kind]} characters` }];
  if (!isStorable(text)) return [{ place, message: "may hold neither NUL nor half of a surrogate pair" }];
  const needsText = kind === "name" || kind === "tag" || kind === "idempotencyKey";
  return needsText && text.trim() === "" ? [{ place, message: "may not be blank" }] : [];
}

/** The name of an outside solver. */
export function solverFaults(solver: string | undefined): Fault[] {
  if (!algorithmOf(solver ?? "")) return textFaults("name", solver, "solver");
  return [{ place: "solver", message: `${solver} is the name of one of Uncross's own algorithms` }];
}

export interface GivenLabels {
  name?: string | null;
  tags?: string[] | null;
  source?: string | null;
  description?: string | null;
}

export function tagFaults(tags: string[] | null | undefined, place = "tags"): Fault[] {
  if (tags && tags.length > MAX_TAGS) return [{ place, message: `there may be at most ${MAX_TAGS} tags` }];
  return (tags ?? []).flatMap((tag, index) => textFaults("tag", tag, `${place}[${index}]`));
}

export function labelFaults({ name, tags, source, description }: GivenLabels): Fault[] {
  return [
    ...textFaults("name", name),
    ...tagFaults(tags),
    ...textFaults("source", source),
    ...textFaults("description", description),
  ];
}

/** Throws the faults found so far together with those of `work`, so that one answer names them all. */
export async function together<Result>(faults: Fault[], work: Promise<Result>): Promise<Result> {
  const result = await work.catch((error: unknown) => {
    throw error instanceof UncrossError ? new UncrossError(error.code, [...faults, ...error.faults]) : error;
  });
  throwIfAny(faults);
  return result;
}

/** The faults as seen from outside, where what they speak of is at `place`. */
export function placedAt(place: string, faults: Fault[]): Fault[] {
  return faults.map((fault) => ({ ...fault, place: fault.place ? `${place}.${fault.place}` : place }));
}

/** Places the faults of `work` under `place`. */
export async function within<Result>(place: string, work: () => Promise<Result> | Result): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof UncrossError ? new UncrossError(error.code, placedAt(place, error.faults)) : error;
  }
}

/** GraphQL lets a client write null for "not given". */
export function withoutNulls<Given extends object>(given: Given | null | undefined) {
  const entries = Object.entries(given ?? {}).filter(([, value]) => value != null);
  return Object.fromEntries(entries) as { [Key in keyof Given]?: NonNullable<Given[Key]> };
}

export const invalid = (place: string, message: string) => invalidInput(message, place);
