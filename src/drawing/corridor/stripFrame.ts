/** Where the stations of a strip map stand: along the strip, the same in every layout, and then across it. */
import { pairwise } from "../../core/model/collections.js";
import type { Corridor } from "../../core/model/instance.js";
import { clamp, median } from "../../core/model/numbers.js";
import { fromPort, toPort } from "../../core/model/ports.js";
import { textWidth } from "../../text/measure.js";
import { haveSwaps, sharedSlots } from "../linework/sharedSlots.js";
import { fold, type Shows } from "../strips/folding.js";
import { badgeGrid, nameOf } from "../strips/signs.js";
import type { Subject } from "../subject.js";

/** In font sizes. */
const [LONGEST_LEVEL_NAME, SHORTEST_HOP] = [4.5, 4.5];
const STEEPEST_SHIFT = 0.35;

export type Stop = ReturnType<typeof stripFrame>["stops"][number];

/** All that is the same in every layout of a corridor. A stop's `y` is the top of its band, and `below` its height. */
export function stripFrame(corridor: Corridor, given: Subject) {
  const { topology, names, skipped } = given;
  const { fontSize, scale, pitch, markRadius } = given.style;
  /** By station: the lines that arrive from the left to end there, and those that begin and leave to the right. */
  const ends = corridor.stations.map((): number[][] => [[], []]);
  corridor.lines.forEach(({ from, to }, line) => {
    ends[to - 1][0].push(line);
    ends[from - 1][1].push(line);
  });
  const isLevel = names.every((name) => textWidth(name, 1) <= LONGEST_LEVEL_NAME);

  function unfold(subject: Subject, shows: Shows) {
    const { style } = subject;
    let [mostSlots, badgeRoom] = [0, 0];
    const stops = ends.map((ending, station) => {
      const grids = ending.map((lines) => badgeGrid(shows("the badges") ? lines : [], style));
      // At worst one side has its badges above and the other below, and no two ends share a slot.
      const [left, right] = grids.map(({ height }) => height);
      badgeRoom = Math.max(badgeRoom, left + right + grids[0].cell.y, 1.6 * Math.max(left, right));
      mostSlots = Math.max(mostSlots, (topology.tracks.at(station)?.lines.length ?? 0) + ending[0].length);
      // The lines run level beside the badges. Where some pass, the marks may stand beside the station's middle.
      const level = grids.map(({ width }) => (skipped.has(station) ? 3.5 : 2) * markRadius + width);
      const isEnd = station === 0 || station === ends.length - 1;
      const tier = isEnd ? "termini" : ending.flat().length > 0 ? "interchanges" : "minor stops";
      const name = nameOf(subject, station, { isShown: shows(`the names of ${tier}`), isLevel });
      const [half, reach] = [Math.max(name.half, level[0] + 2 * pitch), Math.max(name.reach, level[1])];
      return { x: 0, row: 0, half, reach, above: name.above, below: 0, name, grids, level };
    });
    topology.tracks.forEach(({ lines }, track) => {
      const [from, to] = [stops[track], stops[track + 1]];
      const level = from.level[1] + to.level[0];
      const bend = Math.min(4 + 0.6 * lines.length, 30) * pitch;
      const wanted = scale * Math.max(level + bend, SHORTEST_HOP * fontSize);
      const gap = Math.max(wanted, level + 2 * pitch, from.name.half + to.name.half + style.fontSize / 2);
      to.x = from.x + gap;
      // A track that is folded has its bend before the fold.
      from.reach = Math.max(from.reach, gap);
    });
    // With some play, so that the lines can keep level.
    for (const stop of stops) stop.below = mostSlots * pitch + badgeRoom + 4 * markRadius;
    return { stops, courses: [] };
  }
  const { strip, pointOf, bandOf, ...bands } = fold(given, corridor, unfold);
  return { ...bands, stops: strip.stops.map((stop) => ({ ...stop, ...pointOf(stop), band: bandOf(stop) })) };
}

/** The lines at one port of a station. */
interface ColumnSide {
  /** Counted from the top, by line. */
  slots: Map<number, number>;
  /** The lines that end here, by the side on which their badges go, from the outermost inwards. */
  above: number[];
  below: number[];
}

/** A station as a column of slots, in which the passing lines keep level. */
export interface Column {
  sides: [arriving: ColumnSide, leaving: ColumnSide];
  slotCount: number;
  /** Where slot 0 lies, and how far that is below the first station's if the lines between them keep level. */
  top: number;
  drift: number;
  /** Passing lines change their order inside the station. */
  hasSwaps: boolean;
}

export function stationColumns({ orders, style }: Subject, stops: Stop[]): Column[] {
  const { pitch, markRadius } = style;
  const columns = stops.map((_, station) =>
    columnOf(orders[toPort(station - 1)] ?? [], orders[fromPort(station)] ?? []),
  );
  // Heights are measured from a course on which the lines of each track would bend least.
  for (const [before, column] of pairwise(columns)) {
    const arriving = column.sides[0].slots;
    const shifts = [...before.sides[1].slots].map(([line, slot]) => slot - (arriving.get(line) ?? slot));
    column.drift = before.drift + (median(shifts) ?? 0) * pitch;
  }
  const ranges = columns.map(({ sides, slotCount, drift }, station) => {
    const { grids, below } = stops[station];
    const badgeRoom = (edge: "above" | "below") =>
      2 * markRadius + Math.max(...sides.map((side, at) => grids[at].heightOf(side[edge].length)));
    return [badgeRoom("above") - drift, below - badgeRoom("below") - (slotCount - 1) * pitch - drift];
  });
  const steps = pairwise(stops).map(([from, to]) =>
    from.band === to.band ? STEEPEST_SHIFT * (to.x - to.level[0] - from.x - from.level[1]) : Infinity,
  );
  levelCourse(ranges, steps).forEach(
    (height, at) => (columns[at].top = stops[at].y + height + columns[at].drift),
  );
  return columns;
}

/** A value in each range, which changes only when it must, and by no more than `steps` where it can. */
function levelCourse(ranges: number[][], steps: number[]): number[] {
  const heldAt: number[] = [];
  let [least, most] = [-Infinity, Infinity];
  for (let index = ranges.length - 1; index >= 0; index--) {
    const [low, high] = ranges[index];
    if (index < steps.length) {
      ranges[index] = ranges[index + 1].map((bound, end) =>
        clamp(bound + (end ? 1 : -1) * steps[index], low, high),
      );
    }
    [least, most] = [least, most].map((bound) => clamp(bound, ranges[index][0], ranges[index][1]));
    heldAt[index] = least;
  }
  // A forced move goes as far as one step allows towards the value that can then be held longest.
  let value = heldAt[0];
  return ranges.map(([low, high], index) => {
    if (value >= low && value <= high) return value;
    const step = steps[index - 1];
    return (value = clamp(clamp(heldAt[index], value - step, value + step), low, high));
  });
}

function columnOf(arriving: number[], leaving: number[]): Column {
  const leaves = new Set(leaving);
  const passes = new Set(arriving.filter((line) => leaves.has(line)));
  const { rows, width: slotCount } = sharedSlots([arriving, leaving], passes, () => 1);
  const [first, second] = rows.map(({ places, gaps }): ColumnSide => {
    const slots = new Map([...places].map(([line, place]) => [line, place - 0.5]));
    const isHigh = (line: number, rank: number) =>
      2 * rank === passes.size ? 2 * (slots.get(line) ?? 0) < slotCount : 2 * rank < passes.size;
    return {
      slots,
      above: gaps.flatMap((gap, rank) => gap.filter((line) => isHigh(line, rank))),
      below: gaps.flatMap((gap, rank) => gap.filter((line) => !isHigh(line, rank))).reverse(),
    };
  });
  return { sides: [first, second], slotCount, top: 0, drift: 0, hasSwaps: haveSwaps(rows) };
}
