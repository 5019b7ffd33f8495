import type { Line } from "../../model/instance.js";
import { wordsOf } from "../tracks/stopNames.js";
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

function pairDirections(hops: HopsByRoute): Route[][] {
  const routes = [...hops.keys()];
  const sharingClue = new Map<string, Route[]>();
  for (const route of routes) {
    for (const clue of cluesOf(route)) sharingClue.set(clue, [...(sharingClue.get(clue) ?? []), route]);
  }
  const paired = new Set<Route>();
  return routes.flatMap((route) => {
    if (paired.has(route)) return [];
    paired.add(route);
    const [best] = cluesOf(route)
      .flatMap((clue) => {
        const sharing = sharingClue.get(clue) ?? [];
        // A colour says something only if no third route has it.
        return clue.startsWith("color") && sharing.length > 2 ? [] : sharing;
      })
      .filter((other) => !paired.has(other))
      .map((other) => ({ other, share: oppositeShare(hops.get(route), hops.get(other)) }))
      .filter(({ other, share }) => share >= (haveOneName(route, other) ? 0.3 : 0.8))
      .sort((a, b) => b.share - a.share)
      .map(({ other }) => other) as (Route | undefined)[];
    if (best) paired.add(best);
    return [best ? [route, best] : [route]];
  });
}

/** Two directions of a line share one of these: a name but for its direction, "A to B" as "B to A", or a colour. */
function cluesOf(route: Route): string[] {
  const { agency, mode, longName, color } = route;
  const clues = [`name ${withoutDirection(nameOf(route)).toLowerCase()}`];
  if (longName) clues.push(`words ${wordsOf(withoutDirection(longName)).sort().join(" ")}`);
  if (color && color !== "#ffffff" && color !== "#000000") clues.push(`color ${color}`);
  return clues.map((clue) => `${clue}\n${agency}\n${mode}`);
}

const haveOneName = (a: Route, b: Route): boolean => cluesOf(a)[0] === cluesOf(b)[0];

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
  const withLabel = new Map<string, Route[]>();
  labels.forEach((label, index) => withLabel.set(label, [...(withLabel.get(label) ?? []), groups[index][0]]));
  return labels.map((label, index) => {
    const [route] = groups[index];
    const others = (withLabel.get(label) ?? []).filter((other) => other !== route);
    if (others.length === 0) return label;
    const field = (["mode", "agency"] as const).find(
      (key) => route[key] !== "" && others.every((other) => other[key] !== route[key]),
    );
    let id = `${label} (${route[field ?? "id"]})`;
    while (taken.has(id)) id += "′";
    taken.add(id);
    return id;
  });
}
