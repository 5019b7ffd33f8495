import { mebibytes, UncrossError } from "../../model/errors.js";
import type { Topology } from "../../model/topology.js";

const BYTES_PER_LINE_AND_PORT = 300;
/** A small budget limits the search, not the mere statement of the problem. */
const ALWAYS_ALLOWED_BYTES = 2 ** 28;

/** Refuses a network whose stretches alone would not fit in memory. */
export function refuseOversized({ nodes, tracks }: Topology, memoryBytes: number): void {
  let bytes = 0;
  for (const { ports } of nodes) {
    for (const port of ports) {
      const { lines, pins } = tracks[port >> 1];
      const hasPairCosts = ports.length > 2 || pins !== undefined;
      bytes += lines.length * (BYTES_PER_LINE_AND_PORT + (hasPairCosts ? 8 * lines.length : 0));
    }
  }
  if (bytes <= Math.max(memoryBytes, ALWAYS_ALLOWED_BYTES)) return;
  const message = `this network needs about ${mebibytes(bytes)}, more than the memory limit of ${mebibytes(memoryBytes)}`;
  throw new UncrossError("LIMIT_EXCEEDED", message);
}
