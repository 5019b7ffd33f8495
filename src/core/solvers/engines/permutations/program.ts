// What the paper's two dynamic programs share. Both go from left to right, and keep the fewest crossings so far for
// each order of the lines that pass a station. They differ in the orders that they try on the next track. An entry
// remembers where it came from and which of the track's ends went on top, so the sides can be read backwards.
import type { CorridorPart } from "../../corridor/corridorPart.js";
import { type Interval, runsOf, stationOrder } from "../../corridor/intervals.js";
import { runSteps, type Steps } from "../../steps.js";
import type { CorridorPlan } from "../engine.js";
import { BOTTOM, pinnedSide, type Sides, TOP } from "../../corridor/sides.js";
import { BYTES_PER_ENTRY, OrderTable, TRACE_FIELDS } from "./orderTable.js";

/** An open line is known by its slot, and a set of them by a bit for each slot. */
const MAX_SLOTS = 31;
/** These programs run out of time long before they run out of memory, so they refuse on this ground too. */
const LONGEST_MS = 3_600_000;

export interface LineEnd {
  line: number;
  slot: number;
  /** `TOP`, `BOTTOM`, or -1 if it is free. */
  pin: number;
}

/** The way from one station at which a line starts or ends to the next. */
export interface Segment {
  /** Those that reach furthest first. */
  starting: LineEnd[];
  ending: LineEnd[];
  /** The slots of the lines that go on past its end, by the station at which they started. */
  passing: number[][];
  /** For each of those stations, whether a line was pinned there. */
  pinnedStarts: boolean[];
}

/** How one of the programs fills the table after a track from the one before it. */
export interface Program {
  /** A bound on the entries of the table after the track. */
  entriesAfter(track: Segment): number;
  /** Bounds on what `fill` takes, given one on the entries before it. */
  effort(track: Segment, entries: number): { bytes: number; ms: number };
  fill(track: Segment, before: OrderTable, after: OrderTable): Steps;
}

export const bitsOf = (slots: number[]): number => slots.reduce((bits, slot) => bits | (1 << slot), 0);

/** From left to right. It gives `undefined`, and ends, at a track with more lines than there are slots. */
function* tracksOf(lines: readonly Interval[]): Generator<Segment | undefined> {
  const { from, to, byStart, byEnd } = stationOrder(lines);
  const free = Array.from({ length: MAX_SLOTS }, (_, slot) => MAX_SLOTS - 1 - slot);
  const starts = runsOf(byStart, (line) => from[line]);
  let groups: { ends: LineEnd[]; isPinned: boolean }[] = [];
  for (let started = 0, ended = 0, reached = 0; ended < lines.length;) {
    const nextStart = () => (started < starts.length ? from[starts[started][0]] : Infinity);
    const here = groups.length === 0 || nextStart() === reached ? starts[started++] : [];
    if (here.length > free.length) {
      yield undefined;
      return;
    }
    const starting = Array.from(here, (line) => ({
      line,
      slot: free.pop() ?? 0,
      pin: pinnedSide(lines, 2 * line),
    }));
    groups.push({ ends: starting, isPinned: starting.some(({ pin }) => pin >= 0) });
    reached = Math.min(nextStart(), to[byEnd[ended]]);
    const ending = groups
      .flatMap(({ ends }) => ends.filter(({ line }) => to[line] === reached))
      .map((end) => ({ ...end, pin: pinnedSide(lines, 2 * end.line + 1) }));
    ended += ending.length;
    free.push(...ending.map(({ slot }) => slot));
    groups = groups
      .map((group) => ({ ...group, ends: group.ends.filter(({ line }) => to[line] > reached) }))
      .filter(({ ends }) => ends.length > 0);
    const passing = groups.map(({ ends }) => ends.map(({ slot }) => slot));
    yield { starting, ending, passing, pinnedStarts: groups.map(({ isPinned }) => isPinned) };
  }
}

export function* planProgram(program: Program, part: CorridorPart): Steps<CorridorPlan> {
  const { bytes, ms } = yield* predictProgram(program, part.lines);
  function* solve(): Steps {
    const { cost, sides } = yield* runProgram(program, part.lines, (bound, spentMs) => {
      part.prove(bound);
      part.progress.fraction = spentMs / ms;
    });
    part.offer(cost, () => sides);
  }
  return { bytes, predictedMs: ms, refusesAboveMs: LONGEST_MS, run: (budget) => runSteps(solve(), budget) };
}

/** Bounds on the memory and the time of `runProgram`; `Infinity` far out of reach. Allocates no table. */
function* predictProgram(program: Program, lines: readonly Interval[]): Steps<{ bytes: number; ms: number }> {
  let [entries, tableBytes, traceBytes, bytes, ms] = [1, 0, 0, 0, 0];
  for (const track of tracksOf(lines)) {
    if (!track) return { bytes: Infinity, ms: Infinity };
    const effort = program.effort(track, entries);
    entries = program.entriesAfter(track);
    const bytesBefore = tableBytes;
    tableBytes = entries * (BYTES_PER_ENTRY + track.passing.flat().length);
    traceBytes += 4 * TRACE_FIELDS * entries;
    bytes = Math.max(bytes, bytesBefore + tableBytes + traceBytes + effort.bytes);
    ms += effort.ms;
    yield 100 * MAX_SLOTS;
  }
  return { bytes, ms };
}

/** `report` gets a lower bound after each track, and the share of the predicted time that is spent. */
export function* runProgram(
  program: Program,
  lines: readonly Interval[],
  report?: (bound: number, spentMs: number) => void,
): Steps<{ cost: number; sides: Sides }> {
  let table = new OrderTable(0, 1);
  table.offer([], 0, 0, 0, 0);
  const done: { starting: LineEnd[]; ending: LineEnd[]; trace: Int32Array }[] = [];
  let spentMs = 0;
  for (const track of tracksOf(lines)) {
    if (!track) throw new RangeError(`More than ${MAX_SLOTS} lines on a track are out of reach`);
    const after = new OrderTable(track.passing.flat().length, program.entriesAfter(track));
    yield* program.fill(track, table, after);
    spentMs += program.effort(track, table.costs.length).ms;
    table = after;
    done.push({ starting: track.starting, ending: track.ending, trace: table.trace });
    const bound = table.costs.subarray(0, table.size).reduce((least, cost) => Math.min(least, cost));
    report?.(bound, spentMs);
  }
  const sides = new Uint8Array(2 * lines.length);
  let entry = 0;
  for (const { starting, ending, trace } of done.reverse()) {
    const [previous, topStarts, topEnds] = trace.subarray(TRACE_FIELDS * entry, TRACE_FIELDS * (entry + 1));
    for (const { line, slot } of starting) sides[2 * line] = (topStarts >> slot) & 1 ? TOP : BOTTOM;
    for (const { line, slot } of ending) sides[2 * line + 1] = (topEnds >> slot) & 1 ? TOP : BOTTOM;
    entry = previous;
  }
  return { cost: table.costs[0], sides };
}

/** Whether each pinned end is on its side, if those in `topBits` are on top. */
export function keepsPins(ends: LineEnd[], topBits: number): boolean {
  return ends.every(({ slot, pin }) => pin < 0 || pin === ((topBits >> slot) & 1 ? TOP : BOTTOM));
}
