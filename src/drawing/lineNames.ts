import { groupBy } from "../core/model/collections.js";
import type { Instance, Network, Position } from "../core/model/instance.js";
import { type Topology, trackAtPort } from "../core/model/ports.js";
import { maxBy, maxOf } from "../core/model/numbers.js";
import { shortened } from "../text/measure.js";

/** Some programs write a line's memory address as its id, which tells a reader nothing. */
const ADDRESS = /^"?0x[\da-f]{6,}"?$/i;

const MAX_BADGE_TEXT = 16;
/** A name up to this long is a number or a colour, and does not say where the line goes. */
const LONGEST_CODE = 12;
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
}

/** A line is called by its label, else by its id, and if that is no name, by its termini. */
export function lineNames(instance: Instance, topology: Topology) {
  const itineraries = instance.kind === "network" ? itinerariesOf(instance, topology) : undefined;
  const own = instance.lines.map(({ id, label }) =>
    label?.trim() ? label : itineraries && ADDRESS.test(id) ? "" : id,
  );
  const badges = badgeTexts(own);
  const routes = itineraries?.map(routeAlong) ?? own.map(() => "");
  const told = routes.map((route, line) => (own[line] && own[line].length <= LONGEST_CODE ? route : ""));
  // A legend in which many lines lack their termini looks broken.
  const areMostTold = told.filter(Boolean).length >= 0.75 * told.length;
  return instance.lines.map(({ id }, line) => ({
    name: own[line] || routes[line] || id,
    /** Its termini, where they tell more than its name; else empty. */
    route: areMostTold ? told[line] : "",
    /** What its badges say; empty if it has no name of its own. */
    badge: badges[line],
  }));
}

/** Such as "Zoo – Harbour", "Zoo – Harbour / Airport" with a fork, or "Zoo – Harbour – Zoo" with a loop. */
function routeAlong({ stops, ends }: Itinerary): string {
  const termini = stops.filter(({ isTerminus }) => isTerminus);
  if (stops.length < 2 || termini.length > MOST_TERMINI) return "";
  const gap = ({ position: a }: Stop, { position: b }: Stop) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const farthest = (from: Stop, among: Stop[]) => maxBy(among, (stop) => gap(from, stop));
  if (termini.length < 2) {
    if (ends >= 2) return "";
    const start = termini.at(0) ?? farthest(stops[0], stops);
    return [start, farthest(start, stops), start].map(({ name }) => name).join(" – ");
  }
  const last = farthest(termini[0], termini);
  const first = farthest(last, termini);
  const sides = groupBy(termini, (end) => gap(end, last) < gap(end, first));
  return [...sides.values()]
    .map((side) => [...new Set(side.map(({ name }) => name))].join(" / "))
    .join(" – ");
}

/** Short texts that differ wherever the names do. Names that begin alike keep the word at which they part. */
export function badgeTexts(names: string[]): string[] {
  const rows = names.map((name) => name.replace(/\s+/g, " ").trim());
  const distinct = [...new Set(rows)];
  const texts = new Map<string, string>();
  const taken = new Set(distinct.filter((row) => shortened(row, MAX_BADGE_TEXT) === row));
  for (const [plain, alike] of groupBy(distinct, (row) => shortened(row, MAX_BADGE_TEXT))) {
    // In sorted order, the name that begins most like another is next to it.
    alike.sort().forEach((row, rank) => {
      if (row === plain) return;
      const neighbours = alike.slice(Math.max(0, rank - 1), rank + 2);
      const shared = maxOf(neighbours, (other) => (other === row ? 0 : sharedStart(row, other)));
      const wanted = alike.length === 1 ? plain : withTellingPart(row, shared);
      let text = wanted;
      for (let count = 2; taken.has(text); count++)
        text = `${shortened(wanted, MAX_BADGE_TEXT - 2)} ${count}`;
      taken.add(text);
      texts.set(row, text);
    });
  }
  return rows.map((row) => texts.get(row) ?? row);
}

function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function withTellingPart(name: string, shared: number): string {
  const wordStart = name.lastIndexOf(" ", shared - 1) + 1;
  const isLongWord = shared - wordStart > MAX_BADGE_TEXT / 2;
  // Never cut between the two halves of a character.
  const part = name.slice(isLongWord ? shared - 2 : wordStart).replace(/^[\uDC00-\uDFFF]/, "");
  const tail = shortened(part, MAX_BADGE_TEXT - 5);
  const head = shortened(name, MAX_BADGE_TEXT - tail.length);
  const words = /^(.{3,}) \S*…$/.exec(head)?.[1];
  return (words ? `${words}…` : head) + tail;
}

function itinerariesOf({ nodes, lines }: Network, topology: Topology): Itinerary[] {
  const itineraries = lines.map((): Itinerary => ({ stops: [], ends: 0 }));
  nodes.forEach(({ station, position, notServing }, node) => {
    const here = topology.nodes[node].ports.flatMap((port) => trackAtPort(topology, port).lines);
    for (const [line, { length: tracks }] of groupBy(here, (line) => line)) {
      if (tracks === 1) itineraries[line].ends++;
      if (station?.label && !notServing?.includes(lines[line].id))
        itineraries[line].stops.push({ name: station.label, position, isTerminus: tracks === 1 });
    }
  });
  return itineraries;
}
