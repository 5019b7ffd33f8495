// What is refused before any work starts. It looks only at sizes, so that even the largest input is refused at once.
import { describeInstance, type InstanceSummary, refuseOversizedLayout } from "../model/describeInstance.js";
import type { EarlierMap } from "../model/earlierMap.js";
import { invalidInput, mebibytes, UncrossError } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import { LIMITS, refuseOver } from "../model/limits.js";
import { refuseMisshapen } from "../model/validateInstance.js";
import { type Effort, effortOf } from "./effort.js";
import { whyUnsuited } from "./engines/table.js";
import type { Host } from "./host.js";
import { refuseOversizedAtSight } from "./network/refuseOversized.js";
import type { ResolvedOptions } from "./solveOptions.js";

/** The work that no limit can cut may take this share of it. The rest is a margin for a slower machine. */
export const FITTING_SHARE = 0.8;
/** A shorter limit asks for the first layout that there is, so it refuses no more than this one does. */
const SHORTEST_LIMIT_SECONDS = 5;
/** Under this limit, which is the command's default, and any longer one, `LIMITS` alone apply. */
export const AMPLE_LIMIT_SECONDS = 120;

/** The least that a result takes on the heap: for each track, each track with lines, and each entry. */
const BYTES_PER_TRACK = 64;
const BYTES_PER_USED_TRACK = 96;
const BYTES_PER_ENTRY = 16;
/** Any process has room for this much, so there is no need to ask. */
const SMALL_BYTES = 2 ** 25;

/** The instance need not be valid. */
export function admit(instance: Instance, options: ResolvedOptions, keep?: EarlierMap): Effort {
  const summary = refuseOversizedLayout(instance);
  const unsuited = whyUnsuited(options, instance.kind, !keep && !instance.wishes?.length);
  if (unsuited) throw invalidInput(unsuited, "algorithm");
  if (options.algorithm === "ILP" && !options.host.startHighs) {
    const message =
      'ilp needs the solver HiGHS, which the core does not bring; use auto, or solve from "uncross"';
    throw invalidInput(message, "algorithm");
  }
  if (keep) {
    refuseMisshapen(keep.instance);
    for (const { layoutSize, trackCount } of [summary, describeInstance(keep.instance)]) {
      const size = Math.max(layoutSize, trackCount);
      refuseOver(LIMITS.keptSize, size, "tracks, or lines summed over them,", "keep");
    }
  }
  if (instance.kind === "network") refuseOversizedAtSight(summary, options.memoryLimitBytes);
  const effort = effortOf(instance, summary, options, keep);
  refuseBeyondTime(effort.leastMs / FITTING_SHARE / 1000, options.timeLimitSeconds, "even a first layout");
  refuseBeyondHeap(summary, options.host);
  return effort;
}

export function refuseBeyondTime(leastSeconds: number, limitSeconds: number, work: string): void {
  const seconds = Math.min(AMPLE_LIMIT_SECONDS, Math.ceil(leastSeconds));
  if (seconds <= Math.max(SHORTEST_LIMIT_SECONDS, limitSeconds)) return;
  const message = `${work} of an input this large needs a limit of at least ${seconds} s`;
  throw new UncrossError("LIMIT_EXCEEDED", [{ place: "time limit", message }]);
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
  throw new UncrossError("LIMIT_EXCEEDED", message);
}
