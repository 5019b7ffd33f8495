/** Finds pairs of routes that are the two directions of one line. */
import { groupBy } from "../../core/model/collections.js";
import { sum } from "../../core/model/numbers.js";
import type { Route } from "../runs.js";
import { wordsOf } from "../stations/stopNames.js";
import { isBlankColor } from "./colors.js";
import type { RouteGroup } from "./routeGroup.js";

export const nameOf = (route: Route): string => route.shortName || route.longName || route.id;

const DIRECTION =
  /(?:[\s_:/(-]|(?<=\d))(?:[nsew]b?|(?:north|south|east|west|in|out)(?:bound)?|[io]b|up|down|return|aller|retour|ida|vuelta|volta|hin|rück|andata|ritorno)\)?$/iu;

export function withoutDirection(name: string): string {
  const at = name.search(DIRECTION);
  return at > 0 ? name.slice(0, at).replace(/[\s_:/(-]{1,4}$/, "") || name : name;
}

/** The same for "A to B" and "B to A". */
export const inAnyOrder = (name: string): string => wordsOf(name).sort().join(" ");

/** What the two directions of a line may share, and how much of their way must then be opposite. */
const CLUES: { of: (route: Route) => string | undefined; minShare: number; maxRoutes: number }[] = [
  { of: (route) => withoutDirection(nameOf(route)).toLowerCase(), minShare: 0.3, maxRoutes: 50 },
  {
    of: ({ shortName, longName }) => (shortName ? undefined : inAnyOrder(withoutDirection(longName))),
    minShare: 0.3,
    maxRoutes: 50,
  },
  { of: ({ longName }) => inAnyOrder(withoutDirection(longName)), minShare: 0.8, maxRoutes: 50 },
  { of: ({ color }) => (isBlankColor(color) ? undefined : color), minShare: 0.8, maxRoutes: 2 },
];

/** The groups, with each pair of directions joined. */
export function pairDirections(groups: RouteGroup[]): RouteGroup[] {
  const partners = new Map<RouteGroup, RouteGroup>();
  for (const { of, minShare, maxRoutes } of CLUES) {
    const keyOf = ({ routes: [route] }: RouteGroup) => [of(route), route.agency, route.mode].join("\n");
    // Two names that each have variants are two lines, as are the two senses of a ring, unless the names say otherwise.
    const withClue = groups.filter(
      ({ routes }) => of(routes[0]) && (routes.length === 1 || of === CLUES[0].of),
    );
    const pairs = [...groupBy(withClue, keyOf).values()]
      .filter((alike) => alike.length <= maxRoutes)
      .flatMap((alike) => alike.flatMap((a, index) => alike.slice(0, index).map((b) => ({ a, b }))))
      .map(({ a, b }) => ({ a, b, share: oppositeShare(a, b) }));
    for (const { a, b, share } of pairs.sort((first, second) => second.share - first.share)) {
      if (share >= minShare && !partners.has(a) && !partners.has(b)) partners.set(a, b).set(b, a);
    }
  }
  for (const group of groups) {
    const partner = partners.get(group);
    if (!partner || group.isAbsorbed) continue;
    group.absorb(partner);
    group.label = labelOfBoth(group, partner);
  }
  return groups.filter(({ isAbsorbed }) => !isAbsorbed);
}

/** How much of two routes is the same way in opposite directions. It is 0 for routes that each run both ways. */
function oppositeShare(a: RouteGroup, b: RouteGroup): number {
  if (a.runsBothWays() || b.runsBothWays()) return 0;
  // A bus may stop at other corners on its way back, and go round a block in the same sense.
  if (startsWhereEnds(a, b) && startsWhereEnds(b, a))
    return a.sharedStations(b) / Math.max(a.stations.size, b.stations.size);
  const opposite = a.hopsAlong(b, "against");
  return opposite > 2 * a.hopsAlong(b, "with") ? opposite / Math.max(a.hopCount, b.hopCount) : 0;
}

/** Whether most trips of `a` start where trips of `b` end and none start. */
function startsWhereEnds(a: RouteGroup, b: RouteGroup): boolean {
  const ends = new Set(b.patterns.map(({ stations }) => stations.at(-1)));
  for (const { stations } of b.patterns) ends.delete(stations[0]);
  const following = a.patterns.filter(({ stations }) => ends.has(stations[0]));
  return 3 * sum(following.map(({ trips }) => trips)) > 2 * a.trips;
}

function labelOfBoth(a: RouteGroup, b: RouteGroup): string {
  if (a.label === b.label) return a.label;
  const [stem, otherStem] = [a.label, b.label].map(withoutDirection);
  if (stem.toLowerCase() === otherStem.toLowerCase()) return stem;
  return a.routes.every(({ shortName }) => shortName) ? `${a.label}/${b.label}` : a.label;
}
