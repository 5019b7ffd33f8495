/** From the land to the page: one scale, and two smooth distortions that give crowded districts more room and empty ones less. */
import type { Network } from "../../core/model/instance.js";
import { trackOfPort } from "../../core/model/ports.js";
import type { Position } from "../../core/model/projection.js";
import { type Box, boxAround, boxOfPoints } from "../../geometry/capsule.js";
import { keyOf } from "../../geometry/grid.js";
import { attachedPlan, mercatorPlan, movedPlan, type Plan } from "../../geometry/network.js";
import { clamp, maxOf, median, sumOf } from "../../core/model/numbers.js";
import { between, minus, moved, ORIGIN, type Point, times } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { resample, sampleEvery, subdivided } from "../../geometry/reshape.js";
import { stationText, textWidth } from "../../text/measure.js";
import { halfWidth } from "../linework/bundles.js";
import type { Subject } from "../subject.js";

/** In font sizes. */
const STATION_SPACING = 3;
const WIDEST_SPACING = 10;
const LEAST_SIDE = 72;
/** A far outlier must not blow the map up: its side grows with the root of the number of tracks. */
const MOST_SIDE_PER_ROOT = 40;

/** The network in Web Mercator, at a scale that gives most tracks room for their lines and a name. */
export function scaledPlan(network: Network, subject: Subject) {
  const { topology } = subject;
  const plan = attachedPlan(mercatorPlan(network), topology);
  const stations = plan.nodes.filter((_, node) => topology.nodes[node].isStation);
  const box = boxOfPoints([...plan.courses.flat(), ...stations]);
  const side = Math.max(box.maxX - box.minX, box.maxY - box.minY);
  const scale = side > 0 ? scaleOf(plan.courses, side, subject) : 1;
  const corner = side >= 0 ? { x: box.minX, y: box.minY } : ORIGIN;
  // A survey often has far more points than the picture can show, and each later step would move them all.
  const step = subject.style.pitch / 2 / scale;
  const courses = plan.courses.map((course) =>
    course.length > 2 + lengthOf(course) / step ? sampleEvery(course, step, 4) : course,
  );
  return {
    ...movedPlan({ ...plan, courses }, (point) => times(minus(point, corner), scale)),
    positionAt: ({ x, y }: Point): Position => [corner.x + x / scale, -(corner.y + y / scale)],
  };
}

function scaleOf(courses: Point[][], side: number, subject: Subject): number {
  const { fontSize, scale } = subject.style;
  // One vote for each line on each track, as it is the busy tracks that need the room.
  const wanted = courses
    .flatMap((course, track) => {
      const ratio = (STATION_SPACING * fontSize + 2 * halfWidth(subject, track)) / lengthOf(course);
      return subject.topology.tracks[track].lines.map(() => ratio);
    })
    .filter(Number.isFinite);
  const filling = (LEAST_SIDE * fontSize) / side;
  const roomy = median(wanted);
  if (roomy === undefined) return scale * filling;
  const most = (MOST_SIDE_PER_ROOT * fontSize * Math.sqrt(courses.length + 10)) / side;
  return scale * Math.min(most, clamp(filling, roomy, (roomy * WIDEST_SPACING) / STATION_SPACING));
}

// A gentle lens over crowded districts, as printed maps have. Wherever lines and names ask for more ground
// than there is, new ground wells up and flows outwards, as in a cartogram. The flow is smooth and taken in
// small steps, so it makes no track cross another, and it fades with distance.

const MOST_STEPS = 4;
/** A district that asks for this many times its share of ground gets further steps. */
const CHOKED = 1.2;
const MOST_STEPS_IF_CHOKED = 10;
const MOST_ZOOMS = 4;
const ZOOM = 1.12;
/** Crowding is widespread if this share of all demand finds no room. */
const WIDESPREAD = 0.07;
/** The share of a district's ground that lines and names may cover. */
const COMFORTABLE = 0.33;
/** The most that a cell's area grows in one step. */
const MOST_GROWTH = 0.6;
/** Bounds the work on a large map, whose cells grow with it. */
const MOST_CELLS_ACROSS = 60;
/** In font sizes. A smaller map is taken in at a glance, and a lens would only bend its straight lines. */
const SMALLEST_WITH_LENS = 80;

/** A point that asks for some area around it. */
interface Demand extends Point {
  area: number;
}

export function enlargeCentres(subject: Subject, given: Plan): Plan {
  const { fontSize, rowHeight, pitch, scale, labels } = subject.style;
  const nameAreas = subject.topology.nodes.map(({ isStation }, node) => {
    const width = labels ? textWidth(stationText(subject.names[node]), fontSize) : 0;
    return isStation ? (width + 2 * fontSize) * rowHeight : 0;
  });
  const side = maxOf(given.courses.flat(), ({ x, y }) => Math.max(x, y));
  const cell = Math.max(4 * fontSize, 7 * pitch, side / MOST_CELLS_ACROSS);
  // One who asks for a small map must get it, and not a lens that undoes the wish.
  const comfortable = COMFORTABLE / Math.min(1, scale) ** 2;
  const total = (demands: Demand[]) => sumOf(demands, ({ area }) => area);

  let plan = given;
  let [zooms, steps] = [0, 0];
  while (steps < MOST_STEPS_IF_CHOKED) {
    const demands = demandsOf(subject, plan, nameAreas, cell);
    const wells = wellsOf(demands, cell, steps < MOST_STEPS ? comfortable : CHOKED * comfortable);
    if (wells.length === 0) break;
    // A map that is crowded all over needs a larger scale, which distorts nothing.
    const isWidespread =
      total(wells) * comfortable > WIDESPREAD * total(demands) && steps === 0 && zooms++ < MOST_ZOOMS;
    if (!isWidespread && side < SMALLEST_WITH_LENS * fontSize) break;
    if (!isWidespread) steps++;
    plan = movedPlan(plan, isWidespread ? (point) => times(point, ZOOM) : flowFrom(wells, cell));
  }
  return plan;
}

/** `nameAreas` is by node. */
function demandsOf(subject: Subject, { nodes, courses }: Plan, nameAreas: number[], cell: number): Demand[] {
  const ofLines = courses.flatMap((points, track) => {
    const length = lengthOf(points);
    const steps = Math.ceil((2 * length) / cell) || 1;
    const area = (2 * halfWidth(subject, track) * length) / (steps + 1);
    return resample(points, steps).map(({ x, y }) => ({ x, y, area }));
  });
  return [...ofLines, ...nodes.map(({ x, y }, node) => ({ x, y, area: nameAreas[node] }))];
}

/** The grid points around which too much is asked for, each with the area that it lacks. */
function wellsOf(demands: Demand[], cell: number, comfortable: number): Demand[] {
  const grid = new Map<number, Demand>();
  for (const { x, y, area } of demands) {
    // Spread over four by four grid points, in the shape of a tent.
    for (let column = Math.floor(x / cell) - 1; column <= x / cell + 2; column++) {
      for (let row = Math.floor(y / cell) - 1; row <= y / cell + 2; row++) {
        let point = grid.get(keyOf(column, row));
        if (!point) grid.set(keyOf(column, row), (point = { x: column * cell, y: row * cell, area: 0 }));
        point.area += (area * (2 - Math.abs(x / cell - column)) * (2 - Math.abs(y / cell - row))) / 16;
      }
    }
  }
  for (const point of grid.values())
    point.area = Math.min(point.area / comfortable - cell ** 2, MOST_GROWTH * cell ** 2);
  return [...grid.values()].filter(({ area }) => area > 0);
}

/** The flow is summed at the grid points that are needed, and interpolated between them. */
function flowFrom(wells: Demand[], cell: number): (point: Point) => Point {
  const known = new Map<number, Point>();
  function flowAt(column: number, row: number): Point {
    let flow = known.get(keyOf(column, row));
    if (flow) return flow;
    flow = { x: 0, y: 0 };
    for (const well of wells) {
      const dx = column * cell - well.x;
      const dy = row * cell - well.y;
      const strength = well.area / (2 * Math.PI * (dx * dx + dy * dy + cell * cell));
      flow.x += dx * strength;
      flow.y += dy * strength;
    }
    known.set(keyOf(column, row), flow);
    return flow;
  }
  return (point) => {
    const [column, row] = [Math.floor(point.x / cell), Math.floor(point.y / cell)];
    const inRow = (at: number) =>
      between(flowAt(column, at), flowAt(column + 1, at), point.x / cell - column);
    return moved(point, between(inRow(row), inRow(row + 1), point.y / cell - row));
  };
}

// Draws in the outskirts of a large map, where long hops and empty land would make the page so large that no name
// could be read on it. The map is cut into upright strips, and again into level ones, and each strip narrows as
// far as its shortest hop allows. Both coordinates keep their order, so north stays north and no track comes to
// cross another. The narrowing sets in gradually, so that it makes no corners.

/** In font sizes: a hop that has room for any name, and the longest side of a map that is left alone. */
const ROOMY_HOP = 5;
const SMALL_MAP = 130;
/** The least width that is left to a strip with tracks, and to one without. */
const NARROWEST = 0.45;
const NARROWEST_EMPTY = 0.12;
/** In font sizes. */
const STRIP = 4;
const MOST_STRIPS = 2000;
/** The most that one strip is narrower than the next. */
const STEEPEST_STEP = 0.1;

export function shrinkOutskirts(subject: Subject, plan: Plan): Plan {
  const { topology, style } = subject;
  const lengths = plan.courses.map(lengthOf);
  const longestAt = topology.nodes.map(({ ports }) => maxOf(ports, (port) => lengths[trackOfPort(port)]));
  const needs = [
    ...plan.courses.map((course, track) => {
      const roomy = style.scale * (ROOMY_HOP * style.fontSize + 4 * halfWidth(subject, track));
      // One short hop among long ones is lengthened later, and its names can stand apart.
      const { from, to } = topology.tracks[track];
      const length = Math.min(2 * lengths[track], (lengths[track] + longestAt[from] + longestAt[to]) / 3);
      return { box: boxOfPoints(course), share: clamp(roomy / length, NARROWEST, 1) };
    }),
    ...plan.nodes.flatMap((point, node) =>
      topology.nodes[node].isStation ? { box: boxOfPoints([point]), share: NARROWEST } : [],
    ),
  ];
  const whole = boxAround(needs.map(({ box }) => box));
  const side = Math.max(whole.maxX - whole.minX, whole.maxY - whole.minY);
  // It fades in with the size of the map, and is at full strength at one and a half times a small one.
  const strength = clamp(2 * (side / (style.scale * SMALL_MAP * style.fontSize) - 1), 0, 1);
  if (strength === 0) return plan;

  const strip = Math.max(STRIP * style.fontSize, side / MOST_STRIPS);
  function axis(least: keyof Box, most: keyof Box): (value: number) => number {
    const stripAt = (value: number) => Math.floor((value - whole[least]) / strip);
    const shares = new Array<number>(stripAt(whole[most]) + 1).fill(NARROWEST_EMPTY);
    for (const { box, share } of needs) {
      for (let at = stripAt(box[least]); at <= stripAt(box[most]); at++)
        shares[at] = Math.max(shares[at], share);
    }
    for (let at = 1; at < shares.length; at++)
      shares[at] = Math.max(shares[at], shares[at - 1] - STEEPEST_STEP);
    for (let at = shares.length - 2; at >= 0; at--)
      shares[at] = Math.max(shares[at], shares[at + 1] - STEEPEST_STEP);
    const widths = smoothed(shares).map((share) => strip * (1 - strength * (1 - share)));
    const starts = [0];
    for (const width of widths) starts.push(starts[starts.length - 1] + width);
    return (value) => {
      const at = clamp(stripAt(value), 0, widths.length - 1);
      return starts[at] + widths[at] * ((value - whole[least]) / strip - at);
    };
  }
  const [alongX, alongY] = [axis("minX", "maxX"), axis("minY", "maxY")];
  // A long straight piece must bend with the land, or it would pass its neighbours on the wrong side.
  const courses = plan.courses.map((course) => subdivided(course, strip));
  return movedPlan({ ...plan, courses }, ({ x, y }) => ({ x: alongX(x), y: alongY(y) }));
}

function smoothed(values: number[]): number[] {
  const valueAt = (index: number) => values[clamp(index, 0, values.length - 1)];
  return values.map((_, at) => sumOf([-2, -1, 0, 1, 2], (step) => valueAt(at + step)) / 5);
}
