/** Takes a line off the tracks that few of its trips use, such as the way to the depot or a diversion. */
import { groupBy, Partition } from "../../core/model/collections.js";
import { lengthOf } from "../../geometry/polyline.js";
import { listOf, quote } from "../../core/model/errors.js";
import { sum } from "../../core/model/numbers.js";
import type { Station } from "../journeys.js";
import { type Arc, callsAt, type Node, nodesAlong, sectionsOf, type Walk } from "./graph.js";
import { type Regularity, regularityOf, STREET_SHARE } from "./regularity.js";

/** A part of a walk from one call to another, all of which is equally regular. */
interface Stretch {
  walk: Walk;
  arcs: Arc[];
  regularity: Regularity;
  isKept: boolean;
  /** Of its tracks that are not regular. */
  metres: number;
}

/** Unless a `minShare` is stated, a rare way stays where no line would otherwise call at some station. */
export function dropRareWays(walks: Walk[], minShare: number | undefined, warnings: string[]): Walk[] {
  const lines = [...groupBy(walks, ({ service }) => service.line)].map(([line, ofLine]) => ({
    line,
    stretches: stretchesOf(ofLine, minShare),
    calls: regularityOf(ofLine, ({ service }) => [...service.calls], minShare),
  }));
  const all = lines.flatMap(({ stretches }) => stretches);
  const saved: Station[] = [];
  if (minShare === undefined) {
    // A station's trips may come by several ways, each of which is rare.
    for (const { stretches, calls } of lines)
      keepWaysTo(stretches, (station) => calls.get(station) === "regular");
    const lasting = new Set(
      lines.flatMap(({ calls }) => [...calls.keys()].filter((at) => calls.get(at) !== "temporary")),
    );
    saved.push(...keepWaysTo(all, (station) => lasting.has(station)));
  }

  const [losses, shortened]: string[][] = [[], []];
  for (const { line, stretches, calls } of lines) {
    reconnect(stretches);
    // Where a rare way stays, so does the way back along it.
    for (const stretch of withNoTrackOfTheirOwn(stretches)) stretch.isKept = true;
    const before = new Set(stretches.flatMap(stationsOf));
    dropTemporaryCalls(stretches, calls);
    const served = servedBy(stretches);
    const lost = [...before].filter((station) => !served.has(station));
    if (lost.length > 0) losses.push(`line ${quote(line.id)} at ${namesOf(lost)}`);
    else if (stretches.some(({ isKept }) => !isKept)) shortened.push(quote(line.id));
  }
  if (shortened.length > 0) losses.push(`ways between the stations of ${listOf(shortened)}`);

  const cause =
    minShare === undefined ? "depot runs, diversions or other rare trips" : `under ${minShare}% of the trips`;
  if (losses.length > 0)
    warnings.push(`Left out as ${cause}: ${losses.join("; ")}. --min-share 0 keeps them.`);
  if (saved.length > 0)
    warnings.push(
      `Rare trips stay on the map where no others call: ${namesOf(saved)}. --min-share ${STREET_SHARE} leaves them out.`,
    );

  return [...groupBy(all, ({ walk }) => walk)].flatMap(([{ service }, parts]) => {
    const pieces: Arc[][] = [[]];
    for (const { arcs, isKept } of parts) {
      if (isKept) pieces[pieces.length - 1].push(...arcs);
      else pieces.push([]);
    }
    return pieces.filter(({ length }) => length > 0).map((arcs) => ({ service, arcs }));
  });
}

function stretchesOf(walks: Walk[], minShare: number | undefined): Stretch[] {
  const ofTrack = regularityOf(walks, ({ arcs }) => arcs.map(({ track }) => track), minShare);
  const stretches: Stretch[] = [];
  for (const walk of walks) {
    for (const arcs of sectionsOf(walk.arcs, (node) => callsAt(walk.service, node))) {
      const odd = arcs.filter(({ track }) => ofTrack.get(track) !== "regular");
      const metres = sum(odd.map(({ track }) => lengthOf(track.course)));
      const isTemporary = odd.some(({ track }) => ofTrack.get(track) === "temporary");
      const regularity = odd.length === 0 ? "regular" : isTemporary ? "temporary" : "rare";
      const last = stretches.at(-1);
      if (last?.walk !== walk || last.regularity !== regularity)
        stretches.push({ walk, arcs, regularity, isKept: odd.length === 0, metres });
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

/** Keeps the shortest ways, lasting ones first, to the wanted stations that have no call so far. Gives those stations. */
function keepWaysTo(stretches: Stretch[], isWanted: (station: Station) => boolean): Station[] {
  const served = servedBy(stretches);
  const reached: Station[] = [];
  const rankOf = ({ regularity }: Stretch) => Number(regularity === "temporary");
  const dropped = stretches.filter(({ isKept }) => !isKept);
  for (const stretch of dropped.sort((a, b) => rankOf(a) - rankOf(b) || a.metres - b.metres)) {
    const unserved = new Set(stationsOf(stretch).filter((station) => !served.has(station)));
    stretch.isKept = [...unserved].some(isWanted);
    if (!stretch.isKept) continue;
    for (const station of unserved) served.add(station);
    reached.push(...unserved);
  }
  return reached;
}

/** Where the line regularly passes, a call for a few days does not make it a station of the line. */
function dropTemporaryCalls(stretches: Stretch[], calls: Map<Station, Regularity>): void {
  const regular = stretches.filter(({ regularity }) => regularity === "regular");
  const passed = new Set(regular.flatMap(({ arcs }) => arcs.slice(1).map(({ tail }) => tail.station)));
  const gone = [...calls.keys()].filter(
    (station) => calls.get(station) === "temporary" && passed.has(station),
  );
  for (const { walk } of stretches) for (const station of gone) walk.service.calls.delete(station);
}

const servedBy = (stretches: Stretch[]): Set<Station> =>
  new Set(stretches.filter(({ isKept }) => isKept).flatMap(stationsOf));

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

const namesOf = (stations: Station[]): string => listOf(stations.map(({ label }) => quote(label)));
