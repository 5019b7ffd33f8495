import { groupBy } from "../core/model/collections.js";
import type { Instance, Line, Network, Position } from "../core/model/instance.js";
import type { Topology } from "../core/model/ports.js";
import { maxBy } from "../core/model/numbers.js";
import { withoutCapitals, withoutLine } from "../words/tidyNames.js";
import { badgeTexts } from "./badgeTexts.js";

/** Some programs write a line's memory address as its id, which tells a reader nothing. */
const ADDRESS = /^"?0x[\da-f]{6,}"?$/i;

/** A name up to this long is a number or a colour, and does not say where the line goes. */
const LONGEST_CODE = 12;
const NAMES_PLACES = /[<>↔→–—/]| - | to /;
const MOST_TERMINI = 4;

/** The named stations at which a line calls. */
interface Itinerary {
  stops: Stop[];
  /** With fewer than two, it has a loop. */
  ends: number;
}

interface Stop {
  name: string;
  position: Position;
  isTerminus: boolean;
  /** The line ends here on a loop, and starts again. */
  isLayover: boolean;
}

/** A line is called by its label, else by its id, and if that is no name, by its termini. */
export function lineNames(instance: Instance, topology: Topology, isTidy: boolean) {
  const itineraries = instance.kind === "network" ? itinerariesOf(instance, topology, isTidy) : undefined;
  const own = instance.lines.map(({ id, label }) =>
    label?.trim() ? label : itineraries && ADDRESS.test(id) ? "" : id,
  );
  const badges = badgeTexts(own);
  const routes = itineraries?.map(routeAlong) ?? own.map(() => "");
  const longNames = longNamesOf(instance.lines, own);
  const isCode = (line: number) =>
    own[line] && badges[line].length <= LONGEST_CODE && !NAMES_PLACES.test(own[line]);
  const told = routes.map((route, line) => longNames[line] ?? (isCode(line) ? route : ""));
  // A legend in which many lines lack their termini looks broken.
  const areMostTold = told.filter(Boolean).length >= 0.75 * told.length;
  return instance.lines.map(({ id, badge, legend }, line) => ({
    legend,
    name: own[line] || routes[line] || id,
    /** Its long name, or its termini where they tell more than its name; else empty. */
    route: longNames[line] ?? (areMostTold ? told[line] : ""),
    /** What its badges say; empty if it has no name of its own. */
    badge: badge ?? badges[line],
  }));
}

/** Not in capitals, and without the short name where most begin with it: one "7 Avenue Express" for line 7 is chance. */
function longNamesOf(lines: Line[], names: string[]): (string | undefined)[] {
  const recased = withoutCapitals(lines.flatMap(({ longName }) => longName ?? []));
  const repeats = lines.map(({ longName }, line) => longName?.startsWith(`${names[line]} `));
  const isHabit = repeats.filter(Boolean).length > lines.length / 2;
  return lines.map(({ longName }, line) => {
    const rest =
      isHabit && repeats[line] ? longName?.slice(names[line].length).replace(/^[ :–-]+/, "") : longName;
    return rest && recased(rest);
  });
}

/** Such as "Zoo – Harbour", "Zoo – Harbour / Airport" with a fork, or "Loop via Zoo and Harbour". */
function routeAlong({ stops, ends }: Itinerary): string {
  const termini = stops.filter(({ isTerminus }) => isTerminus);
  if (stops.length < 2 || termini.length > MOST_TERMINI) return "";
  const gap = ({ position: a }: Stop, { position: b }: Stop) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const farthest = (from: Stop, among: Stop[]) => maxBy(among, (stop) => gap(from, stop));
  if (termini.length < 2) {
    if (ends >= 2) return "";
    const start = termini.at(0) ?? farthest(stops[0], stops);
    const turn = stops.find((stop) => stop.isLayover && stop !== start) ?? farthest(start, stops);
    return ends === 0 ? `Loop via ${start.name} and ${turn.name}` : `${start.name} – ${turn.name}`;
  }
  const last = farthest(termini[0], termini);
  const first = farthest(last, termini);
  const sides = groupBy(termini, (end) => gap(end, last) < gap(end, first));
  return [...sides.values()]
    .map((side) => [...new Set(side.map(({ name }) => name))].join(" / "))
    .join(" – ");
}

function itinerariesOf({ nodes, lines }: Network, topology: Topology, isTidy: boolean): Itinerary[] {
  const itineraries = lines.map((): Itinerary => ({ stops: [], ends: 0 }));
  nodes.forEach(({ station, position, notServing, reversing }, node) => {
    const here = topology.nodes[node].ports.flatMap((port) => topology.linesAt(port));
    const ending = topology.nodes[node].ports.flatMap((port) => topology.endsAt(port));
    for (const [line, { length: tracks }] of groupBy(here, (line) => line)) {
      const isTerminus = tracks === 1 && !reversing?.includes(lines[line].id);
      if (isTerminus) itineraries[line].ends++;
      if (station?.label && !notServing?.includes(lines[line].id))
        itineraries[line].stops.push({
          name: isTidy && station.interchange ? withoutLine(station.label) : station.label,
          position,
          isTerminus,
          isLayover: tracks === 2 && ending.includes(line),
        });
    }
  });
  return itineraries;
}
