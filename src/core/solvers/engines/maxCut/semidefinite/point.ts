import { literalOf, type Merge, signOf, spinOf } from "../merges.js";

/**
 * A cut names an odd number of literals. Their values cannot add up to 0, so the square of the sum is at least 1.
 * It is stored in `CUT_STRIDE` entries: the count, then the literals in rising order.
 */
export const CUT_STRIDE = 8;

/** Where the relaxation stands: a unit vector of `rank` entries for each spin, and a multiplier for each cut. */
export interface Point {
  rank: number;
  vectors: Float32Array;
  cuts: Int32Array;
  multipliers: Float32Array;
}

export function cutAt(cuts: Int32Array, index: number): Int32Array {
  const at = index * CUT_STRIDE;
  return cuts.subarray(at + 1, at + 1 + cuts[at]);
}

/** Writes literals as a cut, in the one form that it shares with its negation. Opposite literals cancel. */
export function writeCut(cuts: Int32Array, index: number, literals: ArrayLike<number>): void {
  const base = index * CUT_STRIDE;
  let count = 0;
  for (let next = 0; next < literals.length; next++) {
    const literal = literals[next];
    let at = base + count;
    while (at > base && cuts[at] !== (literal ^ 1)) at--;
    if (at > base) {
      cuts.copyWithin(at, at + 1, base + 1 + count--);
      continue;
    }
    for (at = base + ++count; at > base + 1 && cuts[at - 1] > literal; at--) cuts[at] = cuts[at - 1];
    cuts[at] = literal;
  }
  cuts[base] = count;
  for (let at = base + count; at > base; at--) cuts[at] ^= cuts[base + 1] & 1;
}

/** Equal cuts have equal hashes. A collision only costs a cut. */
export function hashOfCut(cuts: Int32Array, index: number): number {
  const base = index * CUT_STRIDE;
  let hash = 0;
  for (let at = base + cuts[base]; at > base; at--)
    hash = Math.imul(hash ^ (hash >>> 15) ^ cuts[at], 0x9e3779b1);
  return hash >> 2;
}

/** The same point in a merged model. Cuts that became equal pool their multipliers. */
export function mergePoint(point: Point, merge: Merge): Point {
  const { rank } = point;
  const vectors = new Float32Array(merge.size * rank);
  merge.literals.forEach((literal, spin) => {
    for (let at = 0; at < rank; at++)
      vectors[spinOf(literal) * rank + at] += signOf(literal) * point.vectors[spin * rank + at];
  });

  const cuts = new Int32Array(point.cuts.length);
  const multipliers = new Float32Array(point.multipliers.length);
  const places = new Map<number, number>();
  point.multipliers.forEach((multiplier, index) => {
    const literals = Array.from(cutAt(point.cuts, index), (literal) => literalOf(merge, literal));
    writeCut(cuts, places.size, literals);
    if (cuts[places.size * CUT_STRIDE] === 1) return;
    const hash = hashOfCut(cuts, places.size);
    const place = places.get(hash) ?? places.size;
    places.set(hash, place);
    multipliers[place] += multiplier;
  });
  const count = places.size;
  return { rank, vectors, cuts: cuts.slice(0, count * CUT_STRIDE), multipliers: multipliers.slice(0, count) };
}
