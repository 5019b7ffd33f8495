/**
 * Badges beside the track, wherever a line is far from every badge that it has. A line that ends in a loop has no
 * terminus, and on a large map colour alone does not say which line is which.
 */
import { fromPort, toPort } from "../../core/model/ports.js";
import { BoxIndex } from "../../geometry/boxIndex.js";
import { boxOf, type Capsule, disc, withRadius } from "../../geometry/capsule.js";
import { sumOf } from "../../core/model/numbers.js";
import { halfWidth, type Mouth } from "../linework/bundles.js";
import { sortedByName } from "../style.js";
import type { Subject } from "../subject.js";
import type { Placement } from "./candidates.js";
import type { Room } from "./options.js";
import { placeLabels } from "./placeLabels.js";
import { badgeSite } from "./sites.js";

/** In font sizes: how far a line may be from its nearest badge, and the shortest track that has room for one. */
const FARTHEST = 50;
const SHORTEST_TRACK = 3;
/** In font sizes. A longer row of badges is clutter. */
const WIDEST_ROW = 8;
/** In font sizes. Any closer, a badge would say that its line ends at that station. */
const GAP_TO_NAMES = 0.9;
/** Only the places right beside the track cost less. Further out, badges would seem to belong to another. */
const MOST_COST = 2;
/** Tracks whose badges found no room leave their turn to others. */
const ROUNDS = 3;

/** Adds the names and the badges to the ground of `room`. */
export function routeBadges(subject: Subject, mouths: Mouth[], names: Placement[], room: Room): Placement[] {
  const { topology, style } = subject;
  const untried = new Set(
    topology.tracks
      .flatMap((_, track) => siteOn(subject, mouths, track) ?? [])
      .sort((a, b) => a.ends.length - b.ends.length || b.length - a.length),
  );
  const added: Placement[] = [];
  function take(placements: Placement[], gap: number): void {
    const shapes = placements.flatMap((placement) => placement.shapes);
    for (const shape of shapes) room.ground.add(withRadius(shape, shape.radius + gap));
  }
  take(names, GAP_TO_NAMES * style.fontSize);
  for (let round = 0; round < ROUNDS; round++) {
    const places = style.lines.map(() => new BoxIndex<Capsule>(FARTHEST * style.fontSize, boxOf));
    for (const { line, centre } of [...names, ...added].flatMap(({ badges }) => badges))
      places[line].add(disc(centre, 0));
    const sites = [...untried].filter(({ ends, outline: { from } }) => {
      const around = boxOf(disc(from, FARTHEST * style.fontSize));
      if (ends.every((line) => places[line].some(around, () => true))) return false;
      for (const line of ends) places[line].add(disc(from, 0));
      return true;
    });
    if (sites.length === 0) break;
    for (const site of sites) untried.delete(site);
    for (const placement of placeLabels(sites, [], room, style, MOST_COST)) {
      if (!placement) continue;
      added.push(placement);
      take([placement], 0);
    }
  }
  return added;
}

function siteOn(subject: Subject, mouths: Mouth[], track: number) {
  const { topology, style } = subject;
  const { course, setback } = mouths[fromPort(track)];
  const length = course.length - setback - mouths[toPort(track)].setback;
  const lines = topology.tracks[track].lines.filter((line) => style.lines[line].badge.text !== "");
  const width = sumOf(lines, (line) => style.lines[line].badge.width);
  if (length < SHORTEST_TRACK * style.fontSize || width === 0 || width > WIDEST_ROW * style.fontSize)
    return undefined;
  // Wide enough for an arrow, which lies at the same place.
  const radius = halfWidth(subject, track) + style.lineWidth / 4;
  return { ...badgeSite(course.at(setback + length / 2), radius, sortedByName(lines, style)), length };
}
