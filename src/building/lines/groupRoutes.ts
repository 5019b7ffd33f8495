/** Decides which routes make one line. Sources list a route for each variant, timetable period or single train. */
import { boxOfPoints } from "../../geometry/capsule.js";
import { distance } from "../../geometry/point.js";
import { countOf, listOf, quote } from "../../core/model/errors.js";
import { groupBy, withoutNulls } from "../../core/model/collections.js";
import type { Line } from "../../core/model/instance.js";
import { sumOf } from "../../core/model/numbers.js";
import { type BuildOptions, nameOf, type Route } from "../runs.js";
import { inAnyOrder, withoutDirection } from "../../words/routeNames.js";
import { wordsOf } from "../../words/stopNames.js";
import { dropUselessColors, isBlankColor } from "./colors.js";
import { pairDirections, type Pattern, RouteGroup } from "./routeGroup.js";

/** Of the smaller route's stations, the share that its namesake must call at too. */
const SHARED_WITHIN_AGENCY = 0.15;
const SHARED_ACROSS_AGENCIES = 0.5;
/** Sections of one line are no farther apart than this, nor than this share of the whole network's width. */
const MAX_GAP_METRES = 15_000;
const MAX_GAP_SHARE = 0.3;
/** A route that goes one way, in one pattern, and at most once on each day of a week or two. */
const MAX_TRIPS_OF_A_TRAIN = 14;
/** Routes are taken for single trains where this many times as many of them run as there are pairs of termini. */
const TRAINS_PER_TERMINI = 3;
/** A train that turns short belongs to a longer line that has both its ends and this share of its stations. */
const SHARED_WITH_LONGER = 0.8;

/** The lines, with those of the source's colours that tell them apart. */
export function groupRoutes(patterns: Map<Route, Pattern[]>, options: BuildOptions, warnings: string[]) {
  const grouping = options.group ?? "auto";
  const singles = [...patterns].map(([route, ofRoute]) => new RouteGroup(route, nameOf(route), ofRoute));
  pairDirections(GROUPINGS[grouping](singles));
  const groups = singles.filter(({ isAbsorbed }) => !isAbsorbed);
  const ids = distinctIds(groups);
  for (const namesakes of groupBy(groups, nameKeyOf).values()) {
    const differ =
      namesakes.length > 1 && namesakes.slice(1).every((other) => shareOnlyInitials(other, namesakes[0]));
    if (differ) for (const group of namesakes) group.label = group.routes[0].longName;
  }
  const lines = groups.map((group, index) => ({ line: lineOf(group, ids[index]), routes: group.routes }));

  // The two directions of a line are no guess, and no setting parts them.
  const joined = groups.filter((group) => group.routes.length > 1 && !isPairOfDirections(group, patterns));
  const routeCount = sumOf(joined, ({ routes }) => routes.length);
  const names = listOf(joined.map(({ label }) => quote(label)));
  const found = `${routeCount} routes are variants of ${countOf(joined.length, "line")}`;
  if (grouping === "auto" && names) warnings.push(`${found}: ${names}. --group route keeps them apart.`);
  dropUselessColors(lines, options.colors, warnings);
  return lines;
}

function lineOf({ routes, label }: RouteGroup, id: string): Line {
  const colored = routes.find(({ color }) => !isBlankColor(color)) ?? routes.find(({ color }) => color);
  const [{ longName, mode }] = routes;
  // The name of one variant or one train is not the line's.
  const isShared = routes.every((route) => inAnyOrder(route.longName) === inAnyOrder(longName));
  return withoutNulls({
    id,
    label,
    color: colored?.color,
    longName: isShared && longName && longName !== label ? longName : undefined,
    mode: mode === "other" ? undefined : mode,
    sortOrder: routes.flatMap(({ sortOrder }) => sortOrder ?? []).sort((a, b) => a - b)[0],
  });
}

function isPairOfDirections({ routes }: RouteGroup, patterns: Map<Route, Pattern[]>): boolean {
  const alone = (route: Route) => new RouteGroup(route, "", patterns.get(route) ?? []);
  return routes.length === 2 && pairDirections(routes.map(alone)).length === 1;
}

const GROUPINGS = {
  route: (groups: RouteGroup[]) => groups,
  name: (groups: RouteGroup[]) => joinWhere(groups, nameKeyOf),
  color: (groups: RouteGroup[]) => joinWhere(groups, colorKeyOf).map(withAllNames),
  auto: (groups: RouteGroup[]) => {
    const { lines, others } = joinTrains(groups);
    const variants = joinWhere(others, nameKeyOf, areVariants);
    const named = joinWhere(variants, nameKeyOf, areSectionsAmong(variants));
    return [...lines, ...joinCodes(named)];
  },
};

/** A note with a number, as in "7 (from 1 June)", names a timetable period. */
const withoutPeriod = (name: string): string =>
  name.replace(/(?<=\S)\s*[([][^()[\]\d]*\d[^()[\]]*[)\]]$/, "");

function nameKeyOf({ routes: [{ shortName, longName, id, mode }] }: RouteGroup): string {
  const name = withoutPeriod(shortName).toLowerCase() || inAnyOrder(withoutPeriod(longName)) || `route ${id}`;
  return `${mode}\n${name}`;
}

const colorKeyOf = ({ routes: [{ color, id }] }: RouteGroup): string => color ?? `route ${id}`;

/** Routes of one name are variants if they serve the same area. Without stations, the name is all there is to go by. */
function areVariants(a: RouteGroup, b: RouteGroup): boolean {
  const smaller = Math.min(a.stations.size, b.stations.size);
  const isSameAgency = a.routes[0].agency === b.routes[0].agency;
  if (smaller === 0) return isSameAgency;
  const shared = a.sharedStations(b);
  return isSameAgency && !shareOnlyInitials(a, b)
    ? shared >= SHARED_WITHIN_AGENCY * smaller
    : shared >= Math.max(2, SHARED_ACROSS_AGENCIES * smaller);
}

/** Such a short name may stand for an operator or a kind of train, or be a code that riders never see. */
const INITIALS = /^\p{Lu}{2,}$/u;

function shareOnlyInitials({ routes: [a] }: RouteGroup, { routes: [b] }: RouteGroup): boolean {
  const [name, other] = [a, b].map(({ longName }) => inAnyOrder(withoutDirection(withoutPeriod(longName))));
  return INITIALS.test(a.shortName) && name !== "" && other !== "" && name !== other;
}

/** A route that differs from a longer one only in its code, and shares most of its stations, is a part of it. */
function joinCodes(groups: RouteGroup[]): RouteGroup[] {
  const keyOf = ({ routes: [{ id, shortName, longName, agency, mode, color }] }: RouteGroup) =>
    INITIALS.test(shortName) && longName && !isBlankColor(color)
      ? [longName, agency, mode, color].join("\n")
      : id;
  for (const alike of groupBy(groups, keyOf).values()) {
    const [longest, ...rest] = alike.sort((a, b) => b.stations.size - a.stations.size);
    for (const part of rest) if (2 * part.sharedStations(longest) > part.stations.size) longest.absorb(part);
  }
  return groups.filter(({ isAbsorbed }) => !isAbsorbed);
}

/** A line may come in sections that do not meet, such as two ferries with a bus between. Its own colour gives it away. */
function areSectionsAmong(groups: RouteGroup[]): (a: RouteGroup, b: RouteGroup) => boolean {
  const withColor = groupBy(groups, ({ routes }) => routes[0].color);
  const pointsOf = (group: RouteGroup) => [...group.stations.keys()].map(({ point }) => point);
  const { minX, minY, maxX, maxY } = boxOfPoints(groups.flatMap(pointsOf));
  const maxGap = Math.min(MAX_GAP_METRES, MAX_GAP_SHARE * Math.hypot(maxX - minX, maxY - minY));
  return (a, b) => {
    const [{ agency, color }, other] = [a.routes[0], b.routes[0]];
    if (agency !== other.agency || color !== other.color || isBlankColor(color)) return false;
    if (shareOnlyInitials(a, b)) return false;
    const isOwnColor = withColor.get(color)?.every((group) => nameKeyOf(group) === nameKeyOf(a)) ?? false;
    return isOwnColor && pointsOf(a).some((from) => pointsOf(b).some((to) => distance(from, to) < maxGap));
  };
}

/** Among the groups with one key, joins those that belong together, directly or through others. */
function joinWhere(
  groups: RouteGroup[],
  keyOf: (group: RouteGroup) => string,
  belongTogether: (a: RouteGroup, b: RouteGroup) => boolean = () => true,
): RouteGroup[] {
  return [...groupBy(groups, keyOf).values()].flatMap((alike) => {
    let joined: RouteGroup[] = [];
    for (const group of alike) {
      const [first, ...rest] = [...joined.filter((other) => belongTogether(other, group)), group];
      for (const other of rest) first.absorb(other);
      if (first.label !== group.label) first.label = withoutPeriod(first.label);
      joined = [...joined, group].filter(({ isAbsorbed }) => !isAbsorbed);
    }
    return joined;
  });
}

function withAllNames(group: RouteGroup): RouteGroup {
  const names = [...new Set(group.routes.map(nameOf))];
  group.label = names.length > 4 ? `${names.slice(0, 3).join("/")}/…` : names.join("/");
  return group;
}

/** Where an agency lists each train as a route, named by its number or its ends, the trains between two termini are a line. */
function joinTrains(groups: RouteGroup[]): { lines: RouteGroup[]; others: RouteGroup[] } {
  const usesOfName = groupBy(groups, nameKeyOf);
  const isTrain = (group: RouteGroup) => {
    const { shortName, longName } = group.routes[0];
    const isOneWay = group.stations.size > 1 && group.hopsAlong(group, "against") === 0;
    if (!isOneWay || group.trips > MAX_TRIPS_OF_A_TRAIN) return false;
    // A name that several routes share is a line's name, unless it only names the ends.
    if (shortName) return /\d\d/.test(shortName) && usesOfName.get(nameKeyOf(group))?.length === 1;
    return namesTwoPlaces(longName) || usesOfName.get(nameKeyOf(group))?.length === 1;
  };
  const kindOf = ({ routes: [route] }: RouteGroup) => [route.agency, route.mode, route.color].join("\n");
  const terminiKey = ({ termini }: RouteGroup) => JSON.stringify(termini.map(({ id }) => id).sort());

  const lines = [...groupBy(groups.filter(isTrain), kindOf).values()]
    .filter((trains) => trains.length >= TRAINS_PER_TERMINI * new Set(trains.map(terminiKey)).size)
    .flatMap((trains) => foldShortTurns(joinWhere(trains, terminiKey)));
  for (const line of lines) line.label = line.termini.map(({ label }) => label).join(" – ");
  const taken = new Set(lines);
  return { lines, others: groups.filter((group) => !group.isAbsorbed && !taken.has(group)) };
}

const namesTwoPlaces = (name: string): boolean => wordsOf(name).length > 1 && /[<>↔→–—]| - | to /.test(name);

function foldShortTurns(lines: RouteGroup[]): RouteGroup[] {
  const kept: RouteGroup[] = [];
  const pairs: [longer: RouteGroup, shorter: RouteGroup][] = [];
  for (const line of lines.toSorted((a, b) => b.stations.size - a.stations.size)) {
    const hasEnds = (longer: RouteGroup) => line.termini.every((station) => longer.stations.has(station));
    const least = SHARED_WITH_LONGER * line.stations.size;
    const holders = kept.filter((longer) => hasEnds(longer) && line.sharedStations(longer) >= least);
    // A busy line is no variant of a train that runs once a night.
    const busiest = holders.sort((a, b) => b.trips - a.trips).at(0);
    if (busiest && 2 * busiest.trips >= line.trips) pairs.push([busiest, line]);
    else kept.push(line);
  }
  for (const [longer, shorter] of pairs) longer.absorb(shorter);
  return kept;
}

/** The label where it is unique; else the label with what tells it from the others. */
function distinctIds(groups: RouteGroup[]): string[] {
  const withLabel = groupBy(groups, ({ label }) => label);
  const taken = new Set(withLabel.keys());
  return groups.map((group) => {
    const [route] = group.routes;
    const namesakes = withLabel.get(group.label) ?? [];
    if (namesakes.length === 1) return group.label;
    const others = namesakes.filter((other) => other !== group).map(({ routes }) => routes[0]);
    const isOwn = (key: "mode" | "agency") =>
      route[key] && others.every((other) => other[key] !== route[key]);
    const field = (["mode", "agency"] as const).find(isOwn);
    let id = `${group.label} (${route[field ?? "id"]})`;
    while (taken.has(id)) id += "′";
    taken.add(id);
    return id;
  });
}
