import { quote } from "../../model/errors.js";
import { refuseOver } from "../../model/limits.js";
import type { Feed } from "./feed.js";
import type { Route } from "./routes.js";

/** What trips have in common. A feed has millions of trips but few of these, so a trip is only a reference to one. */
export interface TripKind {
  /** Absent if the route is unknown. */
  route?: Route;
  shapeId: string;
}

export interface Trips {
  numberOf: Map<string, number>;
  /** By a trip's number. */
  kinds: TripKind[];
}

const MAX_TRIPS = 10_000_000;
const COLUMNS = { required: ["route_id", "trip_id"], optional: ["shape_id"] };

export async function readTrips(feed: Feed, routes: Map<string, Route>): Promise<Trips> {
  const trips: Trips = { numberOf: new Map(), kinds: [] };
  const kinds = new Map<string, TripKind>();
  await feed.read("trips.txt", COLUMNS, ([routeId, id, shapeId], row) => {
    if (trips.numberOf.has(id)) {
      const message = `trip ${quote(id)} is listed again; its first row counts.`;
      feed.warnAt("trips.txt", row, "repeated trip", message);
      return;
    }
    refuseOver(MAX_TRIPS, trips.kinds.length + 1, "trips", "trips.txt");
    const route = routes.get(routeId);
    if (!route) {
      const message = `route ${quote(routeId)} is not in routes.txt, so the trip is left out.`;
      feed.warnAt("trips.txt", row, "unknown route", message);
    }
    const key = `${routeId}\n${shapeId}`;
    const kind = kinds.get(key) ?? { route, shapeId };
    kinds.set(key, kind);
    trips.numberOf.set(id, trips.kinds.push(kind) - 1);
  });
  return trips;
}
