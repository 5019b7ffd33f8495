/** Routes that are to be one line, and which two such groups are the directions of one. */
import { groupBy, mapOfSets } from "../../core/model/collections.js";
import { sum } from "../../core/model/numbers.js";
import { inAnyOrder, withoutDirection } from "../../words/routeNames.js";
import type { Station } from "../journeys.js";
import { nameOf, type Route } from "../runs.js";
import { isBlankColor } from "./colors.js";

const endsOf = ({ longName }: Route) => inAnyOrder(withoutDirection(longName));

/** What the two directions of a line may share, and how much of their way must then be opposite. */
const CLUES: { of: (route: Route) => string | undefined; minShare: number; maxRoutes: number }[] = [
  { of: (route) => withoutDirection(nameOf(route)).toLowerCase(), minShare: 0.3, maxRoutes: 50 },
  { of: (route) => (route.shortName ? undefined : endsOf(route)), minShare: 0.3, maxRoutes: 50 },
  { of: endsOf, minShare: 0.8, maxRoutes: 50 },
  { of: ({ color }) => (isBlankColor(color) ? undefined : color), minShare: 0.8, maxRoutes: 2 },
];

/** The stations at which one run calls, and how often it goes. */
export interface Pattern {
  stations: Station[];
  trips: number;
}

/** Routes that are to be one line, and where they go. */
export class RouteGroup {
  readonly routes: Route[];
  readonly patterns: Pattern[] = [];
  /** Each station with those that follow it on some run. */
  readonly stations = mapOfSets<Station, Station>();
  readonly hops: [from: Station, to: Station][] = [];
  trips = 0;
  /** Its routes have gone into another group. */
  isAbsorbed = false;

  constructor(
    route: Route,
    public label: string,
    patterns: Pattern[],
  ) {
    this.routes = [route];
    for (const pattern of patterns) this.add(pattern);
  }

  /** Those of its first pattern. */
  get termini(): Station[] {
    const [{ stations }] = this.patterns;
    return [stations[0], stations[stations.length - 1]];
  }

  absorb(other: RouteGroup): void {
    other.isAbsorbed = true;
    for (const route of other.routes) this.routes.push(route);
    for (const pattern of other.patterns) this.add(pattern);
  }

  sharedStations(other: RouteGroup): number {
    const [fewer, more] = this.stations.size < other.stations.size ? [this, other] : [other, this];
    return [...fewer.stations.keys()].filter((station) => more.stations.has(station)).length;
  }

  /** How many of its hops the other group makes too, in the same or in the opposite direction. */
  hopsAlong(other: RouteGroup, direction: "with" | "against"): number {
    const makes = (from: Station, to: Station) => other.stations.get(from)?.has(to);
    return this.hops.filter(([a, b]) => (direction === "with" ? makes(a, b) : makes(b, a))).length;
  }

  runsBothWays(): boolean {
    return this.hopsAlong(this, "against") > this.hops.length / 2;
  }

  private add(pattern: Pattern): void {
    this.patterns.push(pattern);
    this.trips += pattern.trips;
    pattern.stations.forEach((station, step) => {
      const following = this.stations.of(station);
      const next = pattern.stations.at(step + 1);
      if (!next || following.has(next)) return;
      following.add(next);
      this.hops.push([station, next]);
    });
  }
}

/** The groups, with each pair of directions joined. */
export function pairDirections(groups: RouteGroup[]): RouteGroup[] {
  const partners = new Map<RouteGroup, RouteGroup>();
  for (const { of, minShare, maxRoutes } of CLUES) {
    const keyOf = ({ routes: [route] }: RouteGroup) => [of(route), route.agency, route.mode].join("\n");
    // Two names that each have variants are two lines, as are the two senses of a ring, unless the names say otherwise.
    const takesVariants = of === CLUES[0].of;
    const withClue = groups.filter(({ routes }) => of(routes[0]) && (takesVariants || routes.length === 1));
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
  return opposite > 2 * a.hopsAlong(b, "with") ? opposite / Math.max(a.hops.length, b.hops.length) : 0;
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
