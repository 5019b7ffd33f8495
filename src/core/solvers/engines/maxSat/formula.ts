/**
 * A part as clauses with costs on literals, for MaxSAT and for the integer program alike. A swap is a
 * difference between two "left of" literals, and a separation one between two "next to" literals: O(Σ k²) in
 * all. The O(Σ k³) clauses that make these literals describe real orders are in orderClauses.ts.
 */
import { pairIndex, pairsAmong } from "../../../model/numbers.js";
import { Equivalences } from "../../equivalences.js";
import { arrangeByVotes, type Arrangement, placesOf } from "../../network/arrangements.js";
import { numberWays, pairCount, swapCost, type Link, type StretchGraph } from "../../network/stretches.js";
import type { Steps } from "../../steps.js";
import { FALSE, not, TRUE, type Clause, type IsTrue, type Literal } from "./literals.js";

export class Formula {
  /** Those that nobody has taken yet. */
  private clauses: Clause[] = [];
  /** Paid when the literal is true. No literal has a cost together with its negation. */
  readonly costs = new Map<Literal, number>();
  constant = 0;
  /** By stretch and `pairIndex`; 0 where no cost depends on it. */
  readonly nextTo: (Int32Array | undefined)[] = [];

  private constructor(
    readonly graph: StretchGraph,
    public variables: number,
    readonly leftOf: (stretch: number, left: number, right: number) => Literal,
  ) {}

  static *of(graph: StretchGraph): Steps<Formula> {
    const { variables, leftOf } = yield* orderLiterals(graph);
    const formula = new Formula(graph, variables, leftOf);
    for (const [stretch, { lines, leftOf }] of graph.stretches.entries()) {
      const count = lines.length;
      leftOf?.forEach((cost, at) => {
        if (cost === 0 || cost === Infinity) return;
        formula.charge(formula.leftOf(stretch, Math.floor(at / count), at % count), cost);
      });
      yield count * count;
    }
    for (const link of graph.links) {
      for (let i = 1; i < link.sides[0].items.length; i++) {
        for (let j = 0; j < i; j++) formula.chargePair(link, i, j);
        yield 30 * i;
      }
    }
    return formula;
  }

  newLiteral(): Literal {
    return 2 * this.variables++;
  }

  /** Leaves out repeats and `FALSE`, and a clause that always holds. */
  require(...clause: Clause): void {
    const kept: Clause = [];
    for (const literal of clause) {
      if (literal === TRUE || kept.includes(not(literal))) return;
      if (literal !== FALSE && !kept.includes(literal)) kept.push(literal);
    }
    this.clauses.push(kept);
  }

  get pendingClauses(): number {
    return this.clauses.length;
  }

  takeClauses(): Clause[] {
    const { clauses } = this;
    this.clauses = [];
    return clauses;
  }

  /** The "left of" and "next to" literals that the arrangement makes true. */
  literalsOf(arrangement: Arrangement): Literal[] {
    const literals: Literal[] = [];
    arrangement.map(placesOf).forEach((places, stretch) => {
      for (let a = 1; a < places.length; a++) {
        for (let b = 0; b < a; b++) {
          literals.push(this.leftOf(stretch, a, b) ^ Number(places[a] > places[b]));
          const nextTo = this.nextTo[stretch]?.[pairIndex(a, b)];
          if (nextTo) literals.push(nextTo ^ Number(Math.abs(places[a] - places[b]) > 1));
        }
      }
    });
    return literals;
  }

  /** Exact if the values describe orders. */
  arrangementOf(isTrue: IsTrue): Arrangement {
    return arrangeByVotes(this.graph, (stretch, a, b) => Number(isTrue(this.leftOf(stretch, a, b))));
  }

  private chargePair(link: Link, i: number, j: number): void {
    const [near, far] = link.sides;
    const swap = swapCost(this.graph, link, i, j);
    if (swap > 0 && swap < Infinity) {
      const there = this.leftOf(far.stretch, far.items[i], far.items[j]) ^ Number(link.mirrored);
      this.chargeDifference(this.leftOf(near.stretch, near.items[i], near.items[j]), there, swap);
    }
    if (link.separation > 0) {
      const there = this.nextToLiteral(far.stretch, far.items[i], far.items[j]);
      const here = this.nextToLiteral(near.stretch, near.items[i], near.items[j]);
      this.chargeDifference(here, there, link.separation);
    }
  }

  nextToLiteral(stretch: number, a: number, b: number): Literal {
    const count = this.graph.stretches[stretch].lines.length;
    if (count === 2) return TRUE;
    const literals = (this.nextTo[stretch] ??= new Int32Array(pairsAmong(count)));
    return (literals[pairIndex(a, b)] ||= this.newLiteral());
  }

  private chargeDifference(first: Literal, second: Literal, cost: number): void {
    const low = Math.min(first, second);
    const high = Math.max(first, second);
    if (low === high) return;
    if (low === not(high)) this.constant += cost;
    else if (low <= FALSE) this.charge(low === TRUE ? not(high) : high, cost);
    else {
      const differ = this.newLiteral();
      this.clauses.push([differ, low, not(high)], [differ, not(low), high]);
      this.costs.set(differ, cost);
    }
  }

  private charge(literal: Literal, cost: number): void {
    if (literal === TRUE) this.constant += cost;
    if (literal <= FALSE) return;
    const opposite = this.costs.get(not(literal)) ?? 0;
    this.constant += Math.min(cost, opposite);
    if (opposite > cost) this.costs.set(not(literal), opposite - cost);
    else this.costs.delete(not(literal));
    if (cost > opposite) this.costs.set(literal, (this.costs.get(literal) ?? 0) + cost - opposite);
  }
}

// A literal for "a lies left of b", for each pair on each stretch. Every hard rule says that two such literals
// are equal, or that one is true, so union-find builds the rules in and no clause is needed for them. O(Σ k²).
function* orderLiterals(graph: StretchGraph): Steps<Pick<Formula, "variables" | "leftOf">> {
  const { stretches, links } = graph;
  const wayOf = numberWays(graph);
  // Variable 0 is the constant.
  const own = (stretch: number, left: number, right: number) => 2 + wayOf(stretch, left, right);
  const classes = new Equivalences(1 + pairCount(graph));
  function equate(first: Literal, second: Literal): void {
    if (!classes.join(first, second)) throw new Error("The hard rules of a network contradict each other");
  }

  for (const [stretch, { lines, leftOf, ends }] of stretches.entries()) {
    const count = lines.length;
    leftOf?.forEach((cost, at) => {
      if (cost === Infinity) equate(own(stretch, Math.floor(at / count), at % count), FALSE);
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

  const { variables, literals } = classes.renumbered();
  return {
    variables,
    leftOf: (stretch, left, right) => literals[own(stretch, left, right) >> 1] ^ (left < right ? 0 : 1),
  };
}
