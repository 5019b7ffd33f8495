/**
 * Greedy labelling with repair. Stations take their best free candidate, the important and the crowded ones
 * first. Then each one that fared badly may turn out a single neighbour, if both together are better off. A
 * label never covers a line, a mark or another label: a station with no free place goes without.
 */
import RBush from "rbush";
import { type Box, boxOf, type Capsule, gapBetween } from "../geometry/capsule.js";
import type { Style } from "../style.js";
import { type Candidate, candidatesOf, type Placement } from "./labelCandidates.js";
import type { LabelSite } from "./labelSites.js";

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

const UNPLACED_COST = 40;
const GOOD_ENOUGH_COST = 2;
const CHOICES_IN_REPAIR = 12;

export function placeLabels(sites: LabelSite[], taken: Capsule[], style: Style): (Placement | undefined)[] {
  const entryOf = (shape: Capsule, site = -1): Entry => {
    const { minX, minY, maxX, maxY } = boxOf(shape, style.fontSize / 10);
    return { minX, minY, maxX, maxY, shape, site };
  };
  const ground = new RBush<Entry>().load(taken.map((shape) => entryOf(shape)));
  const labels = new RBush<Entry>();
  const hits = (index: RBush<Entry>, entry: Entry, gap: number) =>
    index
      .search(entry)
      .filter((other) => other.site !== entry.site && gapBetween(entry.shape, other.shape) < gap);

  function clearOfGround({ cost, build }: Candidate, site: number): Choice | undefined {
    const placement = build();
    const entries = placement.shapes.map((shape) => entryOf(shape, site));
    if (entries.some((entry) => hits(ground, entry, style.fontSize / 30).length > 0)) return undefined;
    const leader = placement.label?.leader;
    if (leader) {
      const entry = entryOf({ from: leader[0], to: leader[1], radius: 0 }, site);
      if (hits(ground, entry, -style.pitch / 2).length > 0) return undefined;
      entries.push(entry);
    }
    return { cost, placement, entries };
  }

  const known = sites.map((): { choices: Choice[]; tried: number } => ({ choices: [], tried: 0 }));
  /** Best first. The test against the ground is made once, and only when a choice is needed. */
  function* choicesOf(site: number): Generator<Choice> {
    const state = known[site];
    yield* state.choices;
    for (const candidate of candidatesOf(sites[site], style).slice(state.tried)) {
      state.tried++;
      const choice = clearOfGround(candidate, site);
      if (!choice) continue;
      state.choices.push(choice);
      yield choice;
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
