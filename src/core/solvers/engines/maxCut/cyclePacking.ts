// A quick lower bound. A cycle is frustrated if no choice of spins satisfies all its couplings, so every
// choice breaks one of them. Cycles that share out the couplings' weights therefore add up to a bound. They
// are packed greedily, shortest first, each found by a breadth-first search of limited effort, so the cost
// is O(couplings). Only whole numbers are used.
import { sortedBy } from "../../corridor/intervals.js";
import type { Search } from "../../search.js";
import type { Spins, IsingModel } from "./isingModel.js";
import type { Steps } from "../../steps.js";

/** The longest cycle of each pass. */
const CYCLE_LENGTHS = [3, 4, 6, 16];
/** The couplings that a pass may look at, for each that there is. */
const EFFORT = 100;

/** Proves the bound as it rises. */
export function* packCycles(model: IsingModel, search: Search<Spins>): Steps {
  const { size, offsets, neighbours, weights, divisor } = model;
  /** Where the same coupling is listed from its other spin. */
  const twin = yield* twinsOf(model);
  /** The weight of each coupling that no cycle has taken yet. */
  const left = weights.slice();
  let total = 0;
  for (let at = 0; at < left.length; at++) total += left[at] = Math.abs(left[at]);
  /** Times the divisor. It starts as the cost with every coupling satisfied. */
  let bound = model.constant - total / 2;
  // The search tree: each spin's value if the couplings from the root are satisfied, and the way it came.
  const [value, depth, via] = [new Int8Array(size), new Int32Array(size), new Int32Array(size)];
  const parentOf = (spin: number) => neighbours[twin[via[spin]]];
  let work = 0;

  /** Grows one tree from the root and packs the cycles that close in it. Tells whether there were any. */
  function packAround(root: number, length: number, allowed: number): boolean {
    const before = bound;
    const tree = [root];
    value[root] = 1;
    depth[root] = 0;
    for (const spin of tree) {
      if (2 * depth[spin] >= length || work > allowed) break;
      if (spare(spin) === 0) continue;
      let at = offsets[spin];
      for (; at < offsets[spin + 1]; at++) {
        if (left[at] === 0) continue;
        const next = neighbours[at];
        const wanted = weights[at] > 0 ? -value[spin] : value[spin];
        if (value[next] === 0) {
          value[next] = wanted;
          depth[next] = depth[spin] + 1;
          via[next] = at;
          tree.push(next);
        } else if (value[next] !== wanted && depth[spin] + depth[next] < length) {
          close(spin, next, at);
          if (spare(spin) === 0) break;
        }
      }
      work += at - offsets[spin] + 1;
    }
    for (const spin of tree) value[spin] = 0;
    return bound > before;
  }

  /** The least weight left on the way to the root. */
  function spare(spin: number): number {
    let least = Infinity;
    for (; depth[spin] > 0; spin = parentOf(spin)) least = Math.min(least, left[via[spin]]);
    return least;
  }

  function close(a: number, b: number, closing: number): void {
    const cycle = [closing];
    let share = left[closing];
    while (a !== b) {
      if (depth[a] < depth[b]) [a, b] = [b, a];
      share = Math.min(share, left[via[a]]);
      if (share === 0) return;
      cycle.push(via[a]);
      a = parentOf(a);
    }
    for (const at of cycle) left[twin[at]] = left[at] -= share;
    bound += 2 * share;
  }

  for (const length of CYCLE_LENGTHS) {
    for (let root = 0; root < size; root++) {
      const allowed = EFFORT * (offsets[root + 1] - offsets[root]);
      work = 0;
      while (work < allowed && packAround(root, length, allowed));
      search.prove(Math.ceil(bound / divisor));
      yield work;
    }
  }
}

/** The listings by their own spin and then their neighbour match those by their neighbour and then their own spin. */
function* twinsOf({ size, offsets, neighbours }: IsingModel): Steps<Int32Array> {
  const [listings, owners] = [new Int32Array(neighbours.length), new Int32Array(neighbours.length)];
  for (let at = 0; at < listings.length; at++) listings[at] = at;
  for (let spin = 0; spin < size; spin++) owners.fill(spin, offsets[spin], offsets[spin + 1]);
  const byNeighbour = sortedBy(neighbours, listings);
  yield size + neighbours.length;
  const byOwner = sortedBy(owners, byNeighbour);
  yield size + neighbours.length;
  const twin = new Int32Array(neighbours.length);
  for (let rank = 0; rank < twin.length; rank++) twin[byOwner[rank]] = byNeighbour[rank];
  return twin;
}
