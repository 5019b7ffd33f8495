import { groupByEach } from "../../core/model/collections.js";
import type { Instance } from "../../core/model/instance.js";
import type { Layout } from "../../core/model/layout.js";
import { refuseOver } from "../../core/model/limits.js";
import { sum } from "../../core/model/numbers.js";
import { mercatorPlan, outwardHeading } from "../../geometry/network.js";
import { dot, minus } from "../../geometry/point.js";
import type { DrawOptions } from "../drawOptions.js";
import { sortedByName } from "../style.js";
import { linesCallingAt, subjectOf } from "../subject.js";
import { svgDocument } from "../svg/svgDocument.js";
import type { Bearings } from "./arrange.js";
import { lineScene } from "./lineScene.js";
import { stopGraph } from "./stopGraph.js";

const MOST = { strips: 2000, stops: 200_000, badges: 2_000_000 };
const LINE_WIDTH = 7;
/** A track's direction at a fork is taken over this many metres. */
const HEADING_METRES = 100;

/** What only a picture of the whole map can show. */
const OF_THE_WHOLE = [
  "schematic",
  "truePositions",
  "highlight",
  "markCrossings",
  "markChanges",
  "endHandles",
  "trackHandles",
];

/** For each line that has a track, in the order of the legend: its name, and a function that draws its strip. */
export function drawStrips(instance: Instance, layout: Layout, given: DrawOptions) {
  refuseOver(MOST.strips, instance.lines.length, "lines", "strips");
  const options: DrawOptions = Object.fromEntries(
    Object.entries(given).filter(([key]) => !OF_THE_WHOLE.includes(key)),
  );
  options.lineWidth ??= LINE_WIDTH;
  const subject = subjectOf(instance, layout, options, "map");
  const { topology, style } = subject;
  const calling = topology.nodes.map(({ isStation }, node) =>
    isStation ? linesCallingAt(subject, node).size : 0,
  );
  refuseOver(MOST.stops, sum(calling), "stops, summed over all lines,", "strips");
  refuseOver(MOST.badges, sum(calling.map((lines) => lines * (lines - 1))), "badges", "strips");
  const tracksOf = groupByEach(topology.tracks.keys(), (track) => topology.tracks[track].lines);

  const plan = instance.kind === "network" ? mercatorPlan(instance) : undefined;
  const bearingsOf = (line: number): Bearings => ({
    // From west to east, or from north to south.
    isBefore(node, other) {
      const { x, y } = plan ? minus(plan.nodes[other], plan.nodes[node]) : { x: other - node, y: 0 };
      return (Math.abs(x) >= Math.abs(y) ? x : y) > 0;
    },
    turn(hop, other) {
      const [a, b] = plan ? [hop, other].map(({ port }) => outwardHeading(plan, port, HEADING_METRES)) : [];
      return (plan ? dot(a, b) : 0) + (topology.continues(line, hop.port, other.port) ? 0 : 3);
    },
  });
  const title = style.legend ? (style.title ?? instance.name ?? "") : undefined;
  return sortedByName([...tracksOf.keys()], style).map((line) => ({
    line: topology.lineIds[line],
    name: style.lines[line].name,
    draw: () => {
      // The heading takes the legend's place.
      const own = {
        ...subject,
        style: { ...style, legend: false, title: style.lines[line].name },
        warnings: [...subject.warnings],
      };
      const graph = stopGraph(subject, line, tracksOf.of(line));
      const scene = lineScene(own, instance, { line, graph, bearings: bearingsOf(line), title });
      return svgDocument({ ...own, style: scene.onSheet?.style ?? own.style }, scene, instance);
    },
  }));
}
