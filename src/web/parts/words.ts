import { ALGORITHMS, METHODS } from "../generated/engines.js";
import type { Algorithm, InstanceKind, Model, WholeBatchFragment } from "../generated/operations.js";

export const KINDS: Record<InstanceKind, string> = { CORRIDOR: "Corridor", NETWORK: "Network" };

export const MODELS: Record<Model, string> = { PERIPHERY: "Periphery", FREE: "Free", WEIGHTED: "Weighted" };

/** The models as a map maker would choose between them. */
export const RULES: Record<Model, string> = {
  WEIGHTED: "At junctions and stations",
  PERIPHERY: "Between stations, with ends at the edge",
  FREE: "Between stations, with ends anywhere",
};

/** What each model minimises. A proof speaks of this alone. */
export const UNITS: Record<Model, string> = {
  WEIGHTED: "penalty point",
  PERIPHERY: "crossing",
  FREE: "crossing",
};

export const SOLVED_HINT =
  "Solved means that no order has fewer of what the result counts, with the stations as placed.";

export { ALGORITHMS, METHODS };

/** An outside solver goes by the name that it gave. */
export const solverName = (solver: string): string =>
  Object.hasOwn(ALGORITHMS, solver) ? ALGORITHMS[solver as Algorithm] : solver;

export const figure = (value: number): string => value.toLocaleString("en");

/** Only none at all is 0%. */
export const percent = (share: number): string =>
  share.toLocaleString("en", { style: "percent", maximumSignificantDigits: 3 });

export const counted = (count: number, noun: string): string =>
  `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const sizeOf = ({ lineCount, stationCount }: { lineCount: number; stationCount: number }): string =>
  `${counted(lineCount, "line")} · ${counted(stationCount, "station")}`;

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const NAME_ORDER = new Intl.Collator(undefined, { numeric: true });

export const byName = (a: { name: string }, b: { name: string }): number =>
  NAME_ORDER.compare(a.name, b.name);

const searchable = (text: string) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/** Whatever the case and the accents. */
export const nameHas =
  (search: string) =>
  ({ name }: { name: string }) =>
    searchable(name).includes(searchable(search.trim()));

export function duration(ms: number): string {
  if (ms < 999.5) return `${Math.max(1, Math.round(ms))} ms`;
  if (ms < 9950) return `${(ms / 1000).toFixed(1)} s`;
  if (ms < 120_000) return `${Math.round(ms / 1000)} s`;
  if (ms < 7_200_000) return `${Math.round(ms / 60_000)} min`;
  return `${figure(Math.round(ms / 3_600_000))} h`;
}

const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export const moment = (iso: string): string => MOMENT.format(new Date(iso));

export const describeBatch = ({ name, solvers, createdAt, imported }: WholeBatchFragment): string =>
  `${name || solvers.map(solverName).join(", ")}, ${moment(createdAt)}${imported ? " (imported)" : ""}`;

const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });

/** A day of a timetable, which has no time zone. */
export const day = (iso: string): string => (Date.parse(iso) ? DAY.format(new Date(iso)) : iso);
