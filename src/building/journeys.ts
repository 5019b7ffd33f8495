/** Runs once their lines and stations are known. All points are in metres on the ground. */
import type { Point } from "../geometry/point.js";
import type { Line } from "../model/instance.js";
import type { Mode } from "./runs.js";

/** A place that several legs have in common, so that their tracks must meet there. */
export interface Anchor {
  point: Point;
}

export interface Station extends Anchor {
  id: string;
  label: string;
  interchange?: string;
}

/** What vehicles run on. Those of different ways never share a track. */
export type Way = "street" | "subway" | "rail" | "monorail" | "water" | "cable" | "air" | "unknown";

export const WAY_OF_MODE: Record<Mode, Way> = {
  bus: "street",
  coach: "street",
  trolleybus: "street",
  taxi: "street",
  tram: "street",
  "cable-tram": "street",
  subway: "subway",
  rail: "rail",
  monorail: "monorail",
  ferry: "water",
  funicular: "cable",
  "aerial-lift": "cable",
  air: "air",
  other: "unknown",
};

export const isRailway = (way: Way): boolean => way === "subway" || way === "rail" || way === "monorail";

/** The way from one anchor to the next, shared by all journeys that take it. */
export interface Leg {
  from: Anchor;
  to: Anchor;
  way: Way;
  course: Point[];
  /** The source gave no course, and this one is a straight line. */
  isGuessed: boolean;
}

/** What stays true of a run through all stages. */
export interface Service {
  line: Line;
  trips: number;
  oneWay: boolean;
  isPiece: boolean;
  calls: Set<Station>;
}

export interface Journey {
  service: Service;
  legs: Leg[];
}
