import type { InstanceSummary } from "../../model/describeInstance.js";
import { mebibytes, UncrossError } from "../../model/errors.js";
import { type Topology, trackOfPort } from "../../model/topology.js";

const BYTES_PER_PORT = 800;
const BYTES_PER_LINE_AND_PORT = 300;
/** A line that forks into n tracks has about n² exits there. */
const BYTES_PER_EXIT = 80;
/** A small budget limits the search, not the mere statement of the problem. */
const ALWAYS_ALLOWED_BYTES = 2 ** 28;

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
export function refuseOversizedAtSight(size: InstanceSummary, memoryBytes: number): void {
  const bytes = 2 * (BYTES_PER_PORT * size.trackCount + BYTES_PER_LINE_AND_PORT * size.layoutSize);
  refuseBytes(bytes, "at least", memoryBytes);
}

function refuseBytes(bytes: number, precision: string, memoryBytes: number): void {
  if (bytes <= Math.max(memoryBytes, ALWAYS_ALLOWED_BYTES)) return;
  const message = `this network needs ${precision} ${mebibytes(bytes)}, more than the memory limit of ${mebibytes(memoryBytes)}`;
  throw new UncrossError("LIMIT_EXCEEDED", message);
}
