import RBush from "rbush";
import { type Box, boxOf, type Capsule, disc, gapBetween, isInside } from "../../geometry/capsule.js";
import { headingOf, moved, type Point, times } from "../../geometry/point.js";
import type { Style } from "../style.js";
import { type Candidate, candidatesOf } from "./labelCandidates.js";
import type { LabelSite } from "./labelSites.js";
import { edgeOf, type Placement, setLabel } from "./setLabel.js";

export interface Entry extends Box {
  shape: Capsule;
  /** The site to which the shape belongs, or -1. */
  site: number;
}

/** A candidate that is clear of lines and marks. */
export interface Choice {
  cost: number;
  placement: Placement;
  entries: Entry[];
}

/** In font sizes: kept free at both ends of a row, or two names in one line would read as one. */
const BLANK = 0.25;
const AMBIGUITY_COST = 5;
const LEADER_OVER_LINES_COST = 7;

function entryOf(shape: Capsule, site: number, margin = 0): Entry {
  const { minX, minY, maxX, maxY } = boxOf(shape, margin);
  return { minX, minY, maxX, maxY, shape, site };
}

function touches(index: RBush<Entry>, entry: Entry, gap: number): boolean {
  return index
    .search(entry)
    .some((other) => other.site !== entry.site && gapBetween(entry.shape, other.shape) < gap);
}

/** For a site, its choices from best to worst. A candidate is tested only when it may be the next best. */
export function labelChoices(
  sites: LabelSite[],
  taken: Capsule[],
  frame: Box,
  style: Style,
): (site: number) => Generator<Choice> {
  const { fontSize, pitch } = style;
  const ground = new RBush<Entry>().load(taken.map((shape) => entryOf(shape, -1)));
  const marks = new RBush<Entry>().load(sites.map(({ outline }, site) => entryOf(outline, site)));

  /** Whether a label could be taken for another station's. */
  function isAmbiguous(shapes: Capsule[], site: number): boolean {
    const reach = Math.min(...shapes.map((shape) => gapBetween(shape, sites[site].outline))) + 0.6 * fontSize;
    return shapes.some((shape) => touches(marks, entryOf(shape, site, reach), reach));
  }

  function choiceOf(candidate: Candidate, site: number): Choice | undefined {
    const placement = setLabel(sites[site], candidate, style);
    const isBlocked = (entry: Entry) => !isInside(entry, frame) || touches(ground, entry, fontSize / 30);
    if (placement.shapes.some((shape) => isBlocked(entryOf(shape, site, fontSize / 10)))) return undefined;
    const entries = placement.shapes.map(({ from, to, radius }) => {
      const blank = times(headingOf(from, to), BLANK * fontSize);
      return entryOf({ from: moved(from, blank, -1), to: moved(to, blank), radius }, site, fontSize / 10);
    });
    const leader = placement.label?.leader;
    if (!leader) {
      return {
        cost: candidate.cost + (isAmbiguous(placement.shapes, site) ? AMBIGUITY_COST : 0),
        placement,
        entries,
      };
    }
    const entry = entryOf({ from: leader[0], to: leader[1], radius: 0 }, site);
    if (touches(marks, entry, 0)) return undefined;
    const cost = candidate.cost + (touches(ground, entry, -pitch / 4) ? LEADER_OVER_LINES_COST : 0);
    return { cost, placement, entries: [...entries, entry] };
  }

  return function* (site) {
    // Every form of a label begins at one spot, so one test there can rule them all out.
    const isOpen = (direction: Point, gap: number) => {
      const start = moved(edgeOf(sites[site].outline, direction, style), direction, (gap + 0.3) * fontSize);
      return !touches(ground, entryOf(disc(start, 0), site), 0);
    };
    const waiting: Choice[] = [];
    for (const candidate of candidatesOf(sites[site], style, isOpen)) {
      while (waiting.length > 0 && waiting[0].cost <= candidate.cost) yield* waiting.splice(0, 1);
      const choice = choiceOf(candidate, site);
      if (choice) waiting.splice(waiting.findLastIndex(({ cost }) => cost <= choice.cost) + 1, 0, choice);
    }
    yield* waiting;
  };
}
