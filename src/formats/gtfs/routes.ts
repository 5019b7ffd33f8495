import { parseColor } from "../../model/color.js";
import { countOf, listOf, quote, throwIfAny, UncrossError } from "../../model/errors.js";
import { refuseOver } from "../../model/limits.js";
import type { ReadOptions } from "../reading.js";
import type { Feed } from "./feed.js";
import { modeOf, parseMode, RAIL_BOUND, type Mode } from "./modes.js";

export interface Route {
  id: string;
  agency: string;
  shortName: string;
  longName: string;
  type: number;
  mode: Mode;
  color?: string;
}

export const nameOf = (route: Route): string => route.shortName || route.longName || route.id;

const MAX_ROUTES = 100_000;
const COLUMNS = {
  required: ["route_id", "route_type"],
  optional: ["agency_id", "route_short_name", "route_long_name", "route_color"],
};

export async function readRoutes(feed: Feed): Promise<Map<string, Route>> {
  const routes = new Map<string, Route>();
  await feed.read("routes.txt", COLUMNS, ([id, typeText, agency, shortName, longName, colorText], row) => {
    const warn = (kind: string, message: string) => feed.warnAt("routes.txt", row, kind, message);
    refuseOver(MAX_ROUTES, routes.size + 1, "routes", "routes.txt");
    if (id === "") {
      feed.fault("routes.txt", row, "route_id is empty");
      return;
    }
    if (routes.has(id)) {
      warn("repeated route", `route ${quote(id)} is listed again; its first row counts.`);
      return;
    }
    const type = /^\d+$/.test(typeText) ? Number(typeText) : NaN;
    if (Number.isNaN(type))
      warn("route type", `route_type ${quote(typeText)} is no number; its mode is "other".`);
    const color = parseColor(colorText);
    if (colorText && !color)
      warn("route colour", `route_color ${quote(colorText)} is no colour, and is left out.`);
    routes.set(id, { id, agency, shortName, longName, type, mode: modeOf(type), color });
  });
  return routes;
}

/** Of the routes that have trips, those that were asked for. Says what it leaves out. */
export function chooseRoutes(
  feed: Feed,
  running: Route[],
  { modes = [], routes = [] }: ReadOptions,
): Set<Route> {
  if (running.length === 0) throw new UncrossError("INVALID_INPUT", "No route of this feed has any trips.");
  const named = routes.length > 0 ? namedRoutes(running, routes) : running;
  const tests = modes.map(parseMode);
  const railBound = named.filter(({ mode }) => RAIL_BOUND.includes(mode));
  const byDefault = routes.length === 0 && railBound.length > 0 ? railBound : named;
  const chosen = new Set(
    tests.length > 0 ? named.filter(({ type }) => tests.some((test) => test(type))) : byDefault,
  );
  if (chosen.size === 0) {
    const message = `no route matches ${listOf(modes.map(quote))}. To choose from: ${summaryOf(named)}.`;
    throw new UncrossError("INVALID_INPUT", [{ place: "modes", message }]);
  }
  const leftOut = running.filter((route) => !chosen.has(route));
  const hint = tests.length + routes.length === 0 ? " --modes all takes every route." : "";
  if (leftOut.length > 0) feed.warn(`Left out: ${summaryOf(leftOut)}.${hint}`);
  return chosen;
}

/** A name is tried as a short name or id, and failing that as a long name or the stem of `Red-N` and `Red-S`. */
function namedRoutes(running: Route[], names: string[]): Route[] {
  const matches = names.map((given) => {
    const isName = (name: string) => name.toLowerCase() === given.trim().toLowerCase();
    const exact = running.filter(({ id, shortName }) => isName(id) || isName(shortName));
    if (exact.length > 0) return exact;
    return running.filter((route) => isName(route.longName) || isName(withoutDirection(nameOf(route))));
  });
  const known = listOf(running.map((route) => quote(nameOf(route))));
  const unknown = names.filter((_, index) => matches[index].length === 0);
  const messageFor = (name: string) =>
    `no route with trips has the id or name ${quote(name)}. There are ${known}.`;
  throwIfAny(unknown.map((name) => ({ place: "routes", message: messageFor(name) })));
  const found = new Set(matches.flat());
  return running.filter((route) => found.has(route));
}

const DIRECTION =
  /(?:[\s_:/(-]|(?<=\d))(?:[nsew]b?|(?:north|south|east|west|in|out)(?:bound)?|[io]b|up|down|return|aller|retour|ida|vuelta|volta|hin|rück|andata|ritorno)\)?$/iu;

export function withoutDirection(name: string): string {
  const at = name.search(DIRECTION);
  return at > 0 ? name.slice(0, at).replace(/[\s_:/(-]{1,4}$/, "") || name : name;
}

function summaryOf(routes: Route[]): string {
  const modes = [...new Set(routes.map(({ mode }) => mode))];
  return modes
    .map((mode) => {
      const names = routes.filter((route) => route.mode === mode).map((route) => quote(nameOf(route)));
      return `${countOf(names.length, `${mode} route`)} (${listOf(names)})`;
    })
    .join("; ");
}
