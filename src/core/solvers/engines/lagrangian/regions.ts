/**
 * Cuts a part into regions whose optima add up to a lower bound.
 *
 * A link between two regions is replaced by multipliers μ on the states of its pairs. The far side is paid μ(v) for its
 * state v. The near side, in state u, pays the least of link(u, v) + μ(v) over all v. Together they never pay more
 * than link(u, v), whatever the multipliers are. What they pay less is the link's slack.
 */
import { Partition } from "../../../model/collections.js";
import { pairsAmong, sumOf } from "../../../model/numbers.js";
import { type Arrangement, linkCost, placesOf } from "../../network/arrangements.js";
import { type Link, linksByStretch, type Stretch, type StretchGraph } from "../../network/stretches.js";
import { beside, HEAD, leftOf, not, Program, rightBefore } from "./cuttingPlanes/program.js";
import type { Branch } from "./cuttingPlanes/relaxation.js";
import { linkTable, NEXT_TO, REVERSED, STATES } from "./pairStates.js";

/** A cut through a junction at which lines fork loses what they must pay there. */
const TRIANGLE_STRENGTH = 4;
/** A group below this share of the wanted size joins a neighbour of any size. */
const SMALL_GROUP = 1 / 3;

export interface Region {
  /** Of the part, in the sequence that they have in `graph`. */
  stretches: number[];
  graph: StretchGraph;
  /** To be added to the costs of `graph`, which are kept from being negative. */
  offset: number;
}

/** Groups of about `size` stretches, joined along the strongest links first. */
export function groupStretches(graph: StretchGraph, size: number): number[][] {
  const ends = graph.links.map(({ sides }) => sides.map(({ stretch }) => stretch));
  const neighbours = linksByStretch(graph).map(
    (links, own) => new Set(links.flatMap((link) => ends[link]).filter((other) => other !== own)),
  );
  const strengths = graph.links.map(({ sides, swap, separation }, link) => {
    const [a, b] = ends[link];
    const inTriangle = [...neighbours[a]].some((other) => neighbours[b].has(other));
    return sides[0].items.length ** 2 * Math.sqrt(swap + separation) * (inTriangle ? TRIANGLE_STRENGTH : 1);
  });
  const strongestFirst = [...ends.keys()].sort((a, b) => strengths[b] - strengths[a]);
  const groups = new Partition<number>();
  for (const mayJoin of [
    (a: number, b: number) => a + b <= size,
    (a: number, b: number) => Math.min(a, b) < SMALL_GROUP * size,
  ]) {
    for (const [a, b] of strongestFirst.map((link) => ends[link]))
      if (mayJoin(groups.groupOf(a).length, groups.groupOf(b).length)) groups.join(b, a);
  }
  const distinct = new Set(graph.stretches.map((_, stretch) => groups.groupOf(stretch)));
  return Array.from(distinct, (group) => [...group]);
}

/** What one side of a cut link pays for a pair, by its state. State 0 has `items[0]` on the left. */
interface Charge {
  items: [number, number];
  costs: number[];
}

export class Cuts {
  /** By cut link and side. */
  private readonly charges = new Map<Link, Charge[][]>();

  /**
   * `multipliers` are by link, pair and state of the far side. They are rounded to whole numbers.
   */
  constructor(
    private readonly graph: StretchGraph,
    links: number[],
    multipliers: ArrayLike<number>,
  ) {
    let next = 0;
    for (const link of links.map((index) => graph.links[index])) {
      const charges: Charge[][] = [[], []];
      for (let i = 1; i < link.sides[0].items.length; i++) {
        for (let j = 0; j < i; j++, next += STATES) {
          const paid = Array.from({ length: STATES }, (_, state) =>
            Math.round(multipliers[next + state] - multipliers[next]),
          );
          const table = linkTable(graph, link, i, j);
          const near = paid.map((_, u) =>
            Math.min(...paid.map((multiplier, v) => table[STATES * v + u] + multiplier)),
          );
          const costs = [near, paid.map((multiplier) => -multiplier)];
          link.sides.forEach(({ items }, side) =>
            charges[side].push({ items: [items[i], items[j]], costs: costs[side] }),
          );
        }
      }
      this.charges.set(link, charges);
    }
  }

  /** Every link that leaves these stretches must be a cut one. */
  region(members: number[]): Region {
    const indexOf = new Map(members.map((stretch, index) => [stretch, index]));
    const stretches = members.map((stretch): Stretch => {
      const own = this.graph.stretches[stretch];
      return { ...own, leftOf: own.leftOf?.slice() };
    });
    const links: Link[] = [];
    let offset = 0;
    for (const link of this.graph.links) {
      const [near, far] = link.sides.map(({ stretch, items }) => ({
        stretch: indexOf.get(stretch) ?? -1,
        items,
      }));
      if (near.stretch >= 0 && far.stretch >= 0) links.push({ ...link, sides: [near, far] });
      else if (near.stretch >= 0 || far.stretch >= 0) {
        const side = near.stretch >= 0 ? 0 : 1;
        const stretch = stretches[Math.max(near.stretch, far.stretch)];
        for (const pair of this.charges.get(link)?.[side] ?? []) offset += charge(stretch, pair);
      }
    }
    return { stretches: members, graph: { stretches, links }, offset };
  }

  /** For each cut link: how much more it costs in the arrangement than its two sides pay. */
  slacks(arrangement: Arrangement): { link: Link; slack: number }[] {
    const places = arrangement.map(placesOf);
    return Array.from(this.charges, ([link, charges]) => {
      const [near, far] = link.sides.map(({ stretch }) => places[stretch]);
      let slack = linkCost(this.graph, link, near, far);
      for (const [side, placeOf] of [near, far].entries()) {
        for (const { items, costs } of charges[side]) {
          const distance = placeOf[items[1]] - placeOf[items[0]];
          slack -= costs[(distance < 0 ? REVERSED : 0) | (Math.abs(distance) === 1 ? NEXT_TO : 0)];
        }
      }
      return { link, slack };
    });
  }
}

/** Adds the costs to the stretch, all but the least of them, which is returned. */
function charge(stretch: Stretch, { items: [a, b], costs }: Charge): number {
  const count = stretch.lines.length;
  const leftOf = (stretch.leftOf ??= new Float64Array(count * count));
  const nextTo = (stretch.nextTo ??= new Float64Array(count * count));
  const least = Math.min(...costs);
  for (const [at, apart] of [
    [a * count + b, 0],
    [b * count + a, REVERSED],
  ]) {
    leftOf[at] += costs[apart] - least;
    nextTo[at] += costs[apart | NEXT_TO] - costs[apart];
  }
  return least;
}

/** The literals that hold for a pair in this state. */
function literalsOf(way: number, state: number): number[] {
  const near = [rightBefore(way), beside(way)].map((literal) => (state & NEXT_TO ? literal : not(literal)));
  return [leftOf(way), not(rightBefore(way ^ 1)), ...near];
}

/**
 * Turns the multipliers of rows into multipliers on the states of pairs: `borders` for `Cuts`, and `orders`, by stretch,
 * for the order subproblems. Poor ones could only weaken a bound. No odd cycle of the root may pass the links of `cuts`.
 */
export function pricesOf(graph: StretchGraph, cuts: number[], { rows, multipliers }: Branch) {
  const { stretches, transits, equations, costs } = new Program(graph);
  const isCut = new Set(cuts);
  const cut = transits.filter(({ link }) => isCut.has(link));
  const cutOf = new Map(
    cut.flatMap(({ swaps, separates }, at) => [swaps, separates].map((own) => [not(own), at])),
  );
  const firstOnLinks = transits.at(0)?.swaps ?? Infinity;
  const borders = new Float64Array(STATES * cut.length);
  /** By literal: from the rows within one stretch. */
  const charges = new Float64Array(costs.length);
  equations.forEach((literals, row) => literals.forEach((literal) => (charges[literal] += multipliers[row])));
  for (let at = 0, row = equations.length; at < rows.length; at += HEAD + rows[at], row++) {
    const literals = rows.subarray(at + HEAD, at + HEAD + rows[at]);
    if (literals.every((literal) => literal < firstOnLinks))
      for (const literal of literals) charges[literal] += multipliers[row];
    const transit = cutOf.get(literals[0]);
    if (transit === undefined) continue;
    const { far, link } = cut[transit];
    for (let state = 0; state < STATES; state++) {
      const holding = literalsOf(far ^ Number(graph.links[link].mirrored) ^ (state >> 1), state);
      borders[STATES * transit + state] -=
        multipliers[row] * literals.filter((own) => holding.includes(own)).length;
    }
  }
  const orders = stretches.map(({ count, ways }) =>
    Array.from({ length: STATES * pairsAmong(count) }, (_, state) =>
      // The stretch's first way is that of its first two items.
      sumOf(literalsOf(ways[1] + (state >> 1), state), (literal) => -charges[literal]),
    ),
  );
  return { borders, orders };
}
