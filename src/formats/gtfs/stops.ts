import type { Stop } from "../../building/runs.js";
import { groupBy } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import { LIMITS, refuseOver } from "../../core/model/limits.js";
import type { Position } from "../../core/model/instance.js";
import type { Translations } from "../../core/model/translations.js";
import { parseDecimal } from "../cells.js";
import { type Feed, listedAgain } from "./feed.js";
import { translateStops } from "./translations.js";

export interface StopRow {
  id: string;
  name: string;
  translations?: Translations;
  latitude: string;
  longitude: string;
  parentId: string;
  row: number;
}

const COLUMNS = { required: ["stop_id", "stop_lat", "stop_lon"], optional: ["stop_name", "parent_station"] };

export async function readStops(feed: Feed): Promise<Map<string, StopRow>> {
  const stops = new Map<string, StopRow>();
  await feed.read("stops.txt", COLUMNS, ([id, latitude, longitude, name, parentId], warn, row) => {
    refuseOver(LIMITS.nodes, stops.size + 1, "stops", "stops.txt");
    if (stops.has(id)) warn("repeated stop", listedAgain("stop", id));
    else stops.set(id, { id, name, latitude, longitude, parentId, row });
  });
  await translateStops(feed, stops);
  return stops;
}

/** The stops that are in use, each with its topmost parent. Those that lie nowhere are left out. */
export function placeStops(feed: Feed, rows: Map<string, StopRow>, used: Set<StopRow>): Map<StopRow, Stop> {
  const placed = new Map<StopRow, Stop>();
  // Feeds write 0, 0 for "unknown". Only a made-up network has other stops near there.
  const degreesFromZero = ({ longitude, latitude }: StopRow) =>
    Math.hypot(parseDecimal(longitude), parseDecimal(latitude));
  const zeroIsReal = [...used].some((stop) => degreesFromZero(stop) > 0 && degreesFromZero(stop) < 3);
  const ownPosition = (row: StopRow) =>
    zeroIsReal || degreesFromZero(row) !== 0 ? positionOf(feed, row) : undefined;
  for (const [top, platforms] of groupBy(used, (stop) => topOf(feed, rows, stop))) {
    const positions = new Map([...new Set([top, ...platforms])].map((row) => [row, ownPosition(row)]));
    const position = [...positions.values()].find((known) => known);
    if (!position) {
      const message = `stop ${quote(top.id)} has no coordinates, and is left out.`;
      feed.warnAt("stops.txt", top.row, "no coordinates", message);
      continue;
    }
    const name = top.name || platforms[0].name || top.id;
    const namesake = platforms.find((row) => row.name === name);
    const translations = (top.translations ?? namesake?.translations) && {
      ...namesake?.translations,
      ...top.translations,
    };
    const parent = { id: feed.qualified(top.id), name, position, translations };
    placed.set(top, parent);
    for (const row of platforms) {
      if (row !== top) placed.set(row, { ...parent, position: positions.get(row) ?? position, parent });
    }
  }
  feed.throwFaults();
  return placed;
}

const TRANSFER_COLUMNS = {
  required: [],
  optional: [
    "from_stop_id",
    "to_stop_id",
    "transfer_type",
    "from_route_id",
    "to_route_id",
    "from_trip_id",
    "to_trip_id",
  ],
};
/** With 4 and 5 the rider stays seated. */
const ON_FOOT = ["", "0", "1", "2"];
const FORBIDDEN = "3";

/** The changes that transfers.txt lists, and those that it forbids to all routes. */
export async function readWalks(feed: Feed, rows: Map<string, StopRow>, placed: Map<StopRow, Stop>) {
  const stopOf = (id: string): Stop | undefined => {
    const row = rows.get(id);
    const parent = row && rows.get(row.parentId);
    return (row && placed.get(row)) ?? (parent && placed.get(parent));
  };
  const [walks, barred] = [0, 1].map(() => new Map<string, [Stop, Stop]>());
  await feed.read("transfers.txt", TRANSFER_COLUMNS, ([fromId, toId, type, ...only]) => {
    const [from, to] = [stopOf(fromId), stopOf(toId)];
    if (!from || !to) return;
    if (type === FORBIDDEN && !only.some(Boolean)) barred.set(`${from.id}\n${to.id}`, [from, to]);
    else if (ON_FOOT.includes(type)) walks.set(`${from.id}\n${to.id}`, [from, to]);
  });
  return { walks: [...walks.values()], barredWalks: [...barred.values()] };
}

// The reference has three levels: boarding area, platform, station.
const MAX_PARENTS = 8;

function topOf(feed: Feed, stops: Map<string, StopRow>, stop: StopRow): StopRow {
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

function positionOf(feed: Feed, { latitude, longitude, row }: StopRow): Position | undefined {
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
