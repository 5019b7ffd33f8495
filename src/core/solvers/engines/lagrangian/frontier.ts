/** What the two searches of a region share: branchAndBound.ts and cuttingPlanes/branchAndCut.ts. */
import type { NetworkPart } from "../../network/networkPart.js";
import { costGrain } from "../../network/stretches.js";

/**
 * The open branches of a search, which together hold every arrangement that could beat the best one. A branch leaves
 * only when its own bound has reached the best cost, when it fixes every pair and has been counted, or when both halves
 * of one split stand in for it.
 */
export abstract class Frontier<Branch extends { bound: number }, Split extends { parent: Branch }> {
  /** The last is the next to be split. */
  protected readonly open: Branch[];
  protected readonly splits = new Set<Split>();
  private readonly grain: number;

  constructor(
    protected readonly part: NetworkPart,
    root: Branch,
  ) {
    this.open = [root];
    this.grain = costGrain(part.graph);
  }

  get size(): number {
    return this.open.length;
  }

  /** A branch with a higher bound holds nothing better. */
  get enough(): number {
    return this.part.cost - this.grain;
  }

  /** On all that is open. `Infinity` if nothing is. */
  bound(): number {
    let least = Infinity;
    for (const { bound } of this.open) least = Math.min(least, bound);
    for (const { parent } of this.splits) least = Math.min(least, parent.bound);
    return this.grain * Math.ceil(least / this.grain);
  }
}

/** What both halves of a split would have to gain for a tree of about the same size: the logarithmic mean. */
export const evenGain = (first: number, second: number): number =>
  Math.abs(first - second) < 1e-9 * first ? first : (first - second) / Math.log(first / second);
