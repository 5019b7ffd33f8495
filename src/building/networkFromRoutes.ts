import { parseColor } from "../core/model/color.js";
import { type Fault, quote, type Report, reportTo, throwIfAny } from "../core/model/errors.js";
import type { Line, Network, Pins, Position } from "../core/model/instance.js";
import { groupBy, withoutNulls } from "../core/model/collections.js";
import { runToEnd } from "../core/model/steps.js";
import { checkNodes, validateInstance } from "../core/model/validateInstance.js";
import type { Station } from "./journeys.js";
import { literalNetwork } from "./tracks/toNetwork.js";

/** One run of a line. Several with one id are its branches. Pins are left and right in running direction. */
export interface Route extends Line, Pins {
  /** Station ids in running order. A ring names its first station again at the end. */
  stations: string[];
  oneWay?: boolean;
}

export interface RouteNetwork {
  name?: string;
  stations: { id: string; label?: string; position: Position }[];
  lines: Route[];
}

/**
 * Joins consecutive stations by straight tracks. A line continues only where one of its routes does.
 *
 * @example
 * import { networkFromRoutes } from "uncross";
 *
 * const stations = ["Harbour", "Market", "Castle"].map((id, index) => ({ id, position: [7.8 + index / 100, 48] }));
 * const lines = [{ id: "A", stations: ["Harbour", "Market", "Castle"] }];
 * console.log(networkFromRoutes({ stations, lines }).tracks.length); // 2
 */
export function networkFromRoutes({ name, stations, lines: routes }: RouteNetwork): Network {
  const faults: Fault[] = [];
  const report = reportTo(faults);
  const placeOfStation = (index: number) => `stations[${index}]`;
  runToEnd(checkNodes(stations, placeOfStation, report));
  const ids = new Set(stations.map(({ id }) => id));
  routes.forEach((route, at) =>
    checkRoute(route, ids, (key, message) => report(`lines[${at}].${key}`, message)),
  );
  throwIfAny(faults);

  const stationOf = new Map(
    stations.map(({ id, label, position: [x, y] }) => [id, { id, label: label ?? id, point: { x, y } }]),
  );
  const lines = new Map([...groupBy(routes, ({ id }) => id)].map(([id, branches]) => [id, lineOf(branches)]));
  const runs = routes.map(({ id, stations: calls, oneWay }) => ({
    line: lines.get(id) as Line,
    stations: calls.map((call) => stationOf.get(call) as Station),
    oneWay,
  }));
  const network = { ...literalNetwork(runs), ...withoutNulls({ name }) };

  // The stations stay in the caller's order, also those at which no line calls.
  const served = new Map(network.nodes.map((node) => [node.id, node]));
  network.nodes = stations.map(
    ({ id, label, position }) => served.get(id) ?? { id, position, station: { id, label: label ?? id } },
  );
  const places = pinEnds(network, routes);
  validateInstance(network, { node: placeOfStation, track: (index) => places.get(index) ?? "lines" });
  return network;
}

/** The first branch that gives a property decides it. */
function lineOf(branches: Route[]): Line {
  const given = Object.assign({}, ...branches.toReversed().map(withoutNulls)) as Line;
  const { id, label, color = "", width, dashes } = given;
  return withoutNulls({ id, label, color: parseColor(color), width, dashes });
}

/** Gives, for each track that got a pin, the place in the input to blame for it. */
function pinEnds({ tracks }: Network, routes: Route[]): Map<number, string> {
  const places = new Map<number, string>();
  const indexOf = new Map(tracks.map(({ from, to }, index) => [JSON.stringify([from, to].sort()), index]));
  routes.forEach((route, routeIndex) => {
    for (const end of ["fromSide", "toSide"] as const) {
      const step = end === "fromSide" ? 0 : route.stations.length - 2;
      const [side, hop] = [route[end], route.stations.slice(step, step + 2)];
      const index = indexOf.get(JSON.stringify(hop.toSorted())) ?? 0;
      const entry = tracks[index].lines.find(({ id }) => id === route.id);
      if (!side || !entry) continue;
      if (tracks[index].from === hop[0]) entry[end] = side;
      else entry[end === "fromSide" ? "toSide" : "fromSide"] = side === "TOP" ? "BOTTOM" : "TOP";
      places.set(index, `lines[${routeIndex}].stations[${step + 1}]`);
    }
  });
  return places;
}

function checkRoute({ id, color, stations }: Route, ids: Set<string>, report: Report): void {
  if (id === "") report("id", "a line needs an id");
  if (color && !parseColor(color))
    report("color", `expected a colour such as "#d62728", found ${quote(color)}`);
  if (stations.length < 2) report("stations", "a line needs at least two stations");
  stations.forEach((station, step) => {
    if (!ids.has(station)) report(`stations[${step}]`, `there is no station ${quote(station)}`);
    else if (station === stations[step - 1]) report(`stations[${step}]`, `${quote(station)} follows itself`);
  });
}
