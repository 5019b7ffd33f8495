import { groupBy, mapOfSets } from "../core/model/collections.js";
import type { Mode, Route, Run, Stop } from "./runs.js";

/** What vehicles run on. Those of different ways never share a track. */
export type Way = "street" | "subway" | "rail" | "monorail" | "water" | "cable" | "air" | "unknown";

const WAY_OF_MODE: Record<Mode, Way> = {
  bus: "street",
  coach: "street",
  trolleybus: "street",
  taxi: "street",
  tram: "street",
  "cable-tram": "street",
  subway: "subway",
  rail: "rail",
  monorail: "monorail",
  ferry: "water",
  funicular: "cable",
  "aerial-lift": "cable",
  air: "air",
  other: "unknown",
};

/** Trams that make this many of the trains' hops, from platform to platform, run on the railway. */
const HOPS_OF_A_TRAM_TRAIN = 3;

export function waysOf(runs: Run[]): (route: Route) => Way {
  const hopsOf = (mode: Mode) =>
    runs
      .filter(({ route }) => route.mode === mode)
      .flatMap(({ route, stops }) => stops.slice(1).map((to, step) => ({ route, from: stops[step], to })));
  const trainHops = mapOfSets<Stop, Stop>();
  for (const { from, to } of hopsOf("rail")) trainHops.of(from).add(to);
  const shared = hopsOf("tram").filter(({ from, to }) => trainHops.get(from)?.has(to));
  const agencies = [...groupBy(shared, ({ route }) => route.agency)]
    .filter(([, hops]) => new Set(hops.map(({ from }) => from)).size >= HOPS_OF_A_TRAM_TRAIN)
    .map(([agency]) => agency);
  return ({ mode, agency }) => (mode === "tram" && agencies.includes(agency) ? "rail" : WAY_OF_MODE[mode]);
}
