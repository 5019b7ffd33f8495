/** What a source with routes holds, whether or not it all went on the map. */
import type { Mode } from "../building/modes.js";
import { type GroupedLine, nameOf, type Route } from "../building/runs.js";
import { groupBy } from "../core/model/collections.js";

export interface ListedLine {
  /** For a line on the map, its id there. */
  id: string;
  label: string;
  color?: string;
  mode?: Mode;
  /** Absent if the source has no timetable. */
  trips?: number;
  /** The ids of the routes that make it, as the `routes` option takes them. */
  routes: string[];
  /** Whether it is on the map. Of those that are not, each route is listed by itself. */
  chosen: boolean;
}

export interface ListedMode {
  mode: Mode;
  routes: number;
  trips: number;
  /** Whether some of its routes are on the map. */
  chosen: boolean;
}

export interface Contents {
  modes: ListedMode[];
  lines: ListedLine[];
  /** The days of service, as `YYYY-MM-DD`. */
  firstDate?: string;
  lastDate?: string;
}

/** `tripCounts` has every route of the source. Those with 0 trips are not listed; without a timetable, none has a count. */
export function contentsOf(lines: GroupedLine[], tripCounts: Map<Route, number | undefined>): Contents {
  const drawn = new Set(lines.flatMap(({ routes }) => routes));
  const running = [...tripCounts.keys()].filter((route) => tripCounts.get(route) !== 0);
  const tripsOf = (routes: Route[]) => routes.reduce((sum, route) => sum + (tripCounts.get(route) ?? 0), 0);
  const listed = ({ line: { id, label = id, color }, routes }: GroupedLine, chosen: boolean): ListedLine => ({
    id,
    label,
    color,
    mode: routes[0].mode,
    trips: tripsOf(routes) || undefined,
    routes: routes.map((route) => route.id),
    chosen,
  });
  const others = running
    .filter((route) => !drawn.has(route))
    .map((route) => ({ line: { id: route.id, label: nameOf(route), color: route.color }, routes: [route] }));
  return {
    modes: [...groupBy(running, ({ mode }) => mode)].map(([mode, routes]) => ({
      mode,
      routes: routes.length,
      trips: tripsOf(routes),
      chosen: routes.some((route) => drawn.has(route)),
    })),
    lines: [...lines.map((line) => listed(line, true)), ...others.map((line) => listed(line, false))],
  };
}
