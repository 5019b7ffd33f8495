import type { Instance } from "./instance.js";
import { LIMITS, refuseOver } from "./limits.js";

export interface InstanceSummary {
  stationCount: number;
  nodeCount: number;
  /** The entries of a layout. */
  trackCount: number;
  lineCount: number;
  multiplicity: number;
  /** Lines summed over all tracks. */
  layoutSize: number;
}

function linesPerTrack(instance: Instance): Int32Array {
  if (instance.kind === "network")
    return new Int32Array(instance.tracks.map(({ lines }) => lines.length).filter((count) => count > 0));
  const counts = new Int32Array(instance.stations.length);
  for (const { from, to } of instance.lines) {
    counts[from - 1]++;
    counts[to - 1]--;
  }
  for (let track = 1; track < counts.length; track++) counts[track] += counts[track - 1];
  return counts.subarray(0, -1);
}

/**
 * Linear in the size of the instance, however large its layout.
 *
 * @example
 * import { describeInstance, generateCorridor } from "uncross";
 *
 * console.log(describeInstance(generateCorridor({ family: "band", lines: 50 })).multiplicity); // 12
 */
export function describeInstance(instance: Instance): InstanceSummary {
  const counts = linesPerTrack(instance);
  const isCorridor = instance.kind === "corridor";
  return {
    stationCount: isCorridor
      ? instance.stations.length
      : instance.nodes.reduce((count, { station }) => (station ? count + 1 : count), 0),
    nodeCount: isCorridor ? instance.stations.length : instance.nodes.length,
    trackCount: counts.length,
    lineCount: instance.lines.length,
    multiplicity: counts.reduce((most, count) => Math.max(most, count), 0),
    layoutSize: counts.reduce((sum, count) => sum + count, 0),
  };
}

export function refuseOversizedLayout(instance: Instance): InstanceSummary {
  const summary = describeInstance(instance);
  refuseOver(LIMITS.multiplicity, summary.multiplicity, "lines on one track");
  refuseOver(LIMITS.layoutSize, summary.layoutSize, "lines summed over all tracks");
  return summary;
}
