import type { IsingModel } from "./isingModel.js";
import { literal, type Merge } from "./merges.js";

/**
 * Renumbers the spins so that coupled ones are close: breadth first from a far end, as Cuthill and McKee do.
 * The spin with the most couplings, the hub, comes last and is left out of the search, since pins tie one
 * spin to the whole corridor. O(spins + couplings).
 */
export function bandOrder({ size, offsets, neighbours }: IsingModel): Merge {
  const degree = (spin: number): number => offsets[spin + 1] - offsets[spin];
  let hub = 0;
  for (let spin = 1; spin < size; spin++) if (degree(spin) > degree(hub)) hub = spin;

  const visits = new Uint8Array(size);
  const breadthFirst = (start: number): number[] => {
    const visit = ++visits[start];
    const reached = [start];
    for (const spin of reached) {
      for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
        const next = neighbours[at];
        if (next === hub || visits[next] === visit) continue;
        visits[next] = visit;
        reached.push(next);
      }
    }
    return reached;
  };

  const literals = new Int32Array(size).fill(literal(size - 1, false));
  let placed = 0;
  for (let start = 0; start < size; start++) {
    if (start === hub || visits[start] > 0) continue;
    const reached = breadthFirst(start);
    for (const spin of breadthFirst(reached[reached.length - 1])) literals[spin] = literal(placed++, false);
  }
  return { size, literals };
}

/** For each spin, the first that it is coupled to, or itself if there is none before it. */
export function firstNeighbours({ size, offsets, neighbours }: IsingModel): Int32Array {
  return new Int32Array(size).map((_, spin) => {
    let first = spin;
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) first = Math.min(first, neighbours[at]);
    return first;
  });
}

/** How far apart coupled spins are, on average over each spin's farthest, the hub aside. */
export function bandwidthOf(model: IsingModel): number {
  const firsts = firstNeighbours(model).subarray(0, -1);
  return firsts.reduce((sum, first, spin) => sum + spin - first, 0) / Math.max(firsts.length, 1);
}
