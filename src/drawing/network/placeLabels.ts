/**
 * Greedy labelling with repair. Stations take their best free candidate, the important and the crowded ones
 * first. Then each one that fared badly may turn out a single neighbour, if both together are better off. A
 * label never covers a line, a mark or another label: a station with no free place goes without.
 */
import RBush from "rbush";
import { type Box, boxOf, type Capsule, gapBetween, isInside } from "../geometry/capsule.js";
import type { Style } from "../style.js";
import { type Candidate, candidatesOf } from "./labelCandidates.js";
import type { LabelSite } from "./labelSites.js";
import { type Placement, setLabel } from "./setLabel.js";

interface Entry extends Box {
  shape: Capsule;
  /** The site whose label this is part of. */
  site: number;
}

/** A candidate that is clear of lines and marks. */
interface Choice {
  cost: number;
  placement: Placement;
  entries: Entry[];
}

const UNPLACED_COST = 60;
const AMBIGUITY_COST = 5;
const LEADER_OVER_LINES_COST = 7;
const GOOD_ENOUGH_COST = 2;
const CHOICES_IN_REPAIR = 12;

export function placeLabels(
  sites: LabelSite[],
  taken: Capsule[],
  frame: Box,
  style: Style,
): (Placement | undefined)[] {
  const entryOf = (shape: Capsule, site = -1): Entry => {
    const { minX, minY, maxX, maxY } = boxOf(shape, style.fontSize / 10);
    return { minX, minY, maxX, maxY, shape, site };
  };
  const ground = new RBush<Entry>().load(taken.map((shape) => entryOf(shape)));
  const marks = new RBush<Entry>().load(sites.map(({ outline }, site) => entryOf(outline, site)));
  const labels = new RBush<Entry>();
  const hits = (index: RBush<Entry>, entry: Entry, gap: number) =>
    index
      .search(entry)
      .filter((other) => other.site !== entry.site && gapBetween(entry.shape, other.shape) < gap);

  function clearOfGround(candidate: Candidate, site: number): Choice | undefined {
    const { cost } = candidate;
    const placement = setLabel(sites[site], candidate, style);
    const entries = placement.shapes.map((shape) => entryOf(shape, site));
    if (
      entries.some((entry) => !isInside(entry, frame) || hits(ground, entry, style.fontSize / 30).length > 0)
    )
      return undefined;
    const leader = placement.label?.leader;
    if (!leader)
      return { cost: cost + (isAmbiguous(entries, site) ? AMBIGUITY_COST : 0), placement, entries };
    const entry = entryOf({ from: leader[0], to: leader[1], radius: 0 }, site);
    if (hits(marks, entry, 0).length > 0) return undefined;
    const crossesLines = hits(ground, entry, -style.pitch / 4).length > 0;
    return {
      cost: cost + (crossesLines ? LEADER_OVER_LINES_COST : 0),
      placement,
      entries: [...entries, entry],
    };
  }

  /** Whether a label could be taken for another station's. */
  function isAmbiguous(entries: Entry[], site: number): boolean {
    const own = Math.min(...entries.map(({ shape }) => gapBetween(shape, sites[site].outline)));
    const reach = own + 0.6 * style.fontSize;
    return entries.some(
      ({ shape }) => hits(marks, { ...boxOf(shape, reach), shape, site }, reach).length > 0,
    );
  }

  const known = sites.map((site) => ({
    choices: new Array<Choice>(),
    untried: candidatesOf(site, style),
    reached: -Infinity,
  }));
  /** Best first. A candidate is tested against the ground once, and only if it may be the next best. */
  function* choicesOf(site: number): Generator<Choice> {
    const state = known[site];
    const { choices } = state;
    for (let next = 0; ; next++) {
      while (state.reached < (choices.at(next)?.cost ?? Infinity)) {
        const candidate = state.untried.next().value;
        state.reached = candidate?.cost ?? Infinity;
        const choice = candidate && clearOfGround(candidate, site);
        if (choice) choices.splice(choices.findLastIndex(({ cost }) => cost <= choice.cost) + 1, 0, choice);
      }
      if (next === choices.length) return;
      yield choices[next];
    }
  }

  const chosen = new Array<Choice | undefined>(sites.length).fill(undefined);
  const costOf = (choice?: Choice) => choice?.cost ?? UNPLACED_COST;
  const rivalsOf = ({ entries }: Choice) =>
    new Set(entries.flatMap((entry) => hits(labels, entry, style.fontSize / 8).map(({ site }) => site)));
  function choose(site: number, choice: Choice | undefined): void {
    for (const entry of chosen[site]?.entries ?? []) labels.remove(entry);
    chosen[site] = choice;
    for (const entry of choice?.entries ?? []) labels.insert(entry);
  }
  function bestFree(site: number, costLimit: number): Choice | undefined {
    for (const choice of choicesOf(site)) {
      if (choice.cost >= costLimit) break;
      if (rivalsOf(choice).size === 0) return choice;
    }
    return undefined;
  }

  function repair(site: number): void {
    const current = chosen[site];
    for (const choice of known[site].choices.slice(0, CHOICES_IN_REPAIR)) {
      if (choice.cost >= costOf(current)) return;
      const rivals = [...rivalsOf(choice)];
      if (rivals.length > 1) continue;
      choose(site, choice);
      if (rivals.length === 0) return;
      const moved = bestFree(rivals[0], costOf(chosen[rivals[0]]) + costOf(current) - choice.cost - 0.01);
      if (moved) return choose(rivals[0], moved);
      choose(site, current);
    }
  }

  const order = sites
    .flatMap(({ text, ends }, site) => (text || ends.length > 0 ? [site] : []))
    .sort(
      (a, b) => Number(sites[b].isMajor) - Number(sites[a].isMajor) || sites[a].spacing - sites[b].spacing,
    );
  for (const site of order) choose(site, bestFree(site, UNPLACED_COST));
  for (let pass = 0; pass < 2; pass++) {
    for (const site of order) if (costOf(chosen[site]) > GOOD_ENOUGH_COST) repair(site);
  }
  return chosen.map((choice) => choice?.placement);
}
