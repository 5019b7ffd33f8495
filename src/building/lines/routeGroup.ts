import { mapOfSets } from "../../core/model/collections.js";
import type { Station } from "../journeys.js";
import type { Route } from "../runs.js";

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
  hopCount = 0;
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
    let count = 0;
    for (const [from, following] of this.stations) {
      for (const to of following) {
        if (direction === "with" ? other.stations.get(from)?.has(to) : other.stations.get(to)?.has(from))
          count++;
      }
    }
    return count;
  }

  runsBothWays(): boolean {
    return this.hopsAlong(this, "against") > this.hopCount / 2;
  }

  private add(pattern: Pattern): void {
    this.patterns.push(pattern);
    this.trips += pattern.trips;
    pattern.stations.forEach((station, step) => {
      const following = this.stations.of(station);
      const next = pattern.stations.at(step + 1);
      if (!next || following.has(next)) return;
      following.add(next);
      this.hopCount++;
    });
  }
}
