/**
 * Point-feature label placement, for names and badges on maps of both styles.
 *
 * The labels along one chain of tracks are placed together, by dynamic programming over their options, in which a
 * change of side costs extra. Each chain sees the others' labels as they stand, and may overlap them at a price.
 * Conflicts are then negotiated, as in the routing of circuits: labels that still overlap get more options and a higher
 * price, and their chains go again. A greedy pass ends it, so that no label lies on another: one that finds no free
 * place pushes others on to theirs, or else goes without.
 */
import { BoxIndex } from "../../geometry/boxIndex.js";
import { type Capsule, gapBetween } from "../../geometry/capsule.js";
import { cross, headingOf, type Point } from "../../geometry/point.js";
import type { Style } from "../style.js";
import { type Candidate, type Placement, setLabel } from "./candidates.js";
import { CELL, type LabelOption, labelOptions, type Room } from "./options.js";
import { hasLabel, type LabelSite } from "./sites.js";

const COSTS = { otherSide: 3, otherSideWhenLevel: 1.6, otherSlant: 2, firstOverlap: 4 };
/** Of those costs, beside an interchange or a terminus, where a change is hardly seen. */
const SHARE_BESIDE_MAJOR = 0.15;
const OVERLAP_GROWTH = 1.7;
const ROUNDS = 12;
/** How many options a label has at first, and at most. Each conflict doubles them. */
const OPTIONS = { geographic: 3, schematic: 10, most: 100 };
/** So many of the cheapest ways along a chain are followed further. */
const BEAM_WIDTH = 16;
/** In options weighed. It bounds the time of a crowded map, which is left to the greedy pass sooner. */
const MOST_WORK = { perSite: 12, more: 30_000 };

/** A place that so many labels cover is hopeless, however many more do. */
const MOST_RIVALS = 24;
/** How many labels may move in turn for one that has no place, and for how many such labels. More are a lost cause. */
const PUSHING = { mostMoved: 3, mostHomeless: 20, mostWork: 4000 };

/** The labels of a chain up to some site. */
interface Path {
  option: LabelOption;
  cost: number;
  before?: Path;
}

const overlap = (a: LabelOption, b: LabelOption) =>
  a.box.minX < b.box.maxX &&
  b.box.minX < a.box.maxX &&
  a.box.minY < b.box.maxY &&
  b.box.minY < a.box.maxY &&
  a.covered.some((shape) => b.covered.some((other) => gapBetween(shape, other) < 0));

/**
 * By site; nothing for one that has no room at less than `mostCost`, or nothing to show. `chains` lists sites that
 * follow each other along a track.
 */
export function placeLabels(
  sites: LabelSite[],
  chains: number[][],
  room: Room,
  style: Style,
  mostCost = Infinity,
): ((Placement & { covered: Capsule[] }) | undefined)[] {
  const nextOption = labelOptions(sites, room, style);
  const options = sites.map((): LabelOption[] => []);
  const chosen = new Array<LabelOption | undefined>(sites.length).fill(undefined);
  const prices = sites.map(() => COSTS.firstOverlap);
  const placed = new BoxIndex<LabelOption>(CELL * style.fontSize, ({ box }) => box);
  let workLeft = MOST_WORK.more + MOST_WORK.perSite * sites.length;

  /** Gives a site up to `count` options, and says whether it has that many. */
  function widen(site: number, count: number): boolean {
    while (options[site].length < count) {
      const option = hasLabel(sites[site]) && nextOption(site, mostCost);
      if (!option) return false;
      options[site].push(option);
    }
    return true;
  }

  function choose(site: number, option: LabelOption | undefined): void {
    if (chosen[site]) placed.remove(chosen[site]);
    chosen[site] = option;
    if (option) placed.add(option);
  }

  function rivalsOf(option: LabelOption, most = MOST_RIVALS): number[] {
    const rivals: number[] = [];
    placed.some(
      option.box,
      (other) => other.site !== option.site && overlap(option, other) && rivals.push(other.site) === most,
    );
    return rivals;
  }

  const hasRival = (option: LabelOption | undefined) => option && rivalsOf(option, 1).length > 0;

  function placeChain(chain: number[]): void {
    for (const site of chain) choose(site, undefined);
    let paths: Path[] = [];
    chain.forEach((site, rank) => {
      const previous = chain[Math.max(0, rank - 1)];
      const heading = headingOf(sites[previous].outline.from, sites[site].outline.from);
      const share = sites[site].isMajor || sites[previous].isMajor ? SHARE_BESIDE_MAJOR : 1;
      const longer = options[site].map((option) => {
        let best: Path = { option, cost: rank === 0 ? 0 : Infinity };
        for (const before of paths) {
          if (before.cost >= best.cost) break;
          let cost = before.cost + share * changeCost(before.option.candidate, option.candidate, heading);
          if (cost < best.cost && overlap(before.option, option)) cost += prices[site] + prices[previous];
          if (cost < best.cost && before.before && overlap(before.before.option, option))
            cost += prices[site] + prices[chain[rank - 2]];
          if (cost < best.cost) best = { option, cost, before };
        }
        best.cost += rivalsOf(option).reduce((sum, rival) => sum + prices[site] + prices[rival], option.cost);
        return best;
      });
      workLeft -= longer.length;
      paths = longer.sort((a, b) => a.cost - b.cost).slice(0, BEAM_WIDTH);
    });
    for (let rank = chain.length - 1, path = paths.at(0); path; path = path.before)
      choose(chain[rank--], path.option);
  }

  /** Places a label that has no place: on a free one, or on that of one other, which must then find its own. */
  function push(site: number, moved: number[]): boolean {
    widen(site, OPTIONS.most);
    const rivals = options[site].map((option) => rivalsOf(option));
    workLeft -= rivals.length;
    const free = rivals.findIndex(({ length }) => length === 0);
    if (free >= 0) choose(site, options[site][free]);
    if (free >= 0 || moved.length === PUSHING.mostMoved) return free >= 0;
    return options[site].some((option, rank) => {
      const [rival, ...others] = rivals[rank];
      if (others.length > 0 || moved.includes(rival) || workLeft < 0) return false;
      const before = chosen[rival];
      choose(rival, undefined);
      choose(site, option);
      if (push(rival, [...moved, site])) return true;
      choose(site, undefined);
      choose(rival, before);
      return false;
    });
  }

  for (const site of sites.keys()) widen(site, OPTIONS[style.schematic ? "schematic" : "geographic"]);
  // Sites on no chain, which are the junctions and termini, choose first.
  const chained = new Set(chains.flat());
  const groups = [...sites.flatMap((_, site) => (chained.has(site) ? [] : [[site]])), ...chains].map(
    (group) => group.filter((site) => options[site].length > 0),
  );
  const overlapping = () => [...sites.keys()].filter((site) => hasRival(chosen[site]));
  groups.forEach(placeChain);
  let troubled = overlapping();
  for (let round = 0; round < ROUNDS && troubled.length > 0 && workLeft > 0; round++) {
    for (const site of troubled) prices[site] *= OVERLAP_GROWTH;
    const isTroubled = new Set(troubled);
    for (const group of groups) {
      const own = workLeft > 0 ? group.filter((site) => isTroubled.has(site)) : [];
      for (const site of own) widen(site, Math.min(OPTIONS.most, 2 * options[site].length));
      if (own.length > 0) placeChain(group);
    }
    troubled = overlapping();
  }

  for (const site of troubled.sort((a, b) => Number(sites[a].isMajor) - Number(sites[b].isMajor))) {
    if (!hasRival(chosen[site])) continue;
    let rank = 0;
    while (widen(site, rank + 1) && hasRival(options[site][rank])) rank++;
    choose(site, options[site].at(rank));
  }
  const homeless = troubled.filter((site) => !chosen[site]).reverse();
  for (const site of homeless.length <= PUSHING.mostHomeless ? homeless : []) {
    workLeft = PUSHING.mostWork;
    push(site, []);
  }
  return chosen.map(
    (option, site) =>
      option && { ...setLabel(sites[site], option.candidate, style), covered: option.covered },
  );
}

function changeCost(before: Candidate, next: Candidate, heading: Point): number {
  const staysOnSide = cross(heading, before.direction) * cross(heading, next.direction) > 0;
  const sideCost = Math.abs(heading.y) < 0.3 ? COSTS.otherSideWhenLevel : COSTS.otherSide;
  return (staysOnSide ? 0 : sideCost) + (before.form.slant === next.form.slant ? 0 : COSTS.otherSlant);
}
