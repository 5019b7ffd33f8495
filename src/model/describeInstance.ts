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

function linesPerTrack(instance: Instance): number[] {
  if (instance.kind === "network") {
    return instance.tracks.map((track) => track.lines.length).filter((count) => count > 0);
  }
  const change = new Int32Array(instance.stations.length);
  for (const { from, to } of instance.lines) {
    change[from - 1]++;
    change[to - 1]--;
  }
  let open = 0;
  return Array.from(change.subarray(0, -1), (step) => (open += step));
}

/** Linear in the size of the instance, however large its layout. */
export function describeInstance(instance: Instance): InstanceSummary {
  const counts = linesPerTrack(instance);
  const isCorridor = instance.kind === "corridor";
  return {
    stationCount: isCorridor
      ? instance.stations.length
      : instance.nodes.filter((node) => node.station).length,
    nodeCount: isCorridor ? instance.stations.length : instance.nodes.length,
    trackCount: counts.length,
    lineCount: instance.lines.length,
    multiplicity: counts.reduce((most, count) => Math.max(most, count), 0),
    layoutSize: counts.reduce((sum, count) => sum + count, 0),
  };
}

export function refuseOversizedLayout(instance: Instance): void {
  const { multiplicity, layoutSize } = describeInstance(instance);
  refuseOver(LIMITS.multiplicity, multiplicity, "lines on one track");
  refuseOver(LIMITS.layoutSize, layoutSize, "lines summed over all tracks");
}
