// What is refused before any work starts. It looks only at sizes, so that even the largest input is refused at once.
import { invalidInput, limitExceeded, mebibytes } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import { type InstanceSummary, refuseOversizedLayout, refuseOversizedToKeep } from "../model/limits.js";
import type { Topology } from "../model/ports.js";
import { refuseMisshapen } from "../model/validateInstance.js";
import { type Effort, effortOf } from "./effort.js";
import { whyUnsuited } from "./engines/table.js";
import type { Host } from "./host.js";
import type { ResolvedOptions } from "./solveOptions.js";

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
    for (const map of [instance, keep.instance]) refuseOversizedToKeep(map);
  }
  if (instance.kind === "network") refuseOversizedAtSight(summary, options.memoryLimitBytes);
  const effort = effortOf(instance, summary, options);
  refuseBeyondTime(effort.leastSeconds, options.timeLimitSeconds, "even a first layout");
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
export function refuseOversized(topology: Topology, memoryBytes: number): void {
  let bytes = 0;
  const visits = new Int32Array(topology.lineIds.length);
  for (const { ports } of topology.nodes) {
    for (const port of ports) {
      const { lines, pins } = topology.trackAt(port);
      const hasPairCosts = ports.length > 2 || pins !== undefined;
      bytes +=
        BYTES_PER_PORT + lines.length * (BYTES_PER_LINE_AND_PORT + (hasPairCosts ? 8 * lines.length : 0));
      if (ports.length > 2)
        for (const line of lines) bytes += 2 * BYTES_PER_EXIT * Math.max(0, visits[line]++ - 1);
    }
    if (ports.length > 2)
      for (const port of ports) for (const line of topology.linesAt(port)) visits[line] = 0;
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
