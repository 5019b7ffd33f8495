/** Branch and cut over the relaxation. The least bound on the frontier, or the best cost, is a bound on the part. */
import type { NetworkPart } from "../../../network/networkPart.js";
import {
  arrangeByVotes,
  cheapPrice,
  costGrain,
  numberWays,
  type Arrangement,
  type StretchGraph,
} from "../../../network/stretches.js";
import type { JobPool, Ticket } from "../../../network/threads/jobPool.js";
import { counted } from "../../../network/threads/jobs.js";
import type { Steps } from "../../../steps.js";
import { polish } from "../../localSearch/improve.js";
import type { Suggest } from "../branches.js";
import { Frontier } from "../frontier.js";
import { leftOf } from "./program.js";
import type { Branch } from "./relaxation.js";
import { not } from "./rows.js";
import { SplitChooser } from "./splitChooser.js";

/** Jobs under way at once. It must not depend on the threads, or the result would. */
const JOBS_AHEAD = 3;
/** Of the work, for turning branches into arrangements. */
const POLISHING_SHARE = 0.02;
/** The first rounds only gather rows, so the iterations grow to their full number. */
const ROOT_ITERATIONS = { first: 25, most: 100 };
const ROOT = { leastRounds: 3, mostRounds: 3, stride: 4 };
const SPLIT = { iterations: 80, leastRounds: 2, mostRounds: 6, stride: 12 };
/** The root is done when a job closes less than this share of the gap, and of a cheap link's price. */
const SETTLED_IN_GAP = 0.015;
const SETTLED = 0.25;

/** Raises the bound of a part as far as pays without branching. No odd cycle passes the links of `cuts`. */
export function* solveRoot(
  part: NetworkPart,
  pool: JobPool,
  suggest: Suggest,
  cuts: number[],
  start?: Branch,
): Steps<Branch> {
  const grain = costGrain(part.graph);
  const worthwhile = SETTLED * cheapPrice(part.graph);
  for (let parent = start, jobs = 1; ; jobs++) {
    const iterations = Math.min(start ? Infinity : jobs * ROOT_ITERATIONS.first, ROOT_ITERATIONS.most);
    const job = {
      kind: "tighten" as const,
      cuts,
      parent,
      bars: [[]],
      enough: part.cost - grain,
      iterations,
      ...ROOT,
    };
    const [root] = yield* pool.collect(pool.submit(part, job));
    part.prove(grain * Math.ceil(root.bound / grain));
    const isSettled =
      parent !== undefined &&
      iterations === ROOT_ITERATIONS.most &&
      !(root.bound - parent.bound > Math.min(worthwhile, SETTLED_IN_GAP * (part.cost - root.bound)));
    if (part.gap > 0 && isSettled) suggest(yield* polish(part, rounded(part.graph, root), 0));
    if (isSettled || part.gap === 0) return root;
    parent = root;
  }
}

/** Sorts each stretch by how many lines lie left of each line, on average. Fixed pairs count as they are fixed. */
function rounded(graph: StretchGraph, { values, barred }: Branch): Arrangement {
  const shares = values.slice();
  for (const literal of barred) [shares[literal], shares[not(literal)]] = [0, 1];
  const wayOf = numberWays(graph);
  return arrangeByVotes(graph, (stretch, a, b) => shares[leftOf(wayOf(stretch, a, b))]);
}

/** Ends with a proof, or when the open branches outgrow `memoryBytes`. */
export function* branchAndCut(
  part: NetworkPart,
  pool: JobPool,
  memoryBytes: number,
  suggest: Suggest,
  start?: Branch,
): Steps {
  if (part.gap === 0) return;
  const root = yield* solveRoot(part, pool, suggest, [], start);
  const maxOpen =
    memoryBytes / (1000 + root.rows.byteLength + root.multipliers.byteLength + root.values.byteLength);
  const frontier = new BoundFrontier(part, root);
  const underWay: { split: Split; ticket: Ticket<Branch[]> }[] = [];
  for (let round = 0, polishingCredit = 0; part.gap > 0 && frontier.size < maxOpen; round++) {
    for (let next; underWay.length < JOBS_AHEAD && (next = frontier.take());) {
      const { split, bars } = next;
      const job = {
        kind: "tighten" as const,
        cuts: [],
        parent: split.parent,
        bars,
        enough: frontier.enough,
        ...SPLIT,
      };
      underWay.push({ split, ticket: pool.submit(part, job) });
    }
    part.proveBelow(part.cost, frontier.bound());
    const oldest = underWay.shift();
    if (!oldest || part.gap === 0) return;
    const opened = frontier.update(oldest.split, yield* pool.collect(oldest.ticket)).at(-1);
    polishingCredit += POLISHING_SHARE * (oldest.ticket.outcome?.work ?? 0);
    if (!opened || polishingCredit < 0) continue;
    const { result, work } = yield* counted(polish(part, rounded(part.graph, opened), round));
    suggest(result);
    polishingCredit -= work;
  }
}

/** Several variables may be tried, and the one that raises both halves most is kept. */
interface Split {
  parent: Branch;
  /** The literals that have not been handed out, and the number that have not come back. */
  untried: number[];
  missing: number;
  tries: { halves: Branch[]; score: number }[];
}

/** The branch of least bound goes first. */
class BoundFrontier extends Frontier<Branch, Split> {
  private readonly chooser = new SplitChooser(this.part.graph);

  /** The halves of two tries, from the branch with the least bound. */
  take(): { split: Split; bars: number[][] } | undefined {
    for (;;) {
      for (const split of this.splits) {
        const literals = split.untried.splice(0, 2);
        if (literals.length > 0) return { split, bars: literals.flatMap((own) => [[own], [not(own)]]) };
      }
      const parent = this.open.pop();
      if (!parent) return undefined;
      if (parent.bound > this.enough) continue;
      const untried = this.chooser.choose(parent, this.enough - parent.bound);
      if (untried.length > 0) this.splits.add({ parent, untried, missing: untried.length, tries: [] });
      else this.part.offer(rounded(this.part.graph, parent));
    }
  }

  /** Takes back the halves of some tries. Returns the branches that this opens. */
  update(split: Split, results: Branch[]): Branch[] {
    const { parent, tries } = split;
    for (let at = 0; at < results.length; at += 2, split.missing--) {
      const halves = results.slice(at, at + 2);
      const score = this.chooser.learn(parent, halves, this.enough);
      tries.push({ halves, score });
    }
    const { halves } = tries.reduce((best, other) => (other.score > best.score ? other : best));
    const alive = halves.filter(({ bound }) => bound <= this.enough);
    if ((split.missing > 0 && alive.length > 0) || !this.splits.delete(split)) return [];
    // A try with a half that is closed has shown which value its variable has.
    const closed = tries.flatMap((own) => own.halves).filter(({ bound }) => bound > this.enough);
    const learnt = closed.map(({ barred }) => not(barred[parent.barred.length]));
    for (const half of alive) {
      const branch = { ...half, barred: [...new Set([...half.barred, ...learnt])] };
      this.open.splice(this.open.findLastIndex(({ bound }) => bound >= branch.bound) + 1, 0, branch);
    }
    return alive;
  }
}
