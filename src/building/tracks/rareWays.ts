/** Takes a line off the tracks that few of its trips use, such as the way to the depot or a school run. */
import { groupBy, Partition } from "../../core/model/collections.js";
import { lengthOf } from "../../geometry/polyline.js";
import { countOf, listOf, quote } from "../../core/model/errors.js";
import type { Line } from "../../core/model/instance.js";
import type { Station } from "../journeys.js";
import { type Arc, callsAt, type Edge, type Node, nodesAlong, sectionsOf, type Walk } from "./graph.js";

export const DEFAULT_MIN_SHARE = 10;

/** A part of a walk from one call to another, all of which is either usual or rare. */
interface Stretch {
  walk: Walk;
  arcs: Arc[];
  isKept: boolean;
  /** Of its rare tracks. */
  metres: number;
}

/** With `keepsStations`, a rare way stays where no line would otherwise call at some station. */
export function dropRareWays(
  walks: Walk[],
  minShare: number,
  keepsStations: boolean,
): { walks: Walk[]; warnings: string[] } {
  const byLine = [...groupBy(walks, ({ service }) => service.line).values()].map((ofLine) =>
    stretchesOf(ofLine, minShare),
  );
  const stretches = byLine.flat();
  const rare = stretches.filter(({ isKept }) => !isKept).sort((a, b) => a.metres - b.metres);
  if (rare.length === 0) return { walks, warnings: [] };

  const served = new Set(stretches.filter(({ isKept }) => isKept).flatMap(stationsOf));
  const saved = new Set<Station>();
  for (const stretch of keepsStations ? rare : []) {
    const unserved = stationsOf(stretch).filter((station) => !served.has(station));
    stretch.isKept = unserved.length > 0;
    for (const station of unserved) for (const set of [served, saved]) set.add(station);
  }
  for (const ofLine of byLine) {
    reconnect(ofLine);
    // Where a rare way stays, so does the way back along it.
    for (const stretch of withNoTrackOfTheirOwn(ofLine)) stretch.isKept = true;
  }

  const kept = [...groupBy(stretches, ({ walk }) => walk)].flatMap(([{ service }, parts]) => {
    const pieces: Arc[][] = [[]];
    for (const { arcs, isKept } of parts) {
      if (isKept) pieces[pieces.length - 1].push(...arcs);
      else pieces.push([]);
    }
    return pieces.filter(({ length }) => length > 0).map((arcs) => ({ service, arcs }));
  });

  const stillServed = new Set(stretches.filter(({ isKept }) => isKept).flatMap(stationsOf));
  const lost = new Set(rare.flatMap(stationsOf).filter((station) => !stillServed.has(station)));
  const shortened = byLine
    .filter((ofLine) => ofLine.some(({ isKept }) => !isKept))
    .map(([{ walk }]) => walk.service.line);
  return { walks: kept, warnings: warningsOf(minShare, shortened, lost, saved) };
}

function stretchesOf(walks: Walk[], minShare: number): Stretch[] {
  const trips = new Map<Edge, number>();
  for (const { service, arcs } of walks) {
    for (const track of new Set(arcs.map((arc) => arc.track)))
      trips.set(track, (trips.get(track) ?? 0) + service.trips);
  }
  const total = walks.reduce((sum, { service }) => sum + service.trips, 0);
  const isRare = ({ track }: Arc) => 100 * (trips.get(track) ?? 0) < minShare * total;
  const stretches: Stretch[] = [];
  for (const walk of walks) {
    for (const arcs of sectionsOf(walk.arcs, (node) => callsAt(walk.service, node))) {
      const [rareArcs, last] = [arcs.filter(isRare), stretches.at(-1)];
      const metres = rareArcs.reduce((sum, { track }) => sum + lengthOf(track.course), 0);
      const isKept = rareArcs.length === 0;
      if (last?.walk !== walk || last.isKept !== isKept) stretches.push({ walk, arcs, isKept, metres });
      else {
        last.arcs.push(...arcs);
        last.metres += metres;
      }
    }
  }
  // A line of nothing but rare ways has no usual one to keep to.
  return stretches.some(({ isKept }) => isKept)
    ? stretches
    : stretches.map((stretch) => ({ ...stretch, isKept: true }));
}

const stationsOf = ({ arcs, walk }: Stretch): Station[] =>
  nodesAlong(arcs).flatMap((node) => (node.station && callsAt(walk.service, node) ? node.station : []));

/** Keeps the busiest rare ways that hold the line's parts together. */
function reconnect(stretches: Stretch[]): void {
  const parts = new Partition<Node>();
  const reached = new Set<Node>();
  const keep = (stretch: Stretch) => {
    stretch.isKept = true;
    for (const node of nodesAlong(stretch.arcs)) reached.add(node);
    for (const { tail, head } of stretch.arcs) parts.join(tail, head);
  };
  stretches.filter(({ isKept }) => isKept).forEach(keep);
  const busiestFirst = stretches.toSorted((a, b) => b.walk.service.trips - a.walk.service.trips);
  for (const stretch of busiestFirst.filter(({ isKept }) => !isKept)) {
    const touched = nodesAlong(stretch.arcs).filter((node) => reached.has(node));
    if (new Set(touched.map((node) => parts.groupOf(node))).size > 1) keep(stretch);
  }
}

function withNoTrackOfTheirOwn(stretches: Stretch[]): Stretch[] {
  const kept = new Set(
    stretches.flatMap(({ arcs, isKept }) => (isKept ? arcs.map(({ track }) => track) : [])),
  );
  return stretches.filter(({ arcs }) => arcs.every(({ track }) => kept.has(track)));
}

function warningsOf(minShare: number, shortened: Line[], lost: Set<Station>, saved: Set<Station>): string[] {
  const namesOf = (stations: Set<Station>) => listOf([...stations].map(({ label }) => quote(label)));
  const warnings: string[] = [];
  if (shortened.length > 0) {
    const lines = `${countOf(shortened.length, "line")} (${listOf(shortened.map(({ id }) => quote(id)))})`;
    const stations = lost.size > 0 ? `, and with them ${namesOf(lost)}` : "";
    warnings.push(
      `Left out: ways that under ${minShare}% of the trips take, on ${lines}${stations}. --min-share 0 keeps them.`,
    );
  }
  if (saved.size > 0) {
    warnings.push(
      `Rare trips stay on the map where no others call: ${namesOf(saved)}. --min-share ${minShare} leaves them out.`,
    );
  }
  return warnings;
}
