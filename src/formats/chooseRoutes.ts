/** The `modes` and `routes` options: which of a source's routes go on the map. */
import { type Mode, MODE_FACTS, modeOfRouteType, MODES } from "../building/modes.js";
import { nameOf, type Route, type Timetable } from "../building/runs.js";
import { countOf, invalidInput, listOf, quote, throwIfAny } from "../core/model/errors.js";
import { groupBy } from "../core/model/collections.js";
import { withoutDirection } from "../words/routeNames.js";
import { headerKey } from "./cells.js";
import type { ReadOptions } from "./reading.js";

const RAIL_BOUND: Mode[] = ["tram", "subway", "rail", "monorail", "cable-tram", "funicular"];

/** Says what it leaves out. The default, the rail-bound routes if there are any, holds for each source by itself. */
export function chooseRoutes(sources: Route[][], options: ReadOptions, warnings: string[]): Set<Route> {
  const { modes = [], routes = [] } = options;
  const all = sources.flat();
  const named = routes.length > 0 ? namedRoutes(all, routes) : all;
  const tests = modes.map(parseMode);
  const isDefault = tests.length + routes.length === 0;
  const wanted = new Set(named.filter((route) => tests.length === 0 || tests.some((test) => test(route))));
  const takenFrom = (source: Route[]) => {
    const railBound = source.filter(({ mode }) => RAIL_BOUND.includes(mode));
    return isDefault && railBound.length > 0 ? railBound : source.filter((route) => wanted.has(route));
  };
  const chosen = new Set(sources.flatMap(takenFrom));
  if (chosen.size === 0) {
    const message = `no route matches ${listOf(modes.map(quote))}. To choose from: ${summaryOf(named)}.`;
    throw invalidInput(message, "modes");
  }
  const leftOut = all.filter((route) => !chosen.has(route));
  if (leftOut.length > 0)
    warnings.push(`Left out: ${summaryOf(leftOut)}.${isDefault ? " --modes all takes every route." : ""}`);
  return chosen;
}

export function withChosenRoutes(source: Timetable, options: ReadOptions, warnings: string[]): Timetable {
  const chosen = chooseRoutes([[...new Set(source.runs.map(({ route }) => route))]], options, warnings);
  const looseStops = source.looseStops
    ?.map(({ stop, routes }) => ({ stop, routes: routes?.filter((route) => chosen.has(route)) }))
    .filter(({ routes }) => routes?.length !== 0);
  return { ...source, runs: source.runs.filter(({ route }) => chosen.has(route)), looseStops };
}

/** A name is tried as a short name or id, and failing that as a long name or the stem of `Red-N` and `Red-S`. */
function namedRoutes(running: Route[], names: string[]): Route[] {
  const matches = names.map((given) => {
    const isName = (name: string) => name.toLowerCase() === given.trim().toLowerCase();
    const exact = running.filter(({ id, shortName }) => isName(id) || isName(shortName));
    if (exact.length > 0) return exact;
    return running.filter((route) => isName(route.longName) || isName(withoutDirection(nameOf(route))));
  });
  const known = listOfRoutes(running);
  const unknown = names.filter((_, index) => matches[index].length === 0);
  const messageFor = (name: string) =>
    `no route with trips has the id or name ${quote(name)}. There are ${known}.`;
  throwIfAny(unknown.map((name) => ({ place: "routes", message: messageFor(name) })));
  const found = new Set(matches.flat());
  return running.filter((route) => found.has(route));
}

export const listOfRoutes = (routes: Route[]): string => listOf(routes.map((route) => quote(nameOf(route))));

function summaryOf(routes: Route[]): string {
  return [...groupBy(routes, ({ mode }) => mode)]
    .map(([mode, ofMode]) => `${countOf(ofMode.length, `${mode} route`)} (${listOfRoutes(ofMode)})`)
    .join("; ");
}

/** The test that one entry of `modes` stands for. Only a feed's routes have a `type`. */
function parseMode(name: string): (route: { mode: Mode; type?: number }) => boolean {
  if (/^\d+$/.test(name.trim())) {
    const wanted = Number(name);
    const basic = modeOfRouteType(wanted);
    // A basic type takes in the extended types of its mode, and an extended group such as 100 its members.
    if (wanted < 100 && basic !== "other") return ({ mode }) => mode === basic;
    return ({ type = NaN }) => type === wanted || (wanted % 100 === 0 && type - (type % 100) === wanted);
  }
  const key = headerKey(name);
  if (key === "all") return () => true;
  const mode = MODES.find((one) => {
    const { osm = [], aliases = [] } = MODE_FACTS[one];
    return [one, ...osm, ...aliases].map(headerKey).includes(key);
  });
  if (mode) return (route) => route.mode === mode;
  const message = `${quote(name)} is no mode. Give all, a route type's number, or any of ${MODES.join(", ")}.`;
  throw invalidInput(message, "modes");
}
