import { groupBy } from "../../core/model/collections.js";
import type { Crossing } from "../../core/model/layout.js";
import {
  type CrossingPair,
  findEvents,
  type LayoutEvents,
  type ListCrossings,
} from "../../core/model/layoutEvents.js";
import { fromPort, isToPort, toPort, trackOfPort } from "../../core/model/ports.js";
import { MAX_LISTED_CROSSINGS } from "../../core/model/solution.js";
import { runToEnd } from "../../core/model/steps.js";
import type { Point } from "../../geometry/point.js";
import { halfWidth } from "../linework/bundles.js";
import type { Ring, Scene } from "../scene.js";
import type { Style } from "../style.js";
import type { Subject } from "../subject.js";
import { ROUND_STROKE } from "./mapElements.js";
import { type Attributes, type Child, element, layer, polylineData, type SvgElement, title } from "./xml.js";

/** What the options ask for above the map. */
export function overlays(subject: Subject, scene: Scene, fixedCrossings: Ring[] = []): Child[] {
  const { style } = subject;
  const tooltip = title("These tracks cross, so no order of lines can avoid this");
  const fixed = fixedCrossings.map((ring) => ringElement(ring, { "data-fixed-crossing": "" }, tooltip));
  return [
    style.markCrossings && ringLayer("fixed-crossings", style.palette.faint, style, fixed),
    style.markCrossings && ringLayer("crossings", style.palette.alert, style, crossingRings(subject, scene)),
    style.trackHandles && trackHandles(subject, scene),
    style.trackHandles && nodeHandles(subject, scene),
    style.endHandles && endHandles(subject, scene),
  ];
}

/** The counter's own walk finds the crossings, so the rings are exactly the counted ones. */
function crossingRings({ topology, orders, style }: Subject, scene: Scene): SvgElement[] {
  const rings: SvgElement[] = [];
  function addRings(kind: Crossing["kind"], list: ListCrossings, placeOf: (pair: CrossingPair) => Point) {
    for (const pair of list()) {
      if (rings.length === MAX_LISTED_CROSSINGS) return;
      const tooltip = title(`${style.lines[pair[0]].name} × ${style.lines[pair[1]].name}`);
      const ring = { at: placeOf(pair), radius: 1.6 * style.markRadius };
      rings.push(ringElement(ring, { "data-crossing": kind }, tooltip));
    }
  }
  const events: LayoutEvents = {
    trackCrossings: (track, _count, list) =>
      addRings("TRACK", list, ([a, b]) => scene.trackCrossing(track, a, b)),
    nodeCrossings: (kind, _node, port, _count, list) =>
      addRings(kind, list, (pair) => scene.nodeCrossing(port, ...pair)),
    separations: () => undefined,
  };
  runToEnd(findEvents(topology, orders, events));
  return rings;
}

const ringElement = ({ at, radius }: Ring, hooks: Attributes, tooltip: SvgElement) =>
  element("circle", { ...hooks, cx: at.x, cy: at.y, r: radius }, [tooltip]);

function ringLayer(id: string, color: string, { markOutline }: Style, rings: SvgElement[]): Child {
  return layer(id, { fill: color, "fill-opacity": 0.15, stroke: color, "stroke-width": markOutline }, rings);
}

/** A pinned end's handle is filled with ink, a free one with its line's colour. */
function endHandles({ topology, orders, names, style }: Subject, { ends }: Scene): Child {
  const handles = ends.map(({ line, port, at, top }) => {
    const node = topology.nodeOf(port);
    const place = names[node] || topology.nodes[node].id;
    const pin = topology.pinAt(port, line);
    const attributes = {
      "data-end-line": topology.lineIds[line],
      "data-track": trackOfPort(port),
      "data-port": isToPort(port) ? "to" : "from",
      "data-pin": pin ?? "",
      "data-side": 2 * orders[port].indexOf(line) < orders[port].length ? "TOP" : "BOTTOM",
      "data-top-angle": (Math.atan2(top.y, top.x) * 180) / Math.PI,
      "data-node": place,
      cx: at.x,
      cy: at.y,
      r: style.pitch / 2,
      fill: pin ? style.palette.ink : style.lines[line].color,
    };
    return element("circle", attributes, [title(`End of ${style.lines[line].name} at ${place}`)]);
  });
  return layer("ends", { stroke: style.palette.ink, "stroke-width": style.markOutline / 2 }, handles);
}

const middlePath = (scene: Scene, track: number) => scene.trackMiddle(track).map(polylineData).join("");

/** Unseen paths, from which a page can tell which lane of which track a pointer is on. */
function trackHandles(subject: Subject, scene: Scene): Child {
  const { topology, orders, style } = subject;
  const orderAt = (port: number) => JSON.stringify(orders[port].map((line) => topology.lineIds[line]));
  const paths = topology.tracks.map(({ from, to }, track) =>
    element("path", {
      "data-track": track,
      "data-from": topology.nodes[from].id,
      "data-to": topology.nodes[to].id,
      "data-at-from": orderAt(fromPort(track)),
      "data-at-to": orderAt(toPort(track)),
      "data-width": 2 * halfWidth(subject, track),
      d: middlePath(scene, track),
    }),
  );
  return layer("tracks", { fill: "none", "data-pitch": style.pitch }, paths);
}

/** Unseen points, with all that a page needs to move a schematic's stations and junctions. */
function nodeHandles({ topology, style, interchangeAt }: Subject, { grid }: Scene): Child {
  const { keys, positions, junctions, courses } = { ...style.schematic };
  if (!grid || !keys) return undefined;
  const points = topology.nodes.map(({ id, isStation }, node) => {
    const { x, y } = grid.nodes[node];
    const names = { "data-id": id, "data-key": keys[node], "data-junction": isStation ? undefined : "" };
    return element("circle", {
      ...names,
      "data-tied": interchangeAt.has(node) ? "" : undefined,
      cx: x,
      cy: y,
      r: style.markRadius,
    });
  });
  const placement = JSON.stringify({ positions, junctions, courses });
  return layer(
    "nodes",
    { fill: "none", "data-step": String(grid.step), "data-placement": placement },
    points,
  );
}

/** A halo under each track on which a pair of lines is marked. */
export function changeHalos(subject: Subject, scene: Scene): Child {
  const { topology, style } = subject;
  const nameOf = (id: string) => style.lines[topology.lineIds.indexOf(id)].name;
  const halos = [...groupBy(style.markChanges, ({ track }) => track)].map(([track, pairs]) => {
    const names = pairs.map(({ lines }) => lines.map(nameOf).join(" and "));
    const attributes = {
      "data-changed-track": track,
      "stroke-width": 2 * (halfWidth(subject, track) + style.pitch),
      d: middlePath(scene, track),
    };
    return element("path", attributes, [title(`Changed sides: ${names.join(", ")}`)]);
  });
  return layer("changes", { ...ROUND_STROKE, stroke: style.palette.halo }, halos);
}
