/** Branch and bound over the relaxation. The least bound on the frontier, or the best cost, is a bound on the part. */
import type { NetworkPart } from "../../network/networkPart.js";
import { cheapPrice } from "../../network/stretches.js";
import type { JobPool, Ticket } from "../../network/threads/jobPool.js";
import { counted } from "../../network/threads/jobs.js";
import type { Steps } from "../../steps.js";
import { polish } from "../localSearch/improve.js";
import { type Branch, rounded, type Suggest } from "./branches.js";
import { Frontier } from "./frontier.js";
import { LANES } from "./kernel.js";
import { REVERSED, STATES } from "./pairStates.js";
import { coolRoot, WARM } from "./root.js";
import { SplitChooser } from "./splitChooser.js";

/** Jobs under way at once. It must not depend on the threads, or the result would. */
const JOBS_AHEAD = 3;
const TASKS_PER_JOB = 3 * LANES;
/** Of the work, for turning branches into arrangements. */
const POLISHING_SHARE = 0.02;

/** Ends with a proof, or when the open branches outgrow `memoryBytes`. */
export function* branchAndBound(
  part: NetworkPart,
  pool: JobPool,
  multipliers: Float32Array,
  memoryBytes: number,
  suggest: Suggest,
): Steps {
  if (part.gap === 0) return;
  const { warm, cold } = yield* coolRoot(part, pool, multipliers, suggest);
  const maxOpen = memoryBytes / (1000 + warm.multipliers.byteLength + warm.reversed.byteLength);
  const frontier = new PromiseFrontier(part, cheapPrice(part.graph), { ...warm, bound: cold.bound });
  const underWay: { halves: Half[]; ticket: Ticket<Branch[]> }[] = [];
  for (let round = 0, polishingCredit = 0; part.gap > 0 && frontier.size < maxOpen; round++) {
    while (underWay.length < JOBS_AHEAD) {
      const halves = frontier.take(underWay.length > 0 ? LANES : 1, TASKS_PER_JOB);
      if (halves.length === 0) break;
      const tasks = halves.map(({ branch }) => branch);
      const ticket = pool.submit(part, { kind: "advance", tasks, enough: frontier.enough });
      underWay.push({ halves, ticket });
    }
    part.proveBelow(part.cost, frontier.bound());
    const oldest = underWay.shift();
    if (!oldest || part.gap === 0) return;
    const branches = yield* pool.collect(oldest.ticket);
    const opened = oldest.halves.flatMap((half, at) => frontier.update(half, branches[at])).at(-1);
    polishingCredit += POLISHING_SHARE * (oldest.ticket.outcome?.work ?? 0);
    if (!opened || polishingCredit < 0) continue;
    const { result, work } = yield* counted(polish(part, rounded(part.graph, opened), round));
    suggest(result);
    polishingCredit -= work;
  }
}

/** A split is credited with no more than this many swaps beyond the best cost. */
const MAX_OVERSHOOT = 2;

/** Several pairs may be tried, and the one that raises both halves most is kept. */
interface Split {
  parent: Branch;
  /** Without a pair, the parent only needs cooling, and is its own one half. */
  tries: { pair?: number; halves: Half[] }[];
}

export interface Half {
  split: Split;
  branch: Branch;
}

/** A branch is split by which line of some pair lies on the left. The one of lowest promise goes first. */
class PromiseFrontier extends Frontier<Branch, Split> {
  private readonly unsettled: Half[] = [];
  private readonly chooser: SplitChooser;

  constructor(
    part: NetworkPart,
    private readonly price: number,
    root: Branch,
  ) {
    super(part, root);
    this.chooser = new SplitChooser(part.graph, price);
  }

  /** Halves to work on, from the most promising branches. None if there are fewer than `least`. */
  take(least: number, most: number): Half[] {
    for (let parent; this.unsettled.length < most && (parent = this.open.pop());) this.beginSplit(parent);
    return this.unsettled.length < least ? [] : this.unsettled.splice(0, most);
  }

  /** Takes back a half that has been worked on. Returns the branches that this opens. */
  update(half: Half, branch: Branch): Branch[] {
    half.branch = branch;
    if (!branch.isSettled) this.unsettled.unshift(half);
    const isReady = half.split.tries.every(({ halves }) => halves.every((own) => own.branch.isSettled));
    return isReady ? this.endSplit(half.split) : [];
  }

  private beginSplit(parent: Branch): void {
    const { part } = this;
    if (parent.bound > this.enough) return;
    const temperature = WARM * this.price;
    const split: Split = { parent, tries: [] };
    const halfWith = (change: Partial<Branch>): Half => ({
      split,
      branch: { ...parent, temperature, rounds: 0, isSettled: false, ...change },
    });
    // The best cost has fallen since it settled.
    if (parent.promise > this.enough && parent.temperature >= temperature && parent.barred.length > 0)
      split.tries = [{ halves: [halfWith({ temperature: temperature / 2 })] }];
    else {
      const isAlone = this.open.length + this.splits.size === 0;
      split.tries = this.chooser.choose(parent, part.cost - parent.promise, isAlone).map((pair) => ({
        pair,
        halves: [0, REVERSED].map((way) => halfWith({ barred: [...parent.barred, STATES * pair + way] })),
      }));
    }
    if (split.tries.length === 0) part.offer(rounded(part.graph, parent));
    else this.splits.add(split);
    this.unsettled.push(...split.tries.flatMap(({ halves }) => halves));
  }

  private endSplit(split: Split): Branch[] {
    const { parent, tries } = split;
    const ceiling = this.part.cost + MAX_OVERSHOOT * this.price;
    this.splits.delete(split);
    const scores = tries.map(({ pair, halves }) => {
      const [one, other] = halves.map(({ branch }) => Math.min(branch.promise, ceiling) - parent.promise);
      return pair === undefined ? 0 : this.chooser.learn(parent, pair, one, other);
    });
    const { halves } = tries[scores.indexOf(Math.max(...scores))];
    const alive = halves.map(({ branch }) => branch).filter(({ bound }) => bound <= this.enough);
    for (const branch of alive)
      this.open.splice(this.open.findLastIndex(({ promise }) => promise >= branch.promise) + 1, 0, branch);
    return alive;
  }
}
