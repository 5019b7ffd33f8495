export interface Fault {
  /** Where in the input, such as `lines[3].to` or `stops.txt, row 12`. Empty for the input as a whole. */
  place: string;
  message: string;
  /** Only if the text is not in the encoding that it was read in: a few lines that do not fit, as base64. */
  undecodedLines?: string[];
  /** For an input that can be read in several ways, each a fault: the read options that choose this one. */
  retryWith?: Record<string, string | string[]>;
}

export type ErrorCode = "INVALID_INPUT" | "INVALID_LAYOUT" | "LIMIT_EXCEEDED" | "TOO_LARGE_FOR_ALGORITHM";

/** The commonest error of all: one fault in the input. */
export const invalidInput = (message: string, place = ""): UncrossError =>
  new UncrossError("INVALID_INPUT", [{ place, message }]);

export const limitExceeded = (message: string, place = ""): UncrossError =>
  new UncrossError("LIMIT_EXCEEDED", [{ place, message }]);

/** More than anybody reads. An input may be wrong in millions of places, which would fill the memory. */
export const MAX_FAULTS = 1000;
const FAULTS_IN_MESSAGE = 20;

/** A failure that the user can mend. Any other error is a fault of ours. */
export class UncrossError extends Error {
  override readonly name = "UncrossError";
  readonly code: ErrorCode;
  readonly faults: Fault[];

  constructor(code: ErrorCode, cause: string | Fault[]) {
    const faults = typeof cause === "string" ? [{ place: "", message: cause }] : cause;
    const shown = faults
      .slice(0, FAULTS_IN_MESSAGE)
      .map(({ place, message }) => (place ? `${place}: ${message}` : message));
    if (faults.length > shown.length) shown.push(`… and ${faults.length - shown.length} more`);
    super(shown.join("\n"));
    this.code = code;
    this.faults = faults;
  }
}

/** For `catch`: throws the error again, and if it is the user's to mend, with the place of each fault changed. */
export const rethrowAt =
  (change: (place: string) => string) =>
  (error: unknown): never => {
    if (!(error instanceof UncrossError)) throw error;
    const moved = (fault: Fault) => ({ ...fault, place: change(fault.place) });
    throw new UncrossError(error.code, error.faults.map(moved));
  };

export const rethrowWithin = (outer: string) =>
  rethrowAt((place) => [outer, place].filter(Boolean).join(", "));

/** A solver knows a wish by its index, and a user by the entry of the edits that it comes from. */
export const rethrowAtOrders = (wishPlaces: string[] = []) =>
  rethrowAt((place) => wishPlaces[Number(/^wishes\[(\d+)/.exec(place)?.[1])] ?? place);

export function throwIfAny(faults: Fault[], code: ErrorCode = "INVALID_INPUT"): void {
  if (faults.length > 0) throw new UncrossError(code, faults);
}

export type Report = (place: string, message: string) => void;

/** Adds to `faults`, and throws them once there are `MAX_FAULTS`. */
export function reportTo(faults: Fault[], code?: ErrorCode): Report {
  return (place, message) => {
    if (faults.push({ place, message }) >= MAX_FAULTS) throwIfAny(faults, code);
  };
}

/** A user's value as it appears in a message: quoted, escaped and short. */
export function quote(value: unknown): string {
  const text = value === undefined ? "nothing" : JSON.stringify(value);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** A size as it appears in a message. */
export const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20).toLocaleString("en")} MiB`;

const ITEMS_IN_LIST = 12;

/** Names for a message, cut short if there are many. */
export function listOf(names: string[]): string {
  const rest = names.length - ITEMS_IN_LIST;
  return names.slice(0, ITEMS_IN_LIST).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
