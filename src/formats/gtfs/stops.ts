import { quote } from "../../model/errors.js";
import { LIMITS, refuseOver } from "../../model/limits.js";
import type { Position } from "../../model/instance.js";
import { parseDecimal } from "../cells.js";
import type { Place } from "../tracks/mergeStops.js";
import type { Feed } from "./feed.js";
import { groupBy } from "../../model/groupBy.js";

export interface Stop {
  id: string;
  name: string;
  latitude: string;
  longitude: string;
  parentId: string;
  row: number;
}

const COLUMNS = { required: ["stop_id", "stop_lat", "stop_lon"], optional: ["stop_name", "parent_station"] };

export async function readStops(feed: Feed): Promise<Map<string, Stop>> {
  const stops = new Map<string, Stop>();
  await feed.read("stops.txt", COLUMNS, ([id, latitude, longitude, name, parentId], row) => {
    refuseOver(LIMITS.nodes, stops.size + 1, "stops", "stops.txt");
    if (!stops.has(id)) stops.set(id, { id, name, latitude, longitude, parentId, row });
    else
      feed.warnAt(
        "stops.txt",
        row,
        "repeated stop",
        `stop ${quote(id)} is listed again; its first row counts.`,
      );
  });
  return stops;
}

/** The place of each stop that is in use: its topmost parent, or itself. Stops that lie nowhere are left out. */
export function placesOf(feed: Feed, stops: Map<string, Stop>, used: Set<Stop>): Map<Stop, Place> {
  const platformsOf = groupBy(used, (stop) => topOf(feed, stops, stop));
  const places = new Map<Stop, Place>();
  // Feeds write 0, 0 for "unknown". Only a made-up network has other stops near there.
  const degreesFromZero = ({ longitude, latitude }: Stop) =>
    Math.hypot(parseDecimal(longitude), parseDecimal(latitude));
  const zeroIsReal = [...used].some((stop) => degreesFromZero(stop) > 0 && degreesFromZero(stop) < 3);
  for (const [top, platforms] of platformsOf) {
    const known = [...new Set([top, ...platforms])]
      .filter((stop) => zeroIsReal || degreesFromZero(stop) !== 0)
      .map((stop) => positionOf(feed, stop))
      .filter((position) => position !== undefined);
    if (known.length === 0) {
      const message = `stop ${quote(top.id)} has no coordinates, and is left out.`;
      feed.warnAt("stops.txt", top.row, "no coordinates", message);
      continue;
    }
    const kind = platforms.some((stop) => stop !== top) ? "parent" : "stop";
    const place: Place = {
      id: top.id,
      name: top.name || platforms[0].name || top.id,
      positions: known,
      kind,
    };
    for (const stop of platforms) places.set(stop, place);
  }
  feed.throwFaults();
  return places;
}

// The reference has three levels: boarding area, platform, station.
const MAX_PARENTS = 8;

function topOf(feed: Feed, stops: Map<string, Stop>, stop: Stop): Stop {
  let top = stop;
  for (let level = 0; top.parentId !== "" && top.parentId !== top.id; level++) {
    const parent = stops.get(top.parentId);
    if (!parent) {
      const message = `parent_station ${quote(top.parentId)} is not in stops.txt, so the stop stands alone.`;
      feed.warnAt("stops.txt", top.row, "unknown parent", message);
      break;
    }
    if (level === MAX_PARENTS) {
      feed.fault("stops.txt", stop.row, `the parent stations of ${quote(stop.id)} go round in a circle`);
      break;
    }
    top = parent;
  }
  return top;
}

function positionOf(feed: Feed, { latitude, longitude, row }: Stop): Position | undefined {
  if (latitude === "" || longitude === "") return undefined;
  const position = parsePosition(longitude, latitude);
  if (!position) {
    feed.fault("stops.txt", row, `${quote(latitude)} and ${quote(longitude)} are no latitude and longitude`);
  }
  return position;
}

export function parsePosition(longitude: string, latitude: string): Position | undefined {
  const [x, y] = [parseDecimal(longitude), parseDecimal(latitude)];
  return Math.abs(x) <= 180 && Math.abs(y) <= 90 ? [x, y] : undefined;
}
