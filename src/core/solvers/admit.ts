// What is refused before any work starts. It looks only at sizes, so that even the largest input is refused at once.
import { invalidInput, limitExceeded, mebibytes } from "../model/errors.js";
import type { Instance, Network } from "../model/instance.js";
import {
  describeInstance,
  type InstanceSummary,
  LIMITS,
  refuseOver,
  refuseOversizedLayout,
} from "../model/limits.js";
import { sum } from "../model/numbers.js";
import { type Topology, trackOfPort } from "../model/topology.js";
import { refuseMisshapen } from "../model/validateInstance.js";
import { whyUnsuited } from "./engines/table.js";
import type { Host } from "./host.js";
import type { ResolvedOptions } from "./solveOptions.js";

/** The work that no limit can cut may take this share of it. The rest is a margin for a slower machine. */
export const FITTING_SHARE = 0.8;
/** A shorter limit asks for the first layout that there is, so it refuses no more than this one does. */
export const SHORTEST_LIMIT_SECONDS = 5;
/** Under this limit, which is the command's default, and any longer one, `LIMITS` alone apply. */
export const AMPLE_LIMIT_SECONDS = 120;

/** The least that a result takes on the heap: for each track, each track with lines, and each entry. */
const BYTES_PER_TRACK = 64;
const BYTES_PER_USED_TRACK = 96;
const BYTES_PER_ENTRY = 16;
/** Any process has room for this much, so there is no need to ask. */
const SMALL_BYTES = 2 ** 25;

/** What a network's stretches take. */
const BYTES_PER_PORT = 800;
const BYTES_PER_LINE_AND_PORT = 300;
/** A line that forks into n tracks has about n² exits there. */
const BYTES_PER_EXIT = 80;
/** A small budget limits the search, not the mere statement of the problem. */
const ALWAYS_ALLOWED_BYTES = 2 ** 28;

/** The instance need not be valid. */
export function admit(instance: Instance, options: ResolvedOptions): Effort {
  const { keep } = options;
  const summary = refuseOversizedLayout(instance);
  const unsuited = whyUnsuited(options, instance.kind, !keep && !instance.wishes?.length);
  if (unsuited) throw invalidInput(unsuited, "algorithm");
  if (options.algorithm === "ILP" && !options.host.startHighs) {
    const advice = 'use auto, or solve from "uncross"';
    throw invalidInput(`ilp needs the solver HiGHS, which the core does not bring; ${advice}`, "algorithm");
  }
  if (keep) {
    refuseMisshapen(keep.instance);
    for (const { layoutSize, trackCount } of [summary, describeInstance(keep.instance)]) {
      const size = Math.max(layoutSize, trackCount);
      refuseOver(LIMITS.keptSize, size, "tracks, or lines summed over them,", "keep");
    }
  }
  if (instance.kind === "network") refuseOversizedAtSight(summary, options.memoryLimitBytes);
  const effort = effortOf(instance, summary, options);
  refuseBeyondTime(effort.leastMs / FITTING_SHARE / 1000, options.timeLimitSeconds, "even a first layout");
  refuseBeyondHeap(summary, options.host);
  return effort;
}

export function refuseBeyondTime(leastSeconds: number, limitSeconds: number, work: string): void {
  const seconds = Math.min(AMPLE_LIMIT_SECONDS, Math.ceil(leastSeconds));
  if (seconds <= Math.max(SHORTEST_LIMIT_SECONDS, limitSeconds)) return;
  throw limitExceeded(`${work} of an input this large needs a limit of at least ${seconds} s`, "time limit");
}

/** Node aborts when its heap cannot grow, and nothing can catch that. */
function refuseBeyondHeap({ trackCount, layoutSize }: InstanceSummary, host: Host): void {
  const usedTracks = Math.min(trackCount, layoutSize);
  const bytes =
    BYTES_PER_TRACK * trackCount + BYTES_PER_USED_TRACK * usedTracks + BYTES_PER_ENTRY * layoutSize;
  if (bytes <= SMALL_BYTES) return;
  const available = Math.min(host.heapBytes(), host.addressBytes());
  if (bytes <= available) return;
  const message = `the layout needs at least ${mebibytes(bytes)}, and this process can get only ${mebibytes(available)}`;
  throw limitExceeded(message);
}

/** Refuses a network whose stretches alone would not fit in memory. */
export function refuseOversized({ nodes, tracks, lineIds }: Topology, memoryBytes: number): void {
  let bytes = 0;
  const visits = new Int32Array(lineIds.length);
  for (const { ports } of nodes) {
    for (const port of ports) {
      const { lines, pins } = tracks[trackOfPort(port)];
      const hasPairCosts = ports.length > 2 || pins !== undefined;
      bytes +=
        BYTES_PER_PORT + lines.length * (BYTES_PER_LINE_AND_PORT + (hasPairCosts ? 8 * lines.length : 0));
      if (ports.length > 2)
        for (const line of lines) bytes += 2 * BYTES_PER_EXIT * Math.max(0, visits[line]++ - 1);
    }
    if (ports.length > 2)
      for (const port of ports) for (const line of tracks[trackOfPort(port)].lines) visits[line] = 0;
  }
  refuseBytes(bytes, "about", memoryBytes);
}

/** The part of that which shows in a network's sizes, before it has been validated. */
function refuseOversizedAtSight(size: InstanceSummary, memoryBytes: number): void {
  const bytes = 2 * (BYTES_PER_PORT * size.trackCount + BYTES_PER_LINE_AND_PORT * size.layoutSize);
  refuseBytes(bytes, "at least", memoryBytes);
}

function refuseBytes(bytes: number, precision: string, memoryBytes: number): void {
  if (bytes <= Math.max(memoryBytes, ALWAYS_ALLOWED_BYTES)) return;
  const message = `this network needs ${precision} ${mebibytes(bytes)}, more than the memory limit of ${mebibytes(memoryBytes)}`;
  throw limitExceeded(message);
}

export type Effort = ReturnType<typeof effortOf>;

/** Microseconds for each line, node, track, and entry: that is a line on a track. */
type Rates = [line: number, node: number, track: number, entry: number];

/**
 * `npm run bench -- limits` shows how well they foresee each kind of input. A corridor's finish is set a third above
 * the usual: it mostly waits for memory, which a busy machine slows more than it slows the setup.
 */
const RATES = {
  corridor: { setup: [1.2, 0, 1.4, 0.035], finish: [2.3, 0, 2.3, 0.38] },
  /** The tracks that a short corridor leaves out. */
  drawingOut: { setup: [0, 0, 0.08, 0], finish: [0, 0, 0.75, 0.11] },
  /** More, where the network solver cannot start from an order that came in. */
  firstLayout: { setup: [0, 0, 0, 0], finish: [0, 0, 5, 0.8] },
  network: { setup: [2, 1, 5.5, 0.4], finish: [0, 0, 4, 0.5] },
  wishes: { setup: [0, 0, 20, 3], finish: [0, 0, 5, 1] },
  keep: { setup: [10, 10, 50, 18], finish: [0, 0, 20, 6] },
} satisfies Record<string, Record<"setup" | "finish", Rates>>;

/** Microseconds for each port, and each line on it, times the other ports of its node. */
const TURN_RATES = { port: 1.5, entry: 0.035 };
/** A count that also checks where lines end takes this many times as long. */
const PERIPHERY_COUNT = 1.5;
/** On a larger network, even finding the nodes' sizes would hold up a refusal, so they are taken to be alike. */
const MOST_TRACKS_SURVEYED = 100_000;

/** The part of the finish that is left where the order that came in, which has been counted, is the result. */
const NAMING_SHARE = 0.3;

/** For compiling the code, whatever the input. */
const WARM_UP_MS = 30;

/**
 * The work that no time limit can cut, in milliseconds on an ordinary machine. It is estimated from sizes at constant
 * rates, so an input is admitted or refused alike on every machine and under any load. The instance need not be valid.
 *
 * The setup validates, numbers, and counts the order that came in. The finish makes a first layout, and builds, counts
 * and names the last. `leastMs` is for a whole solve that has no time to search.
 */
export function effortOf(instance: Instance, whole: InstanceSummary, options: ResolvedOptions) {
  const { model, algorithm, keep } = options;
  const effort = { setupMs: WARM_UP_MS, finishMs: 0 };
  function add(kind: keyof typeof RATES, size: InstanceSummary, share = 1): void {
    const counts = [size.lineCount, size.nodeCount, size.trackCount, size.layoutSize];
    const ms = (rates: Rates) => (share * sum(rates.map((rate, at) => rate * counts[at]))) / 1000;
    effort.setupMs += ms(RATES[kind].setup);
    effort.finishMs += ms(RATES[kind].finish);
  }
  const wishCount = instance.wishes?.length ?? 0;
  let solved = whole;
  let startsFromInput = false;
  if (instance.kind === "network") {
    add("network", whole);
    const countMs = (model === "PERIPHERY" ? PERIPHERY_COUNT : 1) * turnsMs(instance, whole);
    effort.setupMs += countMs;
    effort.finishMs += countMs;
    startsFromInput = model === "WEIGHTED" && !instance.tracks.some(({ orderAtTo }) => orderAtTo);
    if (!startsFromInput) {
      add("firstLayout", whole);
      effort.finishMs += 2 * countMs;
    }
  } else {
    const trackCount = keep ? Infinity : 2 * (whole.lineCount + wishCount) + 1;
    if (trackCount < whole.trackCount) {
      const layoutSize = Math.min(whole.layoutSize, trackCount * whole.multiplicity);
      solved = { ...whole, trackCount, layoutSize };
      add("drawingOut", whole);
    }
    add("corridor", solved);
    if (model === "WEIGHTED" || algorithm === "ILP") add("firstLayout", solved);
  }
  if (wishCount > 0 || keep) add("wishes", solved);
  if (keep) for (const size of [whole, describeInstance(keep.instance)]) add("keep", size, 1 / 2);
  const share = startsFromInput && wishCount === 0 && !keep ? NAMING_SHARE : 1;
  return { ...effort, leastMs: effort.setupMs + share * effort.finishMs };
}

/** What one count spends at the nodes, where it takes the lines of each port to each other port. */
export function turnsMs({ tracks }: Network, { nodeCount, trackCount, layoutSize }: InstanceSummary): number {
  // A node with more ports than the limit is refused for that, by the validation.
  const msAt = (ports: number, entries: number) =>
    ports > LIMITS.portsAtNode
      ? 0
      : (Math.max(0, ports - 1) * (TURN_RATES.port * ports + TURN_RATES.entry * entries)) / 1000;
  if (trackCount > MOST_TRACKS_SURVEYED)
    return nodeCount * msAt((2 * trackCount) / nodeCount, (2 * layoutSize) / nodeCount);
  const nodes = new Map<string, { ports: number; entries: number }>();
  for (const { from, to, lines } of tracks) {
    for (const id of lines.length > 0 ? [from, to] : []) {
      const node = nodes.get(id) ?? { ports: 0, entries: 0 };
      if (node.ports++ === 0) nodes.set(id, node);
      node.entries += lines.length;
    }
  }
  return [...nodes.values()].reduce((sum, { ports, entries }) => sum + msAt(ports, entries), 0);
}
