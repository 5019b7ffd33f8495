// How long the work takes that no time limit can cut.
import { DefaultMap } from "../model/collections.js";
import type { Instance, Network } from "../model/instance.js";
import { describeInstance, type InstanceSummary, LIMITS } from "../model/limits.js";
import { sum, sumOf } from "../model/numbers.js";
import type { ResolvedOptions } from "./solveOptions.js";

/** The work that no limit can cut may take this share of it. The rest is a margin for a slower machine. */
export const FITTING_SHARE = 0.8;

export type Effort = ReturnType<typeof effortOf>;

/** Microseconds for each line, node, track, and entry: that is a line on a track. */
type Rates = [line: number, node: number, track: number, entry: number];

/**
 * `npm run bench -- limits` shows how well they foresee each kind of input. A corridor's finish is set a third above
 * the usual: it mostly waits for memory, which a busy machine slows more than it slows the setup.
 */
const RATES = {
  corridor: { setup: [1.2, 0, 1.4, 0.035], finish: [2.3, 0, 2.3, 0.38] },
  /** The tracks that a short corridor leaves out. */
  drawingOut: { setup: [0, 0, 0.08, 0], finish: [0, 0, 0.75, 0.11] },
  /** More, where the network solver cannot start from an order that came in. */
  firstLayout: { setup: [0, 0, 0, 0], finish: [0, 0, 5, 0.8] },
  network: { setup: [2, 1, 5.5, 0.4], finish: [0, 0, 4, 0.5] },
  wishes: { setup: [0, 0, 20, 3], finish: [0, 0, 5, 1] },
  keep: { setup: [10, 10, 50, 18], finish: [0, 0, 20, 6] },
} satisfies Record<string, Record<"setup" | "finish", Rates>>;

/** Microseconds for each port, and each line on it, times the other ports of its node. */
const TURN_RATES = { port: 1.5, entry: 0.035 };
/** A count that also checks where lines end takes this many times as long. */
const PERIPHERY_COUNT = 1.5;
/** On a larger network, even finding the nodes' sizes would hold up a refusal, so they are taken to be alike. */
const MOST_TRACKS_SURVEYED = 100_000;

/** The part of the finish that is left where the order that came in, which has been counted, is the result. */
const NAMING_SHARE = 0.3;

/** For compiling the code, whatever the input. */
const WARM_UP_MS = 30;

/**
 * The work that no time limit can cut, in milliseconds on an ordinary machine. It is estimated from sizes at constant
 * rates, so an input is admitted or refused alike on every machine and under any load. The instance need not be valid.
 *
 * The setup validates, numbers, and counts the order that came in. The finish makes a first layout, and builds, counts
 * and names the last. `leastMs` is for a whole solve that has no time to search, and `leastSeconds` is the limit that
 * it fits.
 */
export function effortOf(instance: Instance, whole: InstanceSummary, options: ResolvedOptions) {
  const { model, algorithm, keep } = options;
  const effort = { setupMs: WARM_UP_MS, finishMs: 0 };
  function add(kind: keyof typeof RATES, size: InstanceSummary, share = 1): void {
    const counts = [size.lineCount, size.nodeCount, size.trackCount, size.layoutSize];
    const ms = (rates: Rates) => (share * sum(rates.map((rate, at) => rate * counts[at]))) / 1000;
    effort.setupMs += ms(RATES[kind].setup);
    effort.finishMs += ms(RATES[kind].finish);
  }
  const wishCount = instance.wishes?.length ?? 0;
  let solved = whole;
  let startsFromInput = false;
  if (instance.kind === "network") {
    add("network", whole);
    const countMs = (model === "PERIPHERY" ? PERIPHERY_COUNT : 1) * turnsMs(instance, whole);
    effort.setupMs += countMs;
    effort.finishMs += countMs;
    startsFromInput = model === "WEIGHTED" && !instance.tracks.some(({ orderAtTo }) => orderAtTo);
    if (!startsFromInput) {
      add("firstLayout", whole);
      effort.finishMs += 2 * countMs;
    }
  } else {
    const trackCount = keep ? Infinity : 2 * (whole.lineCount + wishCount) + 1;
    if (trackCount < whole.trackCount) {
      const layoutSize = Math.min(whole.layoutSize, trackCount * whole.multiplicity);
      solved = { ...whole, trackCount, layoutSize };
      add("drawingOut", whole);
    }
    add("corridor", solved);
    if (model === "WEIGHTED" || algorithm === "ILP") add("firstLayout", solved);
  }
  if (wishCount > 0 || keep) add("wishes", solved);
  if (keep) for (const size of [whole, describeInstance(keep.instance)]) add("keep", size, 1 / 2);
  const share = startsFromInput && wishCount === 0 && !keep ? NAMING_SHARE : 1;
  const leastMs = effort.setupMs + share * effort.finishMs;
  return { ...effort, leastMs, leastSeconds: leastMs / FITTING_SHARE / 1000 };
}

/** What one count spends at the nodes, where it takes the lines of each port to each other port. */
export function turnsMs({ tracks }: Network, { nodeCount, trackCount, layoutSize }: InstanceSummary): number {
  // A node with more ports than the limit is refused for that, by the validation.
  const msAt = (ports: number, entries: number) =>
    ports > LIMITS.portsAtNode
      ? 0
      : (Math.max(0, ports - 1) * (TURN_RATES.port * ports + TURN_RATES.entry * entries)) / 1000;
  if (trackCount > MOST_TRACKS_SURVEYED)
    return nodeCount * msAt((2 * trackCount) / nodeCount, (2 * layoutSize) / nodeCount);
  const nodes = new DefaultMap((_: string) => ({ ports: 0, entries: 0 }));
  for (const { from, to, lines } of tracks) {
    for (const id of lines.length > 0 ? [from, to] : []) {
      nodes.of(id).ports++;
      nodes.of(id).entries += lines.length;
    }
  }
  return sumOf([...nodes.values()], ({ ports, entries }) => msAt(ports, entries));
}
