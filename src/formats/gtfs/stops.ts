/** A feed's stops: their places, parents, names in other languages, and the walks between them. */
import type { Stop } from "../../building/runs.js";
import { DefaultMap, groupBy } from "../../core/model/collections.js";
import { quote, UncrossError } from "../../core/model/errors.js";
import type { Position } from "../../core/model/instance.js";
import { LIMITS, refuseOver } from "../../core/model/limits.js";
import { type Translations, translationsIn } from "../../core/model/translations.js";
import { parseDecimal } from "../cells.js";
import { type Feed, listedAgain } from "./feed.js";

/** Many feeds still have the older form of the file, with `trans_id` for the text and `lang`. */
const TRANSLATION_COLUMNS = {
  required: ["translation"],
  optional: ["language", "lang", "table_name", "field_name", "record_id", "field_value", "trans_id"],
};

export interface StopRow {
  id: string;
  name: string;
  translations?: Translations;
  latitude: string;
  longitude: string;
  parentId: string;
  row: number;
  /** Set by `placeStops`. */
  placed?: Stop;
}

/** By `stop_id`. */
export type StopRows = Map<string, StopRow>;

const COLUMNS = { required: ["stop_id", "stop_lat", "stop_lon"], optional: ["stop_name", "parent_station"] };

export async function readStops(feed: Feed): Promise<StopRows> {
  const stops = new Map<string, StopRow>();
  await feed.read("stops.txt", COLUMNS, ([id, latitude, longitude, name, parentId], warn, row) => {
    refuseOver(LIMITS.nodes, stops.size + 1, "stops", "stops.txt");
    if (stops.has(id)) warn("repeated stop", listedAgain("stop", id));
    else stops.set(id, { id, name, latitude, longitude, parentId, row });
  });
  await translateStops(feed, stops);
  return stops;
}

/** Places the stops that are in use, each with its topmost parent. Those that lie nowhere are left out. */
export function placeStops(feed: Feed, rows: StopRows, used: Set<StopRow>): void {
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
    const { translations } = translationsIn({ ...namesake?.translations, ...top.translations }, "");
    const parent = { id: feed.qualified(top.id), name, position, translations };
    for (const row of platforms) row.placed = { ...parent, position: positions.get(row) ?? position, parent };
    top.placed = parent;
  }
  feed.throwFaults();
}

/** A row with one of these holds only for some trips. */
const ONLY_FOR = ["from_route_id", "to_route_id", "from_trip_id", "to_trip_id"];
const TRANSFER_COLUMNS = {
  required: [],
  optional: ["from_stop_id", "to_stop_id", "transfer_type", ...ONLY_FOR],
};
/** With 4 and 5 the rider stays seated. */
const ON_FOOT = ["", "0", "1", "2"];
const FORBIDDEN = "3";

/** The changes that transfers.txt lists, and those that it forbids to all routes. */
export async function readWalks(feed: Feed, rows: StopRows) {
  const stopOf = ({ placed, parentId }: StopRow) => placed ?? rows.get(parentId)?.placed;
  const [walks, barred] = [0, 1].map(() => new Map<string, [Stop, Stop]>());
  await feed.read("transfers.txt", TRANSFER_COLUMNS, ([fromId, toId, type, ...only]) => {
    const [from, to] = [rows.get(fromId), rows.get(toId)].map((row) => row && stopOf(row));
    if (!from || !to) return;
    if (type === FORBIDDEN && !only.some(Boolean)) barred.set(`${from.id}\n${to.id}`, [from, to]);
    else if (ON_FOOT.includes(type)) walks.set(`${from.id}\n${to.id}`, [from, to]);
  });
  return { walks: [...walks.values()], barredWalks: [...barred.values()] };
}

// The reference has three levels: boarding area, platform, station.
const MAX_PARENTS = 8;

function topOf(feed: Feed, stops: StopRows, stop: StopRow): StopRow {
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
  if (!position)
    feed.fault("stops.txt", row, `${quote(latitude)} and ${quote(longitude)} are no latitude and longitude`);
  return position;
}

export function parsePosition(longitude: string, latitude: string): Position | undefined {
  const [x, y] = [parseDecimal(longitude), parseDecimal(latitude)];
  return Math.abs(x) <= 180 && Math.abs(y) <= 90 ? [x, y] : undefined;
}

/** Gives the stops their names in other languages. One for a stop's id comes before one for its name. */
async function translateStops(feed: Feed, stops: StopRows): Promise<void> {
  const [byId, byName] = [0, 1].map(() => new DefaultMap<string, Translations>(() => ({})));
  try {
    await feed.read("translations.txt", TRANSLATION_COLUMNS, (values) => {
      const [text, language, lang, table, field, id, name, oldName] = values;
      if (text === "" || !(oldName || (table === "stops" && field === "stop_name"))) return;
      (id ? byId.of(id) : byName.of(name || oldName))[language || lang] = text;
    });
    if (byId.size + byName.size === 0) return;
    let own = "";
    await feed.read("feed_info.txt", { required: [], optional: ["feed_lang"] }, ([code]) => (own = code));
    for (const stop of stops.values()) {
      const names = { [own]: stop.name, ...byName.get(stop.name), ...byId.get(stop.id) };
      Object.assign(stop, translationsIn(names, ""));
    }
  } catch (error) {
    // A map can do without them.
    if (!(error instanceof UncrossError) || error.code !== "INVALID_INPUT") throw error;
    feed.notes.add("translations", `The translations are left out: ${error.message}`);
  }
}
