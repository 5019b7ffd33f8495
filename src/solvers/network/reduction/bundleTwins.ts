/**
 * Twins are lines that never fork and have the same tracks, passages and pins. Some best layout runs them side
 * by side, since each can follow whichever of them crosses least. That fails once separations cost something:
 * a twin can then be worth more as a spacer between other lines. Linear.
 */
import type { Objective } from "../../../model/costModel.js";
import { pinAt, type Topology } from "../../../model/topology.js";
import type { PortOrders } from "../../search.js";
import type { Passage } from "../passages.js";

export interface Bundles {
  /** How many lines each line stands for: 0 if another stands for it. */
  sizes: number[];
  /** Puts the twins back beside the lines that stood for them. */
  unbundle: (orders: PortOrders) => PortOrders;
}

export function noBundles({ lineIds }: Topology): Bundles {
  return { sizes: lineIds.map(() => 1), unbundle: (orders) => orders };
}

export function bundleTwins(
  topology: Topology,
  { model, weights }: Objective,
  passages: Passage[][],
): Bundles {
  if (model === "WEIGHTED" && weights.junctionSeparation + weights.stationSeparation > 0) {
    return noBundles(topology);
  }
  const courses = topology.lineIds.map(() => "");
  passages.forEach((here, port) => {
    topology.tracks[port >> 1].lines.forEach((line, item) => {
      const { exits, forks } = here[item];
      const onward = forks ? `fork of ${line}` : (exits.at(0)?.port ?? pinAt(topology, port, line) ?? "end");
      courses[line] += `${port}:${onward},`;
    });
  });
  const twinsByCourse = new Map<string, number[]>();
  const twins = courses.map((course, line): number[] => {
    const earlier = twinsByCourse.get(course);
    if (earlier) {
      earlier.push(line);
      return [];
    }
    const bundle = [line];
    twinsByCourse.set(course, bundle);
    return bundle;
  });

  const backwards = travelDirections(topology, passages, (line) => twins[line].length > 1);
  return {
    sizes: twins.map((bundle) => bundle.length),
    unbundle: (orders) =>
      orders.map((order, port) =>
        order.flatMap((line) => (backwards[port >> 1].get(line) ? twins[line].toReversed() : twins[line])),
      ),
  };
}

/** By track and line: whether a walk along the line runs against the track. */
function travelDirections(topology: Topology, passages: Passage[][], wanted: (line: number) => boolean) {
  const backwards = topology.tracks.map(() => new Map<number, boolean>());
  topology.tracks.forEach(({ lines }, start) => {
    lines.forEach((line, startItem) => {
      if (!wanted(line)) return;
      const pending = [{ track: start, item: startItem, against: false }];
      for (const { track, item, against } of pending) {
        if (backwards[track].has(line)) continue;
        backwards[track].set(line, against);
        for (const port of [2 * track, 2 * track + 1]) {
          for (const exit of passages[port][item].exits) {
            const turnsRound = (port & 1) === (exit.port & 1);
            pending.push({ track: exit.port >> 1, item: exit.item, against: against !== turnsRound });
          }
        }
      }
    });
  });
  return backwards;
}
