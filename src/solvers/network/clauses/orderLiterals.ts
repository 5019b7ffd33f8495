/**
 * A literal for "a lies left of b", for each pair on each stretch. Every hard rule says that two such literals
 * are equal, or that one is true, so union-find builds the rules in and no clause is needed for them. O(Σ k²).
 */
import type { Steps } from "../steps.js";
import { FORBIDDEN, pairIndex, pairsAmong, type StretchGraph } from "../stretches.js";
import { FALSE, type Literal } from "./literals.js";

export interface OrderLiterals {
  variables: number;
  leftOf: (stretch: number, left: number, right: number) => Literal;
}

export function* orderLiterals({ stretches, links }: StretchGraph): Steps<OrderLiterals> {
  const offsets = [1];
  stretches.forEach(({ lines }, stretch) => offsets.push(offsets[stretch] + pairsAmong(lines.length)));
  const own = (stretch: number, left: number, right: number) =>
    2 * (offsets[stretch] + pairIndex(left, right)) + (left < right ? 0 : 1);
  /** By variable: an equal literal of a lower variable, or its own. */
  const equals = new Int32Array(offsets[stretches.length]).map((_, variable) => 2 * variable);

  function root(start: Literal): Literal {
    let literal = start;
    for (let up = equals[literal >> 1]; up >> 1 !== literal >> 1; up = equals[literal >> 1]) {
      equals[literal >> 1] = equals[up >> 1] ^ (up & 1);
      literal = equals[literal >> 1] ^ (literal & 1);
    }
    return literal;
  }
  function equate(first: Literal, second: Literal): void {
    const low = Math.min(root(first), root(second));
    const high = Math.max(root(first), root(second));
    if (low !== high) equals[high >> 1] = low ^ (high & 1);
  }

  for (const [stretch, { lines, leftOf, ends }] of stretches.entries()) {
    const count = lines.length;
    leftOf?.forEach((cost, at) => {
      if (cost >= FORBIDDEN) equate(own(stretch, Math.floor(at / count), at % count), FALSE);
    });
    const passing = ends?.indexOf(false) ?? -1;
    ends?.forEach((isEnd, end) => {
      for (let other = passing + 1; isEnd && other < count; other++) {
        if (!ends[other]) equate(own(stretch, end, other), own(stretch, end, passing));
      }
    });
    yield count * count;
  }
  for (const { sides, rigid, mirrored } of links) {
    if (!rigid) continue;
    const [near, far] = sides;
    for (let i = 1; i < rigid.length; i++) {
      for (let j = 0; rigid[i] && j < i; j++) {
        if (!rigid[j]) continue;
        const there = own(far.stretch, far.items[i], far.items[j]) ^ Number(mirrored);
        equate(own(near.stretch, near.items[i], near.items[j]), there);
      }
    }
    yield rigid.length ** 2;
  }

  let variables = 0;
  const literals = new Int32Array(equals.length);
  equals.forEach((equal, variable) => {
    literals[variable] = equal >> 1 === variable ? 2 * variables++ : literals[equal >> 1] ^ (equal & 1);
  });
  return {
    variables,
    leftOf: (stretch, left, right) =>
      literals[offsets[stretch] + pairIndex(left, right)] ^ (left < right ? 0 : 1),
  };
}
