// What is refused before any work starts.
import { describeInstance, refuseOversizedLayout } from "../model/describeInstance.js";
import type { EarlierMap } from "../model/earlierMap.js";
import { mebibytes, UncrossError } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import { LIMITS, refuseOver } from "../model/limits.js";
import { instanceFaults } from "../model/validateInstance.js";
import { addressSpaceLeft } from "./machineMemory.js";
import type { ResolvedOptions } from "./solveOptions.js";

/** The least that a result takes on the heap: for each track, each track with lines, and each line on a track. */
const BYTES_PER_TRACK = 64;
const BYTES_PER_USED_TRACK = 96;
const BYTES_PER_ENTRY = 16;
/** Any process has room for this much, so there is no need to ask. */
const SMALL_BYTES = 2 ** 25;

/** The instance must be valid. */
export async function admit(instance: Instance, options: ResolvedOptions, keep?: EarlierMap): Promise<void> {
  refuseOversizedLayout(instance);
  refuseUnsuitedAlgorithm(instance, options, keep !== undefined);
  if (keep) {
    const faults = instanceFaults(keep.instance).map((fault) => ({
      ...fault,
      place: `keep.instance.${fault.place}`,
    }));
    if (faults.length > 0) throw new UncrossError("INVALID_INPUT", faults);
    for (const { layoutSize, trackCount } of [instance, keep.instance].map(describeInstance)) {
      refuseOver(
        LIMITS.keptSize,
        Math.max(layoutSize, trackCount),
        "tracks, or lines summed over them,",
        "keep",
      );
    }
  }
  await refuseBeyondHeap(instance);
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
async function refuseBeyondHeap(instance: Instance): Promise<void> {
  const { trackCount, layoutSize } = describeInstance(instance);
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
