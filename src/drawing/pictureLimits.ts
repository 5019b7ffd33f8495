import { refuseOver, refuseOversizedLayout } from "../core/model/limits.js";
import type { Instance } from "../core/model/instance.js";

const MOST_NODES = 100_000;
/** Lines summed over all tracks. */
const MOST_LANES = { corridor: 2_000_000, network: 300_000 };

export function refuseOversizedPicture(instance: Instance): void {
  const { nodeCount, layoutSize } = refuseOversizedLayout(instance);
  refuseOver(MOST_NODES, nodeCount, "nodes", "picture");
  refuseOver(MOST_LANES[instance.kind], layoutSize, "lines, summed over all tracks,", "picture");
}
