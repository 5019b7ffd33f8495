/** What wishes speak of, as it lies on the screen: places in a bundle, stretches between stations, and sides of ends. */
import type { Side } from "../../core/model/instance.js";
import { type DrawnTrack, type LineEnd, type NodeId, type Picture, svgElement } from "./picture.js";

const SAMPLES_PER_TRACK = 48;

/** A place on a track, as it lies on the screen. */
export type Spot = ReturnType<typeof spotAt>;

export function spotAt(track: DrawnTrack, share: number) {
  const { spine } = track;
  const length = spine.getTotalLength();
  const toScreen = spine.getScreenCTM() ?? undefined;
  const [a, b] = [-0.5, 0.5].map((step) =>
    spine.getPointAtLength(share * length + step).matrixTransform(toScreen),
  );
  // Where the left of the bundle lies, in degrees clockwise from the right.
  const leftAngle = (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI - 90;
  // The lines there go from left to right.
  return { track, leftAngle, order: share < 0.5 ? track.atFrom : track.atTo };
}

/** The point of a line's bundles that is nearest to a point of the screen, if one is about that near. */
export function spotNear(picture: Picture, line: string, x: number, y: number, slack: number) {
  let nearest: { track: DrawnTrack; share: number; gap: number } | undefined;
  for (const track of picture.tracks.filter(({ atFrom }) => atFrom.includes(line))) {
    const { spine } = track;
    const toScreen = spine.getScreenCTM() ?? new DOMMatrix();
    const reach = slack + (track.width * toScreen.a) / 2;
    const box = spine.getBoundingClientRect();
    if (x < box.left - reach || x > box.right + reach || y < box.top - reach || y > box.bottom + reach)
      continue;
    const length = spine.getTotalLength();
    const step = (length * toScreen.a) / SAMPLES_PER_TRACK;
    for (let sample = 0.5; sample < SAMPLES_PER_TRACK; sample++) {
      const share = sample / SAMPLES_PER_TRACK;
      const point = spine.getPointAtLength(share * length).matrixTransform(toScreen);
      const gap = Math.hypot(point.x - x, point.y - y);
      if (gap < (nearest?.gap ?? Infinity) && gap < reach + step) nearest = { track, share, gap };
    }
  }
  return nearest && spotAt(nearest.track, nearest.share);
}

const quarterOf = (angle: number) => ((Math.round(angle / 90) % 4) + 4) % 4;

/** A direction on the screen, as the edge of a bundle, as a move, and as a place beside another line. */
const edgeWord = (angle: number): string => ["Right", "Bottom", "Left", "Top"][quarterOf(angle)];
export const moveWord = (angle: number): string => ["right", "down", "left", "up"][quarterOf(angle)];
export const besideWord = (angle: number): string =>
  ["right of", "below", "left of", "above"][quarterOf(angle)];

const farEnd = (track: DrawnTrack, node: NodeId) => (track.from === node ? track.to : track.from);

function tracksAt({ tracksByNode }: Picture, node: NodeId, lines: string[]): DrawnTrack[] {
  return tracksByNode.get(node)?.filter(({ atFrom }) => lines.every((line) => atFrom.includes(line))) ?? [];
}

/** Follows lines from a track in both directions, to the next station or to the junction where they part. */
export function stretchOf(picture: Picture, track: DrawnTrack, lines: string[]): [NodeId, NodeId] {
  const passed = new Set([track.from, track.to]);
  const onwards = (start: NodeId) => {
    let [node, by] = [start, track];
    while (!picture.stations.has(node)) {
      const others = tracksAt(picture, node, lines).filter((other) => other !== by);
      if (others.length !== 1 || passed.has(farEnd(others[0], node))) break;
      [node, by] = [farEnd(others[0], node), others[0]];
      passed.add(node);
    }
    return node;
  };
  return [onwards(track.from), onwards(track.to)];
}

/** The tracks that a line shares with others, in the order in which it passes them. */
export function sharedTracks(picture: Picture, line: string): DrawnTrack[] {
  const own = picture.tracks.filter(({ atFrom }) => atFrom.includes(line));
  const nodes = own.flatMap(({ from, to }) => [from, to]);
  const termini = nodes.filter((node) => tracksAt(picture, node, [line]).length === 1);
  const walked = new Set<DrawnTrack>();
  const waiting = [...termini, ...nodes].reverse();
  for (let node; (node = waiting.pop()) !== undefined;) {
    const track = tracksAt(picture, node, [line]).find((other) => !walked.has(other));
    if (!track) continue;
    walked.add(track);
    waiting.push(node, farEnd(track, node));
  }
  return [...walked].filter(({ atFrom, from, to }) => atFrom.length > 1 && from !== to);
}

/** A line that is to change sides with each line between its place and another. */
export interface Move extends Omit<Spot, "leftAngle"> {
  line: string;
  /** The place in `order` that it should take. */
  to: number;
}

export function overtaken({ line, order, to }: Move): string[] {
  const from = order.indexOf(line);
  return to < from ? order.slice(to, from).reverse() : order.slice(from + 1, to + 1);
}

const angleOf = (end: LineEnd, side: Side): number => end.topAngle + (side === "TOP" ? 0 : 180);

/** A side as the user sees it on the screen. */
export const sideName = (end: LineEnd, side: Side): string => edgeWord(angleOf(end, side));

/** Draws an arrow from each pinned end to its side. Gives the undoing. */
export function markPins(ends: LineEnd[]): () => void {
  const arrows = ends.flatMap((end) => {
    const { handle, pin } = end;
    if (!pin) return [];
    const arrow = svgElement("path", { class: "pin-arrow", d: "M0-2H14V-7l12 7-12 7V2H0z" });
    arrow.style.translate = `${handle.cx.baseVal.value}px ${handle.cy.baseVal.value}px`;
    arrow.style.rotate = `${angleOf(end, pin)}deg`;
    handle.before(arrow);
    return [arrow];
  });
  return () => arrows.forEach((arrow) => arrow.remove());
}
