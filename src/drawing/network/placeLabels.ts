/**
 * Greedy labelling with repair. Stations take their best free choice, the important and the crowded ones
 * first. Then each one that fared badly may turn out a single neighbour, if both together are better off. A
 * label never covers a line, a mark or another label: a station with no free place goes without.
 */
import RBush from "rbush";
import { type Box, type Capsule, gapBetween } from "../../geometry/capsule.js";
import type { Style } from "../style.js";
import { type Choice, type Entry, labelChoices } from "./labelChoices.js";
import type { LabelSite } from "./labelSites.js";
import type { Placement } from "./setLabel.js";

const UNPLACED_COST = 60;
const GOOD_ENOUGH_COST = 2;
const CHOICES_IN_REPAIR = 10;
/** Bounds the time of a crowded map, where the worst labels are mended first. */
const MOST_REPAIRS = 300;

export function placeLabels(
  sites: LabelSite[],
  taken: Capsule[],
  frame: Box,
  style: Style,
  mostCost = UNPLACED_COST,
): (Placement | undefined)[] {
  const choicesOf = labelChoices(sites, taken, frame, style);
  const labels = new RBush<Entry>();
  const chosen = new Array<Choice | undefined>(sites.length).fill(undefined);
  const costOf = (site: number) => chosen[site]?.cost ?? mostCost;

  function rivalsOf({ entries }: Choice): number[] {
    const rivals = new Set<number>();
    for (const entry of entries) {
      for (const { site, shape } of labels.search(entry)) {
        if (site !== entry.site && gapBetween(entry.shape, shape) < style.fontSize / 8) rivals.add(site);
      }
    }
    return [...rivals];
  }

  function choose(site: number, choice: Choice | undefined): void {
    for (const entry of chosen[site]?.entries ?? []) labels.remove(entry);
    chosen[site] = choice;
    for (const entry of choice?.entries ?? []) labels.insert(entry);
  }

  /** The first of a site's `most` best choices that costs less than `costLimit` and is free. */
  function bestFree(site: number, costLimit: number, most = Infinity): Choice | undefined {
    let tried = 0;
    for (const choice of choicesOf(site)) {
      if (choice.cost >= costLimit || tried++ === most) break;
      if (rivalsOf(choice).length === 0) return choice;
    }
    return undefined;
  }

  function repair(site: number): void {
    const [current, cost] = [chosen[site], costOf(site)];
    let tried = 0;
    for (const choice of choicesOf(site)) {
      if (choice.cost >= cost || tried++ === CHOICES_IN_REPAIR) return;
      const rivals = rivalsOf(choice);
      if (rivals.length > 1) continue;
      choose(site, choice);
      if (rivals.length === 0) return;
      const instead = bestFree(
        rivals[0],
        costOf(rivals[0]) + cost - choice.cost - 0.01,
        2 * CHOICES_IN_REPAIR,
      );
      if (instead) {
        choose(rivals[0], instead);
        return;
      }
      choose(site, current);
    }
  }

  const order = sites
    .flatMap(({ text, ends }, site) => (text || ends.length > 0 ? [site] : []))
    .sort(
      (a, b) => Number(sites[b].isMajor) - Number(sites[a].isMajor) || sites[a].spacing - sites[b].spacing,
    );
  for (const site of order) choose(site, bestFree(site, mostCost));
  const poor = order.filter((site) => costOf(site) > GOOD_ENOUGH_COST).sort((a, b) => costOf(b) - costOf(a));
  poor.slice(0, MOST_REPAIRS).forEach(repair);
  return chosen.map((choice) => choice?.placement);
}
