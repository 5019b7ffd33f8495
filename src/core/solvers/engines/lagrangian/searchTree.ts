/**
 * Branch and bound over either relaxation. The open branches together hold every arrangement that could beat the best
 * one. A branch leaves only when its own bound has reached the best cost, when it fixes every pair and has been counted,
 * or when both halves of one split stand in for it. So the least of their bounds, or the best cost, is a bound.
 */
import { arrangeByVotes, type Arrangement } from "../../network/arrangements.js";
import type { NetworkPart } from "../../network/networkPart.js";
import { costGrain, numberWays, type StretchGraph } from "../../network/stretches.js";
import type { JobPool, Ticket } from "../../network/threads/jobPool.js";
import { counted } from "../../network/threads/jobs.js";
import type { Steps } from "../../steps.js";
import { polish } from "../localSearch/improve.js";
import { leftOf, not, type TreeBranch } from "./cuttingPlanes/program.js";
import { SplitChooser } from "./splitChooser.js";

/** Jobs under way at once. It must not depend on the threads, or the result would. */
const JOBS_AHEAD = 3;
/** Of the work, for turning branches into arrangements. */
const POLISHING_SHARE = 0.02;

interface Half<B> {
  split: Split<B>;
  branch: B;
}

/** Several variables may be tried, and the one that raises both halves most is kept. */
interface Split<B> {
  parent: B;
  /** Two halves each. */
  tries: Half<B>[][];
}

/** How a relaxation has its branches worked on. A bound above `enough` is final. */
export interface Bounder<B> {
  root: B;
  bytesPerBranch: number;
  tries: { least: number; most: number };
  halvesPerJob: number;
  /** Takes one job's halves off the front. It may wait for more, unless nothing else is under way. */
  take(halves: Half<B>[], isIdle: boolean): Half<B>[];
  submit(halves: Half<B>[], enough: number): Ticket<B[]>;
  /** What its halves start from. */
  restart(parent: B): B;
}

/** Sorts each stretch by how many lines lie left of each line, on average. Fixed pairs count as they are fixed. */
export function rounded(graph: StretchGraph, { values, barred }: TreeBranch): Arrangement {
  const shares = values.slice();
  for (const literal of barred) [shares[literal], shares[not(literal)]] = [0, 1];
  const wayOf = numberWays(graph);
  return arrangeByVotes(graph, (stretch, a, b) => shares[leftOf(wayOf(stretch, a, b))]);
}

/** Ends with a proof, or when the open branches outgrow `memoryBytes`. */
export function* searchTree<B extends TreeBranch>(
  part: NetworkPart,
  pool: JobPool,
  bounder: Bounder<B>,
  memoryBytes: number,
): Steps {
  const frontier = new Frontier(part, bounder);
  const maxOpen = memoryBytes / (1000 + bounder.bytesPerBranch);
  const underWay: { halves: Half<B>[]; ticket: Ticket<B[]> }[] = [];
  for (let round = 0, polishingCredit = 0; part.gap > 0 && frontier.open.length < maxOpen; round++) {
    while (underWay.length < JOBS_AHEAD) {
      const halves = frontier.take(underWay.length === 0);
      if (halves.length === 0) break;
      underWay.push({ halves, ticket: bounder.submit(halves, frontier.enough) });
    }
    part.proveBelow(part.cost, frontier.bound());
    const oldest = underWay.shift();
    if (!oldest || part.gap === 0) return;
    const branches = yield* pool.collect(oldest.ticket);
    const opened = oldest.halves.flatMap((half, at) => frontier.update(half, branches[at])).at(-1);
    polishingCredit += POLISHING_SHARE * (oldest.ticket.outcome?.work ?? 0);
    if (!opened || polishingCredit < 0) continue;
    polishingCredit -= (yield* counted(polish(part, rounded(part.graph, opened), round))).work;
  }
}

class Frontier<B extends TreeBranch> {
  /** The last has the lowest promise, and is the next to be split. */
  readonly open: B[];
  private readonly splits = new Set<Split<B>>();
  private unsettled: Half<B>[] = [];
  private readonly chooser: SplitChooser;
  private readonly grain: number;

  constructor(
    private readonly part: NetworkPart,
    private readonly bounder: Bounder<B>,
  ) {
    this.open = [bounder.root];
    this.chooser = new SplitChooser(part.graph, bounder.tries);
    this.grain = costGrain(part.graph);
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

  take(isIdle: boolean): Half<B>[] {
    this.unsettled = this.unsettled.filter(({ split }) => this.splits.has(split));
    for (let parent; this.unsettled.length < this.bounder.halvesPerJob && (parent = this.open.pop());)
      if (parent.bound <= this.enough) this.beginSplit(parent);
    return this.bounder.take(this.unsettled, isIdle);
  }

  /** Takes back a half that has been worked on. Returns the branches that this opens. */
  update(half: Half<B>, branch: B): B[] {
    half.branch = branch;
    if (!branch.isSettled) this.unsettled.unshift(half);
    const { split } = half;
    const isClosed = split.tries.some((halves) => halves.every((own) => own.branch.bound > this.enough));
    const isReady = split.tries.flat().every((own) => own.branch.isSettled);
    if (!(isClosed || isReady) || !this.splits.delete(split)) return [];
    return this.endSplit(split, isClosed);
  }

  private beginSplit(parent: B): void {
    const { part, bounder, enough } = this;
    const split: Split<B> = { parent, tries: [] };
    const halfWithout = (literal: number) => ({
      split,
      branch: { ...bounder.restart(parent), barred: [...parent.barred, literal], isSettled: false },
    });
    const literals = this.chooser.choose(parent, enough, this.open.length + this.splits.size === 0);
    split.tries = literals.map((literal) => [literal, not(literal)].map(halfWithout));
    if (split.tries.length === 0) part.offer(rounded(part.graph, parent));
    else this.splits.add(split);
    this.unsettled.push(...split.tries.flat());
  }

  private endSplit({ parent, tries }: Split<B>, isClosed: boolean): B[] {
    const { enough, open } = this;
    const results = tries.map((halves) => halves.map(({ branch }) => branch));
    const scores = results.map((halves) =>
      halves.every(({ isSettled }) => isSettled) ? this.chooser.learn(parent, halves, enough) : 0,
    );
    if (isClosed) return [];
    // A try with a half that is closed has shown which value its variable has.
    const closed = results.flat().filter(({ bound }) => bound > enough);
    const learnt = closed.map(({ barred }) => not(barred[parent.barred.length]));
    const alive = results[scores.indexOf(Math.max(...scores))].filter(({ bound }) => bound <= enough);
    for (const half of alive) {
      const branch = { ...half, barred: [...new Set([...half.barred, ...learnt])] };
      open.splice(open.findLastIndex(({ promise }) => promise >= branch.promise) + 1, 0, branch);
    }
    return alive;
  }
}
