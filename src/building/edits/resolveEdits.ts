/** Turns a document's names into the ids of one instance. */
import { getOrInsert } from "../../core/model/collections.js";
import { invalidInput, quote } from "../../core/model/errors.js";
import type { Instance, Pins, Wish } from "../../core/model/instance.js";
import { minBy } from "../../core/model/numbers.js";
import { planeAround } from "../../core/model/projection.js";
import { distance } from "../../geometry/point.js";
import type { Edit, Edits, LineEdit, StationEdit } from "./document.js";
import { Names } from "./names.js";

/** How far apart two stations are. */
type Gap = (a: string, b: string) => number;

/** What happens to the lines, or to the stations. A corridor's stations have their positions as ids. */
class Changes<Entry extends Edit> extends Names {
  readonly byId = new Map<string, Entry & { place: string }>();
  /** Also those that are merged into a hidden one. */
  readonly hidden = new Set<string>();
  /** Where each merged one ends up, after any chain of merges. */
  readonly into = new Map<string, string>();

  enter(section: string, entries: Record<string, Entry> = {}, gap: Gap = () => 0): void {
    const { byId, hidden, into } = this;
    for (const [key, edit] of Object.entries(entries)) {
      const place = `${section}[${quote(key)}]`;
      for (const id of this.find(key, place)) byId.set(id, { ...byId.get(id), ...edit, place });
    }
    for (const [id, { label }] of byId) if (label !== undefined) this.byNewName.of(label).push(id);

    const next = new Map<string, string>();
    // An entry is looked up once, however many it means, so that it warns once.
    const targetsAt = new Map<string, string[]>();
    for (const [id, { mergeInto, hidden, place }] of byId) {
      if (mergeInto === undefined || hidden) continue;
      const targets = getOrInsert(targetsAt, place, () => this.find(mergeInto, `${place}.mergeInto`));
      if (targets.length === 0) continue;
      // Merging a name into itself makes one of all that bear it. Of other namesakes, the nearest is meant.
      const target = targets.includes(id) ? targets[0] : minBy(targets, (other) => gap(id, other));
      if (target !== id) next.set(id, target);
    }
    for (const start of next.keys()) this.followMerges(start, next);
    for (const id of byId.keys()) if (byId.get(into.get(id) ?? id)?.hidden) hidden.add(id);
    for (const id of hidden) into.delete(id);
  }

  private followMerges(id: string, next: Map<string, string>): void {
    const chain = new Set<string>();
    for (let onward; (onward = this.into.get(id) ?? next.get(id)) !== undefined; id = onward) {
      const place = `${this.byId.get(id)?.place}.mergeInto`;
      if (chain.has(id))
        throw invalidInput(`the merges go round in a circle, back to ${this.quoted(id)}`, place);
      chain.add(id);
    }
    for (const merged of chain) this.into.set(merged, id);
  }

  /** The ids as they are after the merges, each once. */
  afterMerges(ids: string[]): string[] {
    return [...new Set(ids.map((id) => this.into.get(id) ?? id))];
  }

  refuseMerge(id: string, target: string, cause: string): void {
    const pair = `${this.quoted(id)} and ${this.quoted(target)}`;
    this.warnings.push(`${this.byId.get(id)?.place}: not merged, because ${pair} ${cause}`);
    this.into.delete(id);
  }
}

/** An entry of a list, with its lines and stations. A name can mean several, so each is a list of ids. */
interface Matched {
  place: string;
  lineIds: string[][];
  stationIds: string[][];
}

export type ResolvedEdits = ReturnType<typeof resolveEdits>;

/** `root` is what messages call the document. */
export function resolveEdits(instance: Instance, edits: Edits, root: string) {
  const warnings: string[] = [];
  const namedLines = instance.lines.map(({ id, label }) => ({ id, name: label?.trim() ? label : id }));
  const lines = new Changes<LineEdit>("line", namedLines, warnings);
  const stations = new Changes<StationEdit>("station", namedStations(instance), warnings);
  const gap = gapIn(instance);
  lines.enter(`${root}.lines`, edits.lines);
  stations.enter(`${root}.stations`, edits.stations, gap);

  /** Nothing, if one of the names matches nothing. */
  function match<Entry>(entry: Entry, path: string, lineNames: string[], stationNames: string[]) {
    const place = `${root}.${path}`;
    const stationIds = stationNames.map((name) => stations.find(name, place));
    const lineIds = lineNames.map((name) => lines.find(name, place));
    const isMatched = [...lineIds, ...stationIds].every((ids) => ids.length > 0);
    return isMatched ? [{ ...entry, place, lineIds, stationIds }] : [];
  }
  const { orders = [], ends = [], ties = [], sections = [] } = edits;
  const newOrders = orders.flatMap((one, at) =>
    match(one, `orders[${at}]`, [one.left, one.right], one.between),
  );
  return {
    root,
    lines,
    stations,
    /** The instance's own wishes come first, since they too must follow what is hidden and merged. */
    orders: [...earlierOrders(instance, newOrders), ...newOrders],
    ends: ends.flatMap((end, at) => match(end, `ends[${at}]`, [end.line], [end.at])),
    ties: ties.flatMap((tie, at) => match(tie, `ties[${at}]`, [], tie.between)),
    sections: sections.flatMap((one, at) => match(one, `sections[${at}]`, [one.line], one.between)),
    gap,
    warnings,
    leaveOut: (place: string, cause: string) => warnings.push(`${place}: left out, because ${cause}`),
    warnOfLostLine: (id: string) =>
      warnings.push(`${root}.stations: line ${lines.quoted(id)} is left out, as it has no two stations left`),
    /** Filled in by `wishesOf`. */
    wishPlaces: [] as string[],
  };
}

function namedStations(instance: Instance) {
  if (instance.kind === "corridor")
    return instance.stations.map((name, at) => ({ id: String(at + 1), name }));
  return instance.nodes.map(({ id, station }) => ({
    id,
    name: station && (station.label ?? station.id ?? id),
    alias: station?.id,
  }));
}

function gapIn(instance: Instance): Gap {
  if (instance.kind === "corridor") return (a, b) => Math.abs(Number(a) - Number(b));
  const { toPoint } = planeAround(instance.nodes.map(({ position }) => position));
  const positions = new Map(instance.nodes.map(({ id, position }) => [id, position]));
  const pointOf = (id: string) => toPoint(positions.get(id) ?? [NaN, NaN]);
  return (a, b) => distance(pointOf(a), pointOf(b));
}

/** A new order for the same two lines between the same two stations replaces the wish. */
function earlierOrders({ wishes = [] }: Instance, newer: Matched[]): Matched[] {
  const subject = (order: Matched) =>
    JSON.stringify([order.stationIds.flat().sort(), order.lineIds.flat().sort()]);
  const replaced = new Set(newer.map(subject));
  const orders = wishes.map(({ between, left, right }, index) => ({
    place: `wishes[${index}]`,
    lineIds: [[left], [right]],
    stationIds: between.map((id) => [String(id)]),
  }));
  return orders.filter((order) => !replaced.has(subject(order)));
}

/** The wishes that the orders come to. `stretch` gives the two stations if both lines run between them. */
export function wishesOf<Station>(
  { orders, lines, stations, leaveOut, wishPlaces }: ResolvedEdits,
  stretch: (between: string[][], left: string, right: string) => [Station, Station] | undefined,
): Wish<Station>[] {
  const wishes = orders.flatMap(({ place, lineIds, stationIds }) => {
    const [lefts, rights] = lineIds.map((ids) => lines.afterMerges(ids));
    const found = lefts.flatMap((left) =>
      rights.flatMap((right) => {
        const between = left === right ? undefined : stretch(stationIds, left, right);
        return between ? [{ wish: { between, left, right }, place }] : [];
      }),
    );
    if (found.length > 0) return found;
    const [left, right] = lineIds.map(([id]) => lines.quoted(id));
    const [from, to] = stationIds.map(([id]) => stations.quoted(id));
    if (lines.hidden.has(lefts[0])) leaveOut(place, `${left} is hidden`);
    else if (lines.hidden.has(rights[0])) leaveOut(place, `${right} is hidden`);
    else if (lefts[0] === rights[0]) leaveOut(place, `${left} and ${right} are one line`);
    else leaveOut(place, `${left} and ${right} do not run together all the way from ${from} to ${to}`);
    return [];
  });
  const distinct = [...new Map(wishes.map((entry) => [JSON.stringify(entry.wish), entry])).values()];
  for (const { place } of distinct) wishPlaces.push(place);
  return distinct.map(({ wish }) => wish);
}

/** The end of a line on a track, or of a corridor's line. */
export interface PinnableEnd {
  pins: Pins;
  isAtTo: boolean;
}

/** `endsOf` gives the ends that a line has at any of some stations. */
export function pinEnds(edits: ResolvedEdits, endsOf: (line: string, at: string[]) => PinnableEnd[]): void {
  const { lines, stations, leaveOut } = edits;
  for (const { place, side, lineIds, stationIds } of edits.ends) {
    const [line, at] = [lineIds[0], stationIds[0]];
    const ends = lines.afterMerges(line).flatMap((id) => endsOf(id, at));
    for (const { pins, isAtTo } of ends) {
      const isTop = (side === "left") === isAtTo;
      pins[isAtTo ? "toSide" : "fromSide"] = side === "free" ? undefined : isTop ? "TOP" : "BOTTOM";
    }
    if (ends.length === 0)
      leaveOut(place, `line ${lines.quoted(line[0])} does not end at ${stations.quoted(at[0])}`);
  }
}
