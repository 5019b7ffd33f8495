/** What every format with routes is read into, and the options by which a network is built from that. */
import type { Line, Position } from "../core/model/instance.js";
import { numberFrom, oneOf, type OptionRules } from "../core/model/optionRules.js";
import type { Translations } from "../core/model/translations.js";
import type { Mode } from "./modes.js";

export const GROUPINGS = ["auto", "route", "name", "color"] as const;
export const COLOR_CHOICES = ["auto", "feed", "palette"] as const;

/** A route as the source lists it. Several can make one line. */
export interface Route {
  id: string;
  /** The number or short name that riders know. Empty if there is none. */
  shortName: string;
  longName: string;
  /** Empty if it is not known. */
  agency: string;
  mode: Mode;
  /** `#rrggbb`. */
  color?: string;
  /** Routes with smaller numbers are listed first. */
  sortOrder?: number;
}

/** The route of a line that someone has named and coloured for the map. */
export function routeOf({ id, label, color }: Line): Route {
  return { id, shortName: label ?? "", longName: "", agency: "", mode: "other", color };
}

export const nameOf = (route: Route): string => route.shortName || route.longName || route.id;

export const shareAgency = (some: Route[], others: Route[]): boolean =>
  some.some(({ agency }) => others.some((other) => other.agency === agency));

/** A line, and the routes that it was made of. */
export interface GroupedLine {
  line: Line;
  routes: Route[];
}

/** A place where vehicles stop. Stops that are close and alike in name become one station. */
export interface Stop {
  id: string;
  name: string;
  translations?: Translations;
  position: Position;
  /** The station whose platform this is, if the source says so. */
  parent?: Stop;
}

/** For lists of numbered days, how many trips go on each of those days. */
export type Schedule = Map<number[], number>;

/** One way in which a route goes. It has at least two stops, or a course. */
export interface Run {
  route: Route;
  /** In running order. */
  stops: Stop[];
  /** Indices into `stops` of those that it passes without calling. */
  passing?: number[];
  /** Its geometry in running order. A function, because together courses can have millions of points. */
  course?: () => Position[];
  /** How many trips the source lists, whatever their days; 1 if that is not known. */
  trips: number;
  /** Only real trips have one. They end at their last stop, wherever their course does. */
  schedule?: Schedule;
  /** Whether it goes only from its first stop to its last. */
  oneWay: boolean;
  /** Only a piece of its route: the line goes on along whichever of its other pieces touch this one's ends. */
  isPiece?: boolean;
}

/** Routes and stops are told apart by identity, so each is one object. */
export interface Timetable {
  name?: string;
  credit?: string;
  runs: Run[];
  /** Stops that no run lists. Lines whose course passes one call there; `routes` narrows those down. */
  looseStops?: { stop: Stop; routes?: Route[] }[];
  /** Pairs of stops between which riders change on foot. A stop is paired with itself if they change within it. */
  walks?: [Stop, Stop][];
  /** Pairs between which they cannot. */
  barredWalks?: [Stop, Stop][];
  /** For a source whose routes are lines already. */
  lines?: GroupedLine[];
  /** Typed for the map. Each stop's name is meant exactly and is its id, and no tracks merge unless that is asked for. */
  isTyped?: boolean;
}

/** A run without coordinates. No station follows itself. */
export interface SketchedPath {
  line: Line;
  /** In running order, as indices into the sketch's stations. */
  stations: number[];
  /** Those of `stations` at which it does not call. */
  passed?: Set<number>;
}

/** What is typed without coordinates. */
export interface Sketch {
  stations: string[];
  paths: SketchedPath[];
  /** Each hop is a track: no line is taken for an express on the tracks of another. */
  isLiteral?: boolean;
}

export interface BuildOptions {
  /** Tracks that run together within this many metres become one; 0 merges none. Default: by mode. */
  mergeDistance?: number;
  /** Which routes make one line. Default `auto`. */
  group?: (typeof GROUPINGS)[number];
  /** A line is not drawn on tracks that a smaller percentage of its trips use; 0 keeps all. */
  minShare?: number;
  /** Default `auto`: the source's colours, unless they fail to tell lines apart. */
  colors?: (typeof COLOR_CHOICES)[number];
}

const MAX_MERGE_METRES = 5000;

export const BUILD_RULES: OptionRules<BuildOptions> = {
  mergeDistance: numberFrom(0, MAX_MERGE_METRES, "metres"),
  group: oneOf(GROUPINGS),
  minShare: numberFrom(0, 100, "a percentage"),
  colors: oneOf(COLOR_CHOICES),
};
