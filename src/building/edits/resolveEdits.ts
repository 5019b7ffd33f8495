/** Turns a document's names into the ids of one instance. */
import { distance } from "../../geometry/point.js";
import { planeAround } from "../../core/model/projection.js";
import { invalidInput, quote } from "../../core/model/errors.js";
import type { Instance, Pins, Wish } from "../../core/model/instance.js";
import type { Edit, Edits, EndEdit, LineEdit, SectionEdit, StationEdit, TieEdit } from "./document.js";
import { Names } from "./names.js";

/** What happens to the lines, or to the stations. A corridor's stations have their positions as ids. */
export interface Changes<Entry> {
  names: Names;
  byId: Map<string, Entry & { place: string }>;
  /** Also those that are merged into a hidden one. */
  hidden: Set<string>;
  /** Where each merged one ends up, after any chain of merges. */
  into: Map<string, string>;
}

/** A name can mean several lines or stations, so each is a list of ids. */
export interface Order {
  place: string;
  between: [string[], string[]];
  left: string[];
  right: string[];
}

export interface ResolvedEdits {
  /** What messages call the document. */
  root: string;
  lines: Changes<LineEdit>;
  stations: Changes<StationEdit>;
  /** The instance's own wishes come first, since they too must follow what is hidden and merged. */
  orders: Order[];
  ends: EndEdit[];
  ties: TieEdit[];
  sections: SectionEdit[];
  /** How far apart two stations are. */
  gap: Gap;
  warnings: string[];
  /** Filled in by `wishesOf`. */
  wishPlaces: string[];
}

type Gap = (a: string, b: string) => number;

export function resolveEdits(instance: Instance, edits: Edits, root: string): ResolvedEdits {
  const warnings: string[] = [];
  const namedLines = instance.lines.map(({ id, label }) => ({ id, name: label?.trim() ? label : id }));
  const lineNames = new Names("line", namedLines, warnings);
  const stationNames = new Names("station", namedStations(instance), warnings);
  const lines = changesOf(`${root}.lines`, edits.lines ?? {}, lineNames, () => 0);
  const gap = gapIn(instance);
  const stations = changesOf(`${root}.stations`, edits.stations ?? {}, stationNames, gap);

  const given = (edits.orders ?? []).map(({ between: [from, to], left, right }, index): Order => {
    const place = `${root}.orders[${index}]`;
    return {
      place,
      between: [stationNames.find(from, place), stationNames.find(to, place)],
      left: lineNames.find(left, place),
      right: lineNames.find(right, place),
    };
  });
  const matched = given.filter(({ between, left, right }) =>
    [...between, left, right].every((ids) => ids.length > 0),
  );
  const orders = [...earlierOrders(instance, matched), ...matched];
  const { ends = [], ties = [], sections = [] } = edits;
  return { root, lines, stations, orders, ends, ties, sections, gap, warnings, wishPlaces: [] };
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
function earlierOrders(instance: Instance, newer: Order[]): Order[] {
  const subject = ({ between, left, right }: Order) =>
    JSON.stringify([between.flat().sort(), [...left, ...right].sort()]);
  const replaced = new Set(newer.map(subject));
  const wishes: Wish<string | number>[] = instance.wishes ?? [];
  return wishes
    .map(({ between: [from, to], left, right }, index): Order => {
      return { place: `wishes[${index}]`, between: [[`${from}`], [`${to}`]], left: [left], right: [right] };
    })
    .filter((order) => !replaced.has(subject(order)));
}

function changesOf<Entry extends Edit>(
  section: string,
  entries: Record<string, Entry>,
  names: Names,
  gap: Gap,
): Changes<Entry> {
  const byId = new Map<string, Entry & { place: string }>();
  for (const [key, edit] of Object.entries(entries)) {
    const place = `${section}[${quote(key)}]`;
    for (const id of names.find(key, place)) byId.set(id, { ...byId.get(id), ...edit, place });
  }
  for (const [id, { label }] of byId) if (label !== undefined) names.byNewName.of(label).push(id);

  const next = new Map<string, string>();
  // An entry is looked up once, however many it means, so that it warns once.
  const targetsAt = new Map<string, string[]>();
  for (const [id, { mergeInto, hidden, place }] of byId) {
    if (mergeInto === undefined || hidden) continue;
    const targets = targetsAt.get(place) ?? names.find(mergeInto, `${place}.mergeInto`);
    targetsAt.set(place, targets);
    if (targets.length === 0) continue;
    // Merging a name into itself makes one of all that bear it. Of other namesakes, the nearest is meant.
    const target = targets.includes(id)
      ? targets[0]
      : targets.reduce((best, other) => (gap(id, other) < gap(id, best) ? other : best));
    if (target !== id) next.set(id, target);
  }

  const into = followMerges(next, (id) => {
    const message = `the merges go round in a circle, back to ${names.quoted(id)}`;
    return invalidInput(message, `${byId.get(id)?.place}.mergeInto`);
  });
  const hidden = new Set([...byId.keys()].filter((id) => byId.get(into.get(id) ?? id)?.hidden));
  for (const id of hidden) into.delete(id);
  return { names, byId, hidden, into };
}

function followMerges(next: Map<string, string>, circleAt: (id: string) => Error): Map<string, string> {
  const into = new Map<string, string>();
  for (const start of next.keys()) {
    const chain = new Set<string>();
    let id = start;
    for (let onward; (onward = into.get(id) ?? next.get(id)) !== undefined; id = onward) {
      if (chain.has(id)) throw circleAt(id);
      chain.add(id);
    }
    for (const merged of chain) into.set(merged, id);
  }
  return into;
}

/** The ids as they are after the merges, each once. */
export function afterMerges(ids: string[], { into }: Pick<Changes<unknown>, "into">): string[] {
  return [...new Set(ids.map((id) => into.get(id) ?? id))];
}

/** The wishes that the orders come to. `stretch` gives the two stations if both lines run between them. */
export function wishesOf<Station>(
  { orders, lines, stations, warnings, wishPlaces }: ResolvedEdits,
  stretch: (order: Order, left: string, right: string) => [Station, Station] | undefined,
): Wish<Station>[] {
  const wishes = orders.flatMap((order) => {
    const [lefts, rights] = [afterMerges(order.left, lines), afterMerges(order.right, lines)];
    const found = lefts.flatMap((left) =>
      rights.flatMap((right) => {
        const between = left === right ? undefined : stretch(order, left, right);
        return between ? [{ wish: { between, left, right }, place: order.place }] : [];
      }),
    );
    if (found.length > 0) return found;
    const [left, right] = [order.left, order.right].map(([id]) => lines.names.quoted(id));
    const [from, to] = order.between.map(([id]) => stations.names.quoted(id));
    let cause = `${left} and ${right} do not run together all the way from ${from} to ${to}`;
    if (lines.hidden.has(lefts[0])) cause = `${left} is hidden`;
    else if (lines.hidden.has(rights[0])) cause = `${right} is hidden`;
    else if (lefts[0] === rights[0]) cause = `${left} and ${right} are one line`;
    warnings.push(`${order.place}: left out, because ${cause}`);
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
  const { lines, stations, warnings } = edits;
  for (const [index, { side, ...named }] of edits.ends.entries()) {
    const place = `${edits.root}.ends[${index}]`;
    const [line, at] = [lines.names.find(named.line, place), stations.names.find(named.at, place)];
    if (line.length === 0 || at.length === 0) continue;
    const ends = afterMerges(line, lines).flatMap((id) => endsOf(id, at));
    for (const { pins, isAtTo } of ends) {
      const isTop = (side === "left") === isAtTo;
      pins[isAtTo ? "toSide" : "fromSide"] = side === "free" ? undefined : isTop ? "TOP" : "BOTTOM";
    }
    if (ends.length > 0) continue;
    const cause = `line ${lines.names.quoted(line[0])} does not end at ${stations.names.quoted(at[0])}`;
    warnings.push(`${place}: left out, because ${cause}`);
  }
}

export function warnOfLostLine({ root, lines, warnings }: ResolvedEdits, id: string): void {
  warnings.push(
    `${root}.stations: line ${lines.names.quoted(id)} is left out, as it has no two stations left`,
  );
}
