/**
 * The clauses that make a formula's literals describe real orders: "left of" is transitive, and two lines are
 * "next to" each other exactly when no third lies between. There are O(k³) per stretch, and few ever matter.
 */
import { pairIndex } from "../../../model/numbers.js";
import { type Arrangement, placesOf } from "../../network/arrangements.js";
import type { Steps } from "../../steps.js";
import type { Formula } from "./formula.js";
import { type IsTrue, type Literal, not } from "./literals.js";

/** Per round, so that the caller can watch the clock and its memory. */
const MAX_NEW_CLAUSES = 50_000;
/** Up to this many lines, all of a stretch's clauses cost less than the rounds that would find the broken ones. */
const NARROW = 4;

export function* requireNarrowOrders(formula: Formula): Steps {
  for (const [stretch, { lines }] of formula.graph.stretches.entries()) {
    if (lines.length < 3 || lines.length > NARROW) continue;
    for (let a = 1; a < lines.length; a++) {
      for (let b = 0; b < a; b++) {
        for (let c = 0; c < b; c++) requireTransitive(formula, stretch, a, b, c);
        if (!formula.nextTo[stretch]?.[pairIndex(a, b)]) continue;
        requireOneBetween(formula, stretch, a, b);
        requireNoneBetween(formula, stretch, a, b);
      }
    }
    yield 10 * lines.length ** 3;
  }
}

/** Requires clauses that the values break, given their `arrangementOf`. Returns whether there were any. */
export function* requireBrokenOrderClauses(
  formula: Formula,
  isTrue: IsTrue,
  arrangement: Arrangement,
): Steps<boolean> {
  let broken = false;
  for (const [stretch, order] of arrangement.entries()) {
    broken =
      breaksTransitivity(formula, isTrue, stretch, order) ||
      breaksNextTo(formula, isTrue, stretch, order) ||
      broken;
    if (broken && formula.pendingClauses > MAX_NEW_CLAUSES) break;
    yield 2 * order.length ** 2;
  }
  return broken;
}

function breaksTransitivity(formula: Formula, isTrue: IsTrue, stretch: number, order: number[]): boolean {
  const isLeft = (a: number, b: number) => isTrue(formula.leftOf(stretch, a, b));
  let broken = false;
  for (let right = 1; right < order.length; right++) {
    for (let left = 0; left < right; left++) {
      const a = order[right];
      const b = order[left];
      if (!isLeft(a, b)) continue;
      // b is left of at least as many items as a is, so of one that a is not.
      const c = order.find((item) => item !== a && item !== b && isLeft(b, item) && isLeft(item, a));
      if (c === undefined) continue;
      requireTransitive(formula, stretch, a, b, c);
      if (formula.pendingClauses > MAX_NEW_CLAUSES) return true;
      broken = true;
    }
  }
  return broken;
}

function breaksNextTo(formula: Formula, isTrue: IsTrue, stretch: number, order: number[]): boolean {
  const literals = formula.nextTo[stretch];
  if (!literals) return false;
  const places = placesOf(order);
  let broken = false;
  for (let a = 1; a < order.length; a++) {
    for (let b = 0; b < a; b++) {
      const nextTo = literals[pairIndex(a, b)];
      const areNeighbours = Math.abs(places[a] - places[b]) === 1;
      if (!nextTo || isTrue(nextTo) === areNeighbours) continue;
      (areNeighbours ? requireOneBetween : requireNoneBetween)(formula, stretch, a, b);
      if (formula.pendingClauses > MAX_NEW_CLAUSES) return true;
      broken = true;
    }
  }
  return broken;
}

export function requireTransitive(formula: Formula, stretch: number, a: number, b: number, c: number): void {
  const cycle = [formula.leftOf(stretch, a, b), formula.leftOf(stretch, b, c), formula.leftOf(stretch, c, a)];
  formula.require(...cycle);
  formula.require(...cycle.map(not));
}

export function requireNoneBetween(formula: Formula, stretch: number, a: number, b: number): void {
  const nextTo = formula.nextToLiteral(stretch, a, b);
  for (const [leftOfA, leftOfB] of thirdLines(formula, stretch, a, b)) {
    formula.require(not(nextTo), leftOfA, not(leftOfB));
    formula.require(not(nextTo), not(leftOfA), leftOfB);
  }
}

function requireOneBetween(formula: Formula, stretch: number, a: number, b: number): void {
  const nextTo = formula.nextToLiteral(stretch, a, b);
  const thirds = thirdLines(formula, stretch, a, b);
  if (thirds.length < NARROW) {
    // One clause for each way to put the others left or right of both needs no new variables.
    for (let sides = 0; sides < 2 ** thirds.length; sides++) {
      const elsewhere = thirds.flatMap((third, at) => ((sides >> at) & 1 ? third.map(not) : third));
      formula.require(nextTo, ...elsewhere);
    }
    return;
  }
  const betweens = thirds.map(([leftOfA, leftOfB]) => {
    const between = formula.newLiteral();
    formula.require(not(between), leftOfA, leftOfB);
    formula.require(not(between), not(leftOfA), not(leftOfB));
    return between;
  });
  formula.require(nextTo, ...betweens);
}

function thirdLines(formula: Formula, stretch: number, a: number, b: number): [Literal, Literal][] {
  const thirds: [Literal, Literal][] = [];
  for (let c = 0; c < formula.graph.stretches[stretch].lines.length; c++)
    if (c !== a && c !== b) thirds.push([formula.leftOf(stretch, c, a), formula.leftOf(stretch, c, b)]);
  return thirds;
}
