/** OpenStreetMap's elements, as both its XML and Overpass's JSON give them. */
import type { Mode } from "../../building/modes.js";
import type { Position } from "../../core/model/projection.js";

export const OSM_CREDIT = "© OpenStreetMap contributors";

export type Tags = Record<string, string | undefined>;

/** A node, a way or a relation, or what a relation says about one of its members. */
export interface Element {
  type: string;
  id: string;
  tags?: Tags;
  /** Of a node; or of a way, its centre. */
  position?: Position;
  /** A way's node ids. */
  nodes?: string[];
  /** A way's points, where the query has `out geom`. Those outside the area asked for are missing. */
  geometry?: (Position | undefined)[];
  members?: Element[];
  role?: string;
}

export const isStopRole = ({ role = "" }: { role?: string }): boolean =>
  /stop|platform|station|halt/.test(role);

/** Whether a node's tags make it a stop, and one that vehicles of this mode could use. */
export function isStopFor(tags: Tags, mode: Mode): boolean {
  if (tags.railway === "tram_stop" || tags.tram === "yes")
    return mode === "tram" || (mode === "bus" && tags.bus === "yes");
  if (tags.highway === "bus_stop" || tags.bus === "yes")
    return mode === "bus" || mode === "trolleybus" || mode === "coach";
  if (/^(station|halt|stop)$/.test(tags.railway ?? ""))
    return /^(rail|subway|tram|monorail|funicular)$/.test(mode);
  return tags.public_transport === "stop_position" || (mode === "ferry" && tags.amenity === "ferry_terminal");
}
