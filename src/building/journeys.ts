/** Runs once their lines and stations are known. All points are in metres on the ground. */
import type { Point } from "../geometry/point.js";
import type { Line } from "../core/model/instance.js";
import type { Translations } from "../core/model/translations.js";
import type { Route, Run } from "./runs.js";
import type { Way } from "./modes.js";

/** A place that several legs have in common, so that their tracks must meet there. */
export interface Anchor {
  point: Point;
}

export interface Station extends Anchor {
  id: string;
  label: string;
  translations?: Translations;
  /** Those whose runs list it. */
  routes?: Route[];
  interchange?: string;
}

/** The way from one anchor to the next, shared by all journeys that take it. */
export interface Leg {
  from: Anchor;
  to: Anchor;
  way: Way;
  course: Point[];
  /** The source gave no course, and this one is a straight line. */
  isGuessed: boolean;
}

export function straightLeg(from: Anchor, to: Anchor, way: Way): Leg {
  return { from, to, way, course: [from.point, to.point], isGuessed: true };
}

/** What stays true of a run through all stages. */
export interface Service extends Pick<Run, "trips" | "schedule" | "oneWay" | "isPiece"> {
  line: Line;
  calls: Set<Station>;
}

export interface Journey {
  service: Service;
  legs: Leg[];
}

/** The anchors at which some journey calls. */
export const stationsByAnchor = (journeys: Journey[]): Map<Anchor, Station> =>
  new Map(journeys.flatMap(({ service }) => [...service.calls].map((station) => [station, station])));
