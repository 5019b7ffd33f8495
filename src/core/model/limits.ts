// The sizes of an instance, and their limits.
import { limitExceeded } from "./errors.js";
import type { Instance } from "./instance.js";

/** Sizes past which an instance is refused. They bound time and memory before any work starts. */
export const LIMITS = {
  nodes: 2_000_000,
  lines: 1_000_000,
  portsAtNode: 256,
  wishes: 10_000,
  /** Tracks that are searched for the ways of the wishes. */
  wishedTracks: 1_000_000,
  /** The limits below hold for layouts only: the crossing-free test of a corridor needs none. */
  multiplicity: 2000,
  /** Lines summed over all tracks. */
  layoutSize: 20_000_000,
  /** The same sum, for each of two maps that are compared. */
  keptSize: 500_000,
  /** Pairs of lines, summed over the tracks of the later of them. */
  keptPairs: 5_000_000,
  /** Pairs of corridor lines that share a track. */
  overlaps: 20_000_000,
} as const;

export function refuseOver(limit: number, size: number, what: string, place = ""): void {
  if (size <= limit) return;
  const message = `${size.toLocaleString("en")} ${what} are more than the limit of ${limit.toLocaleString("en")}`;
  throw limitExceeded(message, place);
}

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

/** For each of two maps that are compared. */
export function refuseOversizedToKeep(instance: Instance): void {
  const { layoutSize, trackCount } = describeInstance(instance);
  refuseOver(LIMITS.keptSize, Math.max(layoutSize, trackCount), "tracks, or lines summed over them,", "keep");
}

/** Of a picture. */
const MOST_NODES = 100_000;
/** Lines summed over all tracks. */
const MOST_LANES = { corridor: 2_000_000, network: 300_000 };

export function refuseOversizedPicture(instance: Instance): void {
  const { nodeCount, layoutSize } = refuseOversizedLayout(instance);
  refuseOver(MOST_NODES, nodeCount, "nodes", "picture");
  refuseOver(MOST_LANES[instance.kind], layoutSize, "lines, summed over all tracks,", "picture");
}
