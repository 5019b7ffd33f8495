// One time limit for the schematic, the order and the file. The shares follow from sizes, so that pictures repeat.
import type { ObjectiveOptions } from "../core/model/costModel.js";
import { type InstanceSummary, refuseOversizedLayout } from "../core/model/limits.js";
import type { Instance } from "../core/model/instance.js";
import { sumOf } from "../core/model/numbers.js";
import { AMPLE_LIMIT_SECONDS, refuseBeyondTime, SHORTEST_LIMIT_SECONDS } from "../core/solvers/admit.js";
import { effortOf, turnsMs } from "../core/solvers/effort.js";
import { resolveOptions } from "../core/solvers/solveOptions.js";
import { PIXELS_PER_MILLIMETRE, sheetOf } from "../geometry/paper.js";
import type { Look } from "../maps/document.js";
import { isPicture, type OutputFormat } from "../outputs/formats.js";

/**
 * Microseconds on a slow machine for each node, line on a track, point of a course, and pair of lines at a station.
 * The work on each two tracks of a node is a multiple of the counter's.
 */
type Rates = [node: number, lane: number, point?: number, turns?: number, pair?: number];

/** `npm run bench -- pictures` shows how well they foresee each kind of input. */
const RATES: Record<Instance["kind"], Partial<Record<OutputFormat | "picture" | "schematic", Rates>>> = {
  network: {
    picture: [900, 210, 3, 22],
    pdf: [1050, 240, 3, 22],
    png: [1150, 250, 3, 22],
    geojson: [10, 3, 2],
    webmap: [60, 65, 3],
    pmtiles: [600, 600, 25, 75],
    strips: [50, 150, 1, 1, 40],
    schematic: [450, 5, 3, 1],
  },
  corridor: {
    picture: [130, 14],
    pdf: [260, 26],
    png: [260, 48],
    geojson: [10, 3],
    webmap: [60, 70],
    pmtiles: [160, 640],
    strips: [80, 100, 0, 0, 10],
  },
};
const PNG = { secondsPerPixel: 7e-9, mostPixels: 64e6, pixelsPerStop: 30_000 };
/** Of a strip as PNG or PDF: what its file takes, and how many times as long as in SVG the rest does. */
const PRINTED_STRIP = { seconds: 0.09, factor: 2.5 };

/** What cannot be cut short may pass the limit by this much, before the input is refused. */
const GRACE_SECONDS = 2;
const LEAST_ORDER_SHARE = 0.1;

const inTenths = (seconds: number) => Math.max(0, Math.floor(10 * seconds) / 10);

export type Work = Look & ObjectiveOptions & { format: OutputFormat; isSchematic: boolean };

/** The time runs from this call. Throws `LIMIT_EXCEEDED` if what cannot be cut short would take too long. */
export function planTime(instance: Instance, limit: number, work: Work) {
  const { format, isSchematic, model } = work;
  // The solver plans for its own result.
  if (format === "json" && !isSchematic) return { writingSeconds: 0, orderSeconds: () => limit };
  const endsAt = performance.now() / 1000 + limit;
  const size = refuseOversizedLayout(instance);
  const rates = RATES[instance.kind];
  const points = instance.kind === "network" ? sumOf(instance.tracks, ({ course }) => course.length) : 0;
  const turning = instance.kind === "network" ? 1000 * turnsMs(instance, size) : 0;
  const pairs = size.stationCount * (size.layoutSize / (size.trackCount || 1)) ** 2;
  const secondsAt = ([node, lane, point = 0, turns = 0, pair = 0]: Rates = [0, 0]) =>
    (node * size.nodeCount + lane * size.layoutSize + point * points + turns * turning + pair * pairs) / 1e6;
  const retrying = retriesOf(instance, size, work) * secondsAt(rates.picture);
  const plain = format === "json" ? 0 : secondsAt(rates[format] ?? rates.picture);
  const isPrinted = format === "strips" && (work.stripFormat ?? "svg") !== "svg";
  const writingSeconds =
    (isPrinted ? PRINTED_STRIP.factor * plain + PRINTED_STRIP.seconds * size.lineCount : plain) +
    (isPicture(format) ? retrying : 0) +
    PNG.secondsPerPixel * pixelsOf(size, work);
  const solving = effortOf(instance, size, resolveOptions(instance, { model })).leastSeconds;
  const least = solving + writingSeconds + (isSchematic ? secondsAt(rates.schematic) : 0);
  refuseBeyondTime(least - GRACE_SECONDS, limit, `the ${format}`);
  const isTight = limit < AMPLE_LIMIT_SECONDS;
  // Not by the format, so that each shows the same schematic.
  const free = isTight ? inTenths(limit - retrying - secondsAt(rates.picture)) : limit;
  return {
    writingSeconds,
    schematicSeconds: Math.min(limit / 2, free),
    /** What the schematic has left of the limit, less the time to write. */
    orderSeconds: () =>
      Math.max(
        solving > 1 ? Math.ceil(solving) : 0,
        LEAST_ORDER_SHARE * limit,
        inTenths(endsAt - writingSeconds - performance.now() / 1000),
      ),
    /** Strips come one by one, so they can be stopped where the estimate was too low. */
    signal: format === "strips" && isTight ? abortAfter(Math.max(SHORTEST_LIMIT_SECONDS, limit)) : undefined,
  };
}

/**
 * As a multiple of one drawing. A corridor is fitted to paper in several steps. A schematic is tried at more sizes, and
 * a map on paper with more borders, as a count of names allows; each try costs about half.
 */
function retriesOf(
  { kind }: Instance,
  { stationCount }: InstanceSummary,
  { paper, isSchematic }: Work,
): number {
  if (kind === "corridor") return paper ? 2 : 0;
  const namesTried = [isSchematic ? 3000 : 0, paper ? 1500 : 0];
  return sumOf(namesTried, (names) => Math.min(5, Math.floor(names / (stationCount || 1)))) / 2;
}

/** Of all files together. Without paper it is a guess. */
function pixelsOf({ nodeCount, layoutSize, lineCount }: InstanceSummary, work: Work): number {
  const { format, stripFormat, paper, pixelRatio = 2 } = work;
  if ((format === "strips" ? stripFormat : format) !== "png") return 0;
  const [files, stops] = format === "strips" ? [lineCount, layoutSize] : [1, nodeCount];
  const sheet = paper && sheetOf(paper);
  const area = sheet
    ? files * sheet.width * sheet.height * PIXELS_PER_MILLIMETRE ** 2
    : PNG.pixelsPerStop * stops;
  return Math.min(files * PNG.mostPixels, pixelRatio ** 2 * area);
}

function abortAfter(limit: number): AbortSignal {
  const overdue = new AbortController();
  const reason = new Error("--time-limit reached before the last strip; give a longer one");
  setTimeout(() => overdue.abort(reason), 1000 * (limit + GRACE_SECONDS)).unref();
  return overdue.signal;
}
