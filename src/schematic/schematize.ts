import { countOf, quote, throwIfAny, UncrossError } from "../model/errors.js";
import type { Network } from "../model/instance.js";
import { refuseOver } from "../model/limits.js";
import { topologyOf } from "../model/topology.js";
import { validateInstance } from "../model/validateInstance.js";
import { anneal } from "./anneal.js";
import { boardOf, keepDrawing } from "./board.js";
import { cutAskewLinks, cutWindingLinks, removeJoints } from "./joints.js";
import { STATS } from "./change.js";
import { restoreOrders } from "./restoreOrders.js";
import { sheetFor, centredOn } from "./sheet.js";
import { Random, type Steps } from "./measures.js";
import { needsOf, tiesOf } from "./needs.js";
import { placeStops } from "./placeStops.js";
import { redraw } from "./redraw.js";
import { skeletonOf, type Skeleton } from "./skeleton.js";
import { spread } from "./spread.js";
import { projectionOf } from "../geometry/projection.js";
import { eighthsOf } from "./measures.js";

export interface SchematicOptions {
  /** Default 60. */
  timeLimitSeconds?: number;
  /** Called now and then with the share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Cancels the work: the promise is then rejected with the signal's reason. */
  signal?: AbortSignal;
}

/** Plain JSON. It depends on no layout and no option of a picture, so one serves for all of them. */
export interface Schematic {
  /** The same nodes, tracks and lines at new coordinates. */
  network: Network;
  warnings: string[];
}

const DEFAULT_TIME_LIMIT_SECONDS = 60;
const MOST_TRACKS = 50_000;
const MS_BETWEEN_PAUSES = 50;

const MOVES_PER_VERTEX = Number(process.env.MOVES ?? 1500);
/** A small network is searched longer, as that takes no time to speak of. */
const LEAST_MOVES = 30_000;
/** About a third of what one core does. The work is planned by this, and not by the clock, so that it repeats. */
const MOVES_PER_SECOND = 25_000;
const MOST_MOVES = 20_000_000;
/** Shares of the moves, and temperatures. Between two phases, links that are still askew get a joint. */
const PHASES = [
  { share: 0.15, from: 1, to: 0.8 },
  { share: 0.2, from: 0.8, to: 0.5 },
  { share: 0.3, from: 0.5, to: 0.25 },
  { share: 0.35, from: 0.25, to: 0.03 },
];
/** Of the progress. */
const SPREAD_SHARE = 0.1;

/**
 * Lays a network out as a metro map: tracks level, upright or at 45°, with few bends and evenly spaced stations.
 * The tracks keep their order around every node, so each layout of the network fits the result, at the same cost.
 * The same input gives the same result, unless a warning says that the time limit cut the work short.
 *
 * @example
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * const { network, warnings } = await schematize(instance, { timeLimitSeconds: 20 });
 * const { tracks } = await solve(instance);
 * console.log(warnings, JSON.stringify(toLineGraph(network, tracks)));
 */
export async function schematize(network: Network, options: SchematicOptions = {}): Promise<Schematic> {
  const { onProgress, signal } = options;
  const timeLimitSeconds = options.timeLimitSeconds ?? DEFAULT_TIME_LIMIT_SECONDS;
  validateInstance(network);
  if ((network.kind as string) !== "network") {
    throw new UncrossError(
      "INVALID_INPUT",
      "only a network has a schematic: a corridor's strip map is one already",
    );
  }
  if (typeof timeLimitSeconds !== "number" || !(timeLimitSeconds >= 0)) {
    throwIfAny([
      {
        place: "timeLimitSeconds",
        message: `expected a number that is not negative, found ${quote(timeLimitSeconds)}`,
      },
    ]);
  }
  refuseOver(MOST_TRACKS, network.tracks.length, "tracks", "schematic");
  signal?.throwIfAborted();

  const clock = new Clock(timeLimitSeconds, signal, onProgress);
  const random = new Random();
  const topology = topologyOf(network);
  const skeleton = await clock.finish(skeletonOf(network, topology, random), 0, 0);
  const needs = needsOf(skeleton);
  const ties = await clock.finish(tiesOf(skeleton, needs), 0, 0);
  await clock.finish(
    spread(skeleton, needs, ties, () => clock.isUp),
    0,
    SPREAD_SHARE,
  );
  if (process.env.STAGE !== "spread") {
    cutWindingLinks(skeleton);
    const wanted = Math.max(LEAST_MOVES, MOVES_PER_VERTEX * needsOf(skeleton).linksAt.size);
    const moves =
      topology.tracks.length === 0 ? 0 : Math.min(wanted, MOST_MOVES, MOVES_PER_SECOND * timeLimitSeconds);
    const sheet = sheetFor(skeleton);
    let done = SPREAD_SHARE;
    for (const { share, from, to } of PHASES) {
      if (done > SPREAD_SHARE) cutAskewLinks(skeleton);
      const board = boardOf(skeleton, needsOf(skeleton), ties, centredOn(skeleton, sheet));
      await clock.whileTimeLasts(
        anneal(board, { moves: share * moves, from, to }, random),
        done,
        (done += share * (1 - SPREAD_SHARE)),
      );
      keepDrawing(board);
      if (process.env.DEBUG)
        console.error(
          board.spots.length,
          "askew",
          board.ways.filter((w) => w.route.isAskew).length,
          "ways",
          board.ways.reduce((s, w) => s + w.route.cost, 0).toFixed(1),
          "spots",
          board.spots.reduce((s, w) => s + w.cost, 0).toFixed(1),
          "trouble",
          [...board.ways, ...board.spots].reduce((s, w) => s + w.trouble, 0).toFixed(1),
          Math.round(process.cpuUsage().user / 1000),
          JSON.stringify(STATS),
        );
      if (clock.isUp) break;
    }
    removeJoints(skeleton);
  }
  const drawn = redraw(skeleton, await clock.finish(placeStops(needsOf(skeleton)), 1, 1));
  onProgress?.(1);

  const warnings = clock.isUp
    ? [`The schematic was cut short by the time limit of ${timeLimitSeconds} s.`]
    : [];
  const askew = countAskewTracks(drawn);
  if (askew > 0)
    warnings.push(`The schematic has ${countOf(askew, "track")} askew: neither level, upright nor at 45°.`);
  restoreOrders(drawn, topology);
  return { network: drawn, warnings };
}

function countAskewTracks(network: Network): number {
  const project = projectionOf(network);
  return network.tracks.filter(({ lines, course }) => {
    const points = course.map(project).map(([x, y]) => ({ x, y }));
    const headings = points.slice(1).map((to, index) => eighthsOf(points[index], to));
    return lines.length > 0 && headings.some((heading) => Math.abs(heading - Math.round(heading)) > 0.01);
  }).length;
}

/** Runs long computations in slices, between which it reports progress and lets the event loop turn. */
class Clock {
  isUp = false;
  private readonly deadline: number;
  private nextPause = 0;
  private progress = 0;
  private readonly signal?: AbortSignal;
  private readonly onProgress?: (fraction: number) => void;

  constructor(seconds: number, signal?: AbortSignal, onProgress?: (fraction: number) => void) {
    this.deadline = performance.now() + 1000 * seconds;
    this.signal = signal;
    this.onProgress = onProgress;
  }

  async finish<Result>(steps: Steps<Result>, from: number, to: number): Promise<Result> {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (performance.now() >= this.nextPause) await this.pause(from + step.value * (to - from));
    }
  }

  async whileTimeLasts(steps: Steps, from: number, to: number): Promise<void> {
    for (const share of steps) {
      if (performance.now() >= this.nextPause) await this.pause(from + share * (to - from));
      if (this.isUp) return;
    }
  }

  private async pause(progress: number): Promise<void> {
    this.progress = Math.min(1, Math.max(this.progress, progress));
    this.onProgress?.(this.progress);
    await new Promise((resolve) => setImmediate(resolve));
    this.signal?.throwIfAborted();
    if (this.progress < 1) this.isUp = performance.now() >= this.deadline;
    this.nextPause = performance.now() + MS_BETWEEN_PAUSES;
  }
}
