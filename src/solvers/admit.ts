// What is refused before any work starts. It looks at sizes alone, so that even the largest input is refused at once.
import { describeInstance, type InstanceSummary, refuseOversizedLayout } from "../model/describeInstance.js";
import type { EarlierMap } from "../model/earlierMap.js";
import { mebibytes, UncrossError } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import { LIMITS, refuseOver } from "../model/limits.js";
import { refuseMisshapen } from "../model/validateInstance.js";
import { addressSpaceLeft } from "./machineMemory.js";
import type { ResolvedOptions } from "./solveOptions.js";

/** For each line, node, track, and entry: that is a line on a track. */
type Rates = Record<"line" | "node" | "track" | "entry", number>;

/**
 * Microseconds, on a slow core, for the work that no time limit can cut: to validate, to make a first layout, and to
 * count and name the last. Raising one refuses more inputs; lowering it lets some run past their limit.
 */
const MICROSECONDS = {
  corridor: { line: 2.5, node: 0, track: 3.5, entry: 0.28 },
  /** The tracks that a short corridor leaves out. */
  drawingOut: { line: 0, node: 0, track: 0.7, entry: 0.05 },
  /** More, where the network solver takes a corridor. */
  asNetwork: { line: 0, node: 0, track: 5, entry: 0.8 },
  network: { line: 2, node: 3, track: 14, entry: 1.7 },
  wishes: { line: 0, node: 0, track: 25, entry: 4 },
  keep: { line: 10, node: 10, track: 60, entry: 16 },
} satisfies Record<string, Rates>;

/** A solve may pass its time limit by this much. */
const GRACE_MS = 1000;
/** A shorter limit asks for the first layout that there is, so it refuses no more than this one does. */
const SHORTEST_LIMIT_MS = 5000;

/** The least that a result takes on the heap: for each track, each track with lines, and each entry. */
const BYTES_PER_TRACK = 64;
const BYTES_PER_USED_TRACK = 96;
const BYTES_PER_ENTRY = 16;
/** Any process has room for this much, so there is no need to ask. */
const SMALL_BYTES = 2 ** 25;

/** The instance need not be valid. Resolves to an estimate of the time that no limit can cut, in milliseconds. */
export async function admit(
  instance: Instance,
  options: ResolvedOptions,
  keep?: EarlierMap,
): Promise<number> {
  const summary = refuseOversizedLayout(instance);
  refuseUnsuitedAlgorithm(instance, options, keep !== undefined);
  if (keep) {
    refuseMisshapen(keep.instance);
    for (const { layoutSize, trackCount } of [summary, describeInstance(keep.instance)]) {
      refuseOver(
        LIMITS.keptSize,
        Math.max(layoutSize, trackCount),
        "tracks, or lines summed over them,",
        "keep",
      );
    }
  }
  const ms = leastMs(instance, options, keep);
  if (ms > Math.max(SHORTEST_LIMIT_MS, 1000 * options.timeLimitSeconds) + GRACE_MS) {
    const message = `even a first layout of an input this large takes about ${Math.ceil(ms / 1000)} s; allow at least that`;
    throw new UncrossError("LIMIT_EXCEEDED", [{ place: "time limit", message }]);
  }
  await refuseBeyondHeap(summary);
  return ms;
}

export function leastMs(
  instance: Instance,
  { model, algorithm }: ResolvedOptions,
  keep?: EarlierMap,
): number {
  const ms = ({ line, node, track, entry }: Rates, size: InstanceSummary) =>
    (line * size.lineCount + node * size.nodeCount + track * size.trackCount + entry * size.layoutSize) /
    1000;
  const whole = describeInstance(instance);
  const wishCount = instance.wishes?.length ?? 0;
  let solved = whole;
  let total = 0;
  if (instance.kind === "network") total += ms(MICROSECONDS.network, whole);
  else {
    const trackCount = keep ? Infinity : 2 * (whole.lineCount + wishCount) + 1;
    if (trackCount < whole.trackCount) {
      solved = {
        ...whole,
        trackCount,
        layoutSize: Math.min(whole.layoutSize, trackCount * whole.multiplicity),
      };
      total += ms(MICROSECONDS.drawingOut, whole);
    }
    total += ms(MICROSECONDS.corridor, solved);
    if (model === "WEIGHTED" || algorithm === "ILP") total += ms(MICROSECONDS.asNetwork, solved);
  }
  if (wishCount > 0 || keep) total += ms(MICROSECONDS.wishes, solved);
  if (keep)
    total += (ms(MICROSECONDS.keep, whole) + ms(MICROSECONDS.keep, describeInstance(keep.instance))) / 2;
  return total;
}

function refuseUnsuitedAlgorithm(
  instance: Instance,
  { algorithm, model }: ResolvedOptions,
  keeps: boolean,
): void {
  if (algorithm !== "PERMUTATIONS" && algorithm !== "PERMUTATION_SETS") return;
  const isPlain = !keeps && !instance.wishes?.length;
  if (instance.kind === "corridor" && model !== "WEIGHTED" && isPlain) return;
  const name = algorithm.toLowerCase().replace("_", "-");
  const message = `${name} solves only corridors under the periphery model, without wishes or an earlier map; use auto`;
  throw new UncrossError("INVALID_INPUT", [{ place: "algorithm", message }]);
}

/** Node aborts when its heap cannot grow, and nothing can catch that. */
async function refuseBeyondHeap({ trackCount, layoutSize }: InstanceSummary): Promise<void> {
  const usedTracks = Math.min(trackCount, layoutSize);
  const bytes =
    BYTES_PER_TRACK * trackCount + BYTES_PER_USED_TRACK * usedTracks + BYTES_PER_ENTRY * layoutSize;
  if (bytes <= SMALL_BYTES) return;
  const { getHeapStatistics } = await import("node:v8");
  const available = Math.min(getHeapStatistics().heap_size_limit, addressSpaceLeft());
  if (bytes <= available) return;
  const message = `the layout needs at least ${mebibytes(bytes)}, and this process can get only ${mebibytes(available)}`;
  throw new UncrossError("LIMIT_EXCEEDED", message);
}
