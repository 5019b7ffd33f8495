import { DefaultMap, mapOfLists, mapOfSets, pairwise } from "../../core/model/collections.js";
import type { Line } from "../../core/model/instance.js";
import { type Anchor, type Journey, type Leg, straightLeg } from "../journeys.js";
import type { Way } from "../ways.js";

/** The legs of one way that are settled so far, and the turns that journeys are known to make between them. */
export class KnownWays {
  /** From each anchor to each of its neighbours. */
  readonly legs = new DefaultMap<Anchor, Map<Anchor, Leg>>(() => new Map());
  readonly anchorsOfLine = mapOfSets<Line, Anchor>();
  private readonly turns = mapOfLists<Anchor, { before: Anchor; after: Anchor; lines: Set<Line> }>();

  constructor(
    private readonly way: Way,
    journeys: Journey[],
  ) {
    for (const { service, legs } of journeys.toSorted((a, b) => b.service.trips - a.service.trips)) {
      this.addTurns(service.line, legs);

      for (const leg of legs) {
        this.anchorsOfLine.of(service.line).add(leg.from).add(leg.to);
        if (!leg.isGuessed && !this.joins(leg.from, leg.to)) this.add(leg);
      }
    }
  }

  joins(from: Anchor, to: Anchor): boolean {
    return this.legs.of(from).has(to);
  }

  /** The lines that run through these three anchors in this order. */
  linesTurning(before: Anchor, at: Anchor, after: Anchor): Set<Line> | undefined {
    return this.turns.of(at).find((turn) => turn.before === before && turn.after === after)?.lines;
  }

  /** Where no leg is known between two anchors of the path, a straight one is added. */
  legsAlong(path: Anchor[]): Leg[] {
    const straight = (from: Anchor, to: Anchor) => this.add(straightLeg(from, to, this.way));
    return pairwise(path).map(([from, to]) => this.legs.of(from).get(to) ?? straight(from, to));
  }

  addTurns(line: Line, legs: Leg[]): void {
    for (const [{ from: before }, { from: at, to: after }] of pairwise(legs)) {
      const lines = this.linesTurning(before, at, after);
      if (lines) lines.add(line);
      else this.turns.of(at).push({ before, after, lines: new Set([line]) });
    }
  }

  private add(leg: Leg): Leg {
    const back = { ...leg, from: leg.to, to: leg.from, course: leg.course.toReversed() };
    for (const one of [back, leg]) this.legs.of(one.from).set(one.to, one);
    return leg;
  }
}
