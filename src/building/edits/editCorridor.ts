/** Hides and merges a corridor's lines and stations, and closes the gaps. */
import { groupBy } from "../../core/model/collections.js";
import type { Corridor, CorridorLine } from "../../core/model/instance.js";
import { withSections } from "./finishing.js";
import { pinEnds, type ResolvedEdits, wishesOf } from "./resolveEdits.js";

export function editCorridor(corridor: Corridor, edits: ResolvedEdits): Corridor {
  const shown = mergeLines(corridor, edits);
  const { stations, start, end } = renumber(corridor, shown, edits);
  const isShown = (position: number) => start(position) === end(position);
  const lines = shown.flatMap((line) => {
    // It calls at a merged station if it called at any part, and ends where it last calls.
    const renumbered = line.skips
      ? withCalls(line, callsOf(line).filter(isShown).map(start))
      : { ...line, from: start(line.from), to: end(line.to) };
    if (renumbered.from < renumbered.to) return renumbered;
    edits.warnOfLostLine(line.id);
    return [];
  });
  const byId = new Map(lines.map((line) => [line.id, line]));

  pinEnds(edits, (id, at) => {
    const [line, positions] = [byId.get(id), at.map(Number)];
    if (line && positions.map(start).includes(line.from)) return [{ pins: line, isAtTo: false }];
    return line && positions.map(end).includes(line.to) ? [{ pins: line, isAtTo: true }] : [];
  });

  const wishes = wishesOf<number>(edits, (between, left, right) => {
    const [a, b] = [byId.get(left), byId.get(right)];
    if (!a || !b) return undefined;
    return shortestStretch(between, Math.max(a.from, b.from), Math.min(a.to, b.to));
  });
  const styled = withSections(lines, edits, (line, from, to) => {
    const stretch = shortestStretch([from, to], line.from, line.to);
    return stretch && positionsOf(Math.min(...stretch), Math.max(...stretch)).map(String);
  });

  const rows = Object.entries(corridor.nameRows ?? {});
  for (const [id, edit] of edits.stations.byId) {
    if (edit.rows && !edits.stations.into.has(id)) rows.push([id, edit.rows]);
    if (edit.side) edits.leaveOut(`${edit.place}.side`, "a strip map has all its names above it");
  }
  if (edits.ties.length > 0) edits.leaveOut(`${edits.root}.ties`, "a strip map has no interchanges");
  const named = rows.filter(([id]) => isShown(Number(id)));
  const nameRows =
    named.length > 0 ? Object.fromEntries(named.map(([id, text]) => [start(Number(id)), text])) : undefined;
  return { ...corridor, stations, lines: styled, wishes, nameRows };

  /** From one of some stations to one of others, at their new positions and within two bounds. */
  function shortestStretch(between: string[][], least: number, most: number) {
    const [firsts, seconds] = between.map((ids) => ids.map(Number));
    const stretches = firsts.flatMap((first) =>
      seconds.flatMap((second): [number, number][] => {
        const [from, to] = [start(Math.min(first, second)), end(Math.max(first, second))];
        if (from < least || to > most || from >= to) return [];
        return [first < second ? [from, to] : [to, from]];
      }),
    );
    return stretches.sort((x, y) => Math.abs(x[0] - x[1]) - Math.abs(y[0] - y[1])).at(0);
  }
}

const positionsOf = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, step) => from + step);

function callsOf({ from, to, skips }: CorridorLine): number[] {
  const skipped = new Set(skips);
  return positionsOf(from, to).filter((position) => !skipped.has(position));
}

function withCalls(line: CorridorLine, calls: number[]): CorridorLine {
  const sorted = calls.toSorted((a, b) => a - b);
  const [from, to, called] = [sorted.at(0) ?? 0, sorted.at(-1) ?? 0, new Set(calls)];
  const skips = positionsOf(from, to).filter((position) => !called.has(position));
  return { ...line, from, to, skips: skips.length > 0 ? skips : undefined };
}

/** The lines that are shown. A corridor's line is one unbroken stretch, so only lines that meet can become one. */
function mergeLines(corridor: Corridor, { lines: changes }: ResolvedEdits): CorridorLine[] {
  const lines = corridor.lines.filter(({ id }) => !changes.hidden.has(id));
  const copies = new Map(lines.map((line) => [line.id, { ...line }]));
  for (const [id, merged] of groupBy(lines, (line) => changes.into.get(line.id))) {
    const target = copies.get(id ?? "");
    if (!target) continue;
    const absorb = (line: CorridorLine) => {
      if (line.from > target.to || line.to < target.from) return;
      const calls = (line.skips ?? target.skips) && [...callsOf(line), ...callsOf(target)];
      if (line.from < target.from) Object.assign(target, { from: line.from, fromSide: line.fromSide });
      if (line.to > target.to) Object.assign(target, { to: line.to, toSide: line.toSide });
      if (calls) target.skips = withCalls(target, calls).skips;
      copies.delete(line.id);
    };
    merged.sort((a, b) => a.from - b.from).forEach(absorb);
    merged.sort((a, b) => b.to - a.to).forEach(absorb);
    for (const { id } of merged) if (copies.has(id)) changes.refuseMerge(id, target.id, "do not meet");
  }
  return [...copies.values()];
}

/** Where a stretch begins and ends that began or ended at an old position. It shrinks past a hidden station. */
function renumber(corridor: Corridor, shown: CorridorLine[], edits: ResolvedEdits) {
  const { hidden, byId, into } = edits.stations;
  refuseDistantMerges(corridor.stations.length, edits);
  const [before, after] = [reachOf(corridor.lines), reachOf(shown)];
  // Stations that only hidden lines reached go with them, at the two ends.
  const least = after.from > before.from ? after.from : 1;
  const most = after.to < before.to ? after.to : corridor.stations.length;

  const stations: string[] = [];
  const starts = [0];
  const ends = [0];
  let latest = 0;
  corridor.stations.forEach((_, index) => {
    const position = index + 1;
    const isShown = !hidden.has(`${position}`) && position >= least && position <= most;
    const target = Number(into.get(`${position}`) ?? position);
    if (isShown && target !== latest) {
      stations.push(byId.get(`${target}`)?.label ?? corridor.stations[target - 1]);
      latest = target;
    }
    starts.push(stations.length + (isShown ? 0 : 1));
    ends.push(stations.length);
  });
  return { stations, start: (old: number) => starts[old], end: (old: number) => ends[old] };
}

/** The first and the last position that any of the lines reaches. */
const reachOf = (lines: CorridorLine[]) => ({
  from: lines.reduce((least, { from }) => Math.min(least, from), Infinity),
  to: lines.reduce((most, { to }) => Math.max(most, to), 0),
});

/** Only neighbours are merged. Any other merge would bend the corridor into a loop. */
function refuseDistantMerges(count: number, { stations }: ResolvedEdits): void {
  const distant = new Map(stations.into);
  for (const target of new Set(stations.into.values())) {
    for (const step of [-1, 1]) {
      for (let at = Number(target) + step; at >= 1 && at <= count; at += step) {
        if (stations.into.get(`${at}`) === target) distant.delete(`${at}`);
        else if (!stations.hidden.has(`${at}`)) break;
      }
    }
  }
  for (const [id, target] of distant) stations.refuseMerge(id, target, "are not neighbours");
}
