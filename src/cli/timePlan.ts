// One time limit for the schematic, the order and the file. The shares follow from sizes, so that pictures repeat.
import type { ObjectiveOptions } from "../core/model/costModel.js";
import { refuseOversizedLayout } from "../core/model/limits.js";
import type { Instance } from "../core/model/instance.js";
import { sumOf } from "../core/model/numbers.js";
import {
  AMPLE_LIMIT_SECONDS,
  effortOf,
  FITTING_SHARE,
  refuseBeyondTime,
  turnsMs,
} from "../core/solvers/admit.js";
import { resolveOptions } from "../core/solvers/solveOptions.js";
import type { Look } from "../maps/document.js";
import { isPicture, type OutputFormat } from "../outputs/formats.js";

/**
 * Microseconds on an ordinary machine for each node, line on a track, and point of a course. The work on each two
 * tracks of a node is a multiple of the counter's.
 */
type Rates = [node: number, lane: number, point?: number, turns?: number];

/** `npm run bench -- pictures` shows how well they foresee each kind of input. */
const RATES: Record<Instance["kind"], Partial<Record<OutputFormat | "picture" | "schematic", Rates>>> = {
  network: {
    picture: [750, 100, 3, 12],
    pdf: [850, 115, 3, 12],
    png: [1000, 140, 3, 12],
    geojson: [10, 3, 2],
    webmap: [40, 30, 3],
    pmtiles: [400, 500, 20, 60],
    strips: [100, 400, 1, 1],
    schematic: [150, 5, 3, 1],
  },
  corridor: {
    picture: [80, 5],
    pdf: [220, 16],
    png: [220, 25],
    geojson: [10, 3],
    webmap: [40, 25],
    pmtiles: [100, 400],
    strips: [80, 200],
  },
};

/** A schematic, or a map on paper, is tried at up to five more sizes, as a count of names allows. Each costs about half. */
const triesAt = (stations: number) => 1 + Math.min(5, Math.floor(3000 / stations)) / 2;

/** What cannot be cut short may pass the limit by this much, before the input is refused. */
const GRACE_SECONDS = 2;
const LEAST_ORDER_SHARE = 0.1;

const inTenths = (seconds: number) => Math.max(0, Math.floor(10 * seconds) / 10);

type Work = Look & ObjectiveOptions & { format: OutputFormat; isSchematic: boolean };

/** The time runs from this call. Throws `LIMIT_EXCEEDED` if what cannot be cut short would take too long. */
export function planTime(instance: Instance, limit: number, work: Work) {
  const { format, isSchematic, model, paper } = work;
  const endsAt = performance.now() / 1000 + limit;
  const secondsLeft = () => endsAt - performance.now() / 1000;
  const isReport = format === "json";
  // The solver plans for its own result.
  if (isReport && !isSchematic)
    return { writingSeconds: 0, orderSeconds: () => limit, isOverdue: () => false };
  const size = refuseOversizedLayout(instance);
  const points = instance.kind === "network" ? sumOf(instance.tracks, ({ course }) => course.length) : 0;
  const turning = instance.kind === "network" ? 1000 * turnsMs(instance, size) : 0;
  const secondsAt = ([node, lane, point = 0, turns = 0]: Rates = [0, 0]) =>
    (node * size.nodeCount + lane * size.layoutSize + point * points + turns * turning) / 1e6;
  const rates = RATES[instance.kind];
  const tries = instance.kind === "network" && (isSchematic || paper) ? triesAt(size.stationCount) : 1;
  const isMap = !isReport && isPicture(format);
  const writingSeconds = isReport ? 0 : (isMap ? tries : 1) * secondsAt(rates[format] ?? rates.picture);
  const { leastMs } = effortOf(instance, size, resolveOptions(instance, { model }));
  const solving = leastMs / FITTING_SHARE / 1000;
  const least = solving + writingSeconds + (isSchematic ? secondsAt(rates.schematic) : 0);
  refuseBeyondTime(least - GRACE_SECONDS, limit, `the ${format}`);
  // Not by the format, so that each shows the same schematic.
  const free = limit < AMPLE_LIMIT_SECONDS ? inTenths(limit - tries * secondsAt(rates.picture)) : limit;
  return {
    writingSeconds,
    schematicSeconds: Math.min(limit / 2, free),
    orderSeconds: () =>
      Math.max(
        solving > 1 ? Math.ceil(solving) : 0,
        LEAST_ORDER_SHARE * limit,
        inTenths(secondsLeft() - writingSeconds),
      ),
    isOverdue: () => limit < AMPLE_LIMIT_SECONDS && secondsLeft() + Math.max(0, 5 - limit) < -GRACE_SECONDS,
  };
}
