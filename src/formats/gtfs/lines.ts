import type { Line } from "../../model/instance.js";
import { wordsOf } from "../tracks/stopNames.js";
import { groupBy } from "../../model/groupBy.js";
import { nameOf, withoutDirection, type Route } from "./routes.js";

/** For each route, the hops between stations that its trips make, as `from>to`. */
export type HopsByRoute = Map<Route, Set<string>>;

export const hopKey = (from: number, to: number): string => `${from}>${to}`;
const reversed = (hop: string): string => hop.split(">").reverse().join(">");

/** A line for each route, but one for two routes that are its two directions. */
export function linesOf(hops: HopsByRoute): Map<Route, Line> {
  const groups = pairDirections(hops);
  const labels = groups.map(labelOf);
  const ids = distinctIds(groups, labels);
  const lines = new Map<Route, Line>();
  groups.forEach((routes, index) => {
    const color = routes.find((route) => route.color)?.color;
    const line = { id: ids[index], label: labels[index], ...(color && { color }) };
    for (const route of routes) lines.set(route, line);
  });
  return lines;
}

/** What the two directions of a line may share, and how much of their way must then be opposite. */
const CLUES: { of: (route: Route) => string | undefined; minShare: number; maxRoutes: number }[] = [
  { of: (route) => withoutDirection(nameOf(route)).toLowerCase(), minShare: 0.3, maxRoutes: 50 },
  {
    of: ({ shortName, longName }) => (shortName ? undefined : inAnyOrder(longName)),
    minShare: 0.3,
    maxRoutes: 50,
  },
  { of: ({ longName }) => inAnyOrder(longName), minShare: 0.8, maxRoutes: 50 },
  // Black and white are what feeds write for "no colour".
  {
    of: ({ color }) => (color === "#ffffff" || color === "#000000" ? undefined : color),
    minShare: 0.8,
    maxRoutes: 2,
  },
];

/** The same for "A to B" and "B to A". */
const inAnyOrder = (name: string): string => wordsOf(withoutDirection(name)).sort().join(" ");

function pairDirections(hops: HopsByRoute): Route[][] {
  const routes = [...hops.keys()];
  const partners = new Map<Route, Route>();
  for (const { of, minShare, maxRoutes } of CLUES) {
    const keyOf = (route: Route) => [of(route), route.agency, route.mode].join("\n");
    const pairs = [...groupBy(routes.filter(of), keyOf).values()]
      .filter((group) => group.length <= maxRoutes)
      .flatMap((group) => group.flatMap((a, index) => group.slice(0, index).map((b) => ({ a, b }))))
      .map(({ a, b }) => ({ a, b, share: oppositeShare(hops.get(a), hops.get(b)) }));
    for (const { a, b, share } of pairs.sort((first, second) => second.share - first.share)) {
      if (share >= minShare && !partners.has(a) && !partners.has(b)) partners.set(a, b).set(b, a);
    }
  }
  const firstOf = new Map<Route, Route>();
  for (const route of routes) if (!firstOf.has(route)) firstOf.set(partners.get(route) ?? route, route);
  return [...groupBy(routes, (route) => firstOf.get(route) ?? route).values()];
}

/** How much of two routes is the same way in opposite directions. It is 0 for routes that each run both ways. */
function oppositeShare(a = new Set<string>(), b = new Set<string>()): number {
  const same = [...a].filter((hop) => b.has(hop)).length;
  const opposite = [...a].filter((hop) => b.has(reversed(hop))).length;
  const runsBothWays = (hops: Set<string>) =>
    [...hops].filter((hop) => hops.has(reversed(hop))).length > hops.size / 2;
  if (opposite <= 2 * same || runsBothWays(a) || runsBothWays(b)) return 0;
  return opposite / Math.max(a.size, b.size);
}

function labelOf(routes: Route[]): string {
  const [first, second = first] = routes.map(nameOf);
  if (first === second) return first;
  const [stem, otherStem] = [first, second].map(withoutDirection);
  if (stem.toLowerCase() === otherStem.toLowerCase()) return stem;
  return routes.every(({ shortName }) => shortName) ? `${first}/${second}` : first;
}

/** The label where it is unique; else the label with what tells it from the others. */
function distinctIds(groups: Route[][], labels: string[]): string[] {
  const taken = new Set(labels);
  const withLabel = groupBy(labels.keys(), (index) => labels[index]);
  return labels.map((label, index) => {
    const [route] = groups[index];
    const others = (withLabel.get(label) ?? []).filter((other) => other !== index);
    if (others.length === 0) return label;
    const field = (["mode", "agency"] as const).find(
      (key) => route[key] !== "" && others.every((other) => groups[other][0][key] !== route[key]),
    );
    let id = `${label} (${route[field ?? "id"]})`;
    while (taken.has(id)) id += "′";
    taken.add(id);
    return id;
  });
}
