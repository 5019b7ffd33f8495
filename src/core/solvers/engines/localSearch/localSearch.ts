/** Hands a part to the kernel in annealing/, and takes better arrangements back. It proves nothing. */
import type { NetworkPart } from "../../network/networkPart.js";
import { type Arrangement, cheapPrice, pairsAmong, type StretchGraph } from "../../network/stretches.js";
import { seededRandom } from "../../random.js";
import { forEachItem, mapInSteps, type Steps, WORK_PER_STEP } from "../../steps.js";
import { instantiate, kernelsCanRun } from "../../webAssembly.js";
import * as source from "./annealing/kernel.js";
import { type Row, workOnRow } from "./annealing/rows.js";
import type { Search } from "./annealing/search.js";

/** The compiled one can free all that it has allocated. */
type Kernel = typeof source & { freeAll?: () => void };

/** A first temperature, relative to the price of a cheap link. */
export const GENTLE_HEAT = 0.4;
/** The least number of them in one cooling. */
const TEMPERATURES = 50;
/** Above 1, more of the work is spent cold, where splits and other small costs are settled. */
const COOLING = 1.5;
/** After this much work, a round of a descent must gain this share of the cost. */
const [LONG_DESCENT, LEAST_GAIN] = [10_000_000, 0.05];
/** Of `annealOnce`. */
const SWEEPS = 100;

/** The work of rerouting each line once on each stretch. */
export const workOfSweep = ({ stretches }: StretchGraph): number =>
  stretches.reduce((sum, { lines }) => sum + lines.length * workOnRow(lines.length), 0);

/** A fixed amount of local search, as a start for an exact engine. */
export function* annealOnce(part: NetworkPart, maxWork: number): Steps {
  yield* (yield* LocalSearch.of(part, 1)).anneal(Math.min(maxWork, SWEEPS * workOfSweep(part.graph)));
}

/** That of the last search to end. A new one for each search would soon use up the addresses. */
let idle: WeakRef<Kernel> | undefined;

/** Good for one descent or one cooling. */
export class LocalSearch {
  private readonly firstCost: number;
  private work = 0;
  private nextOffer: number;

  private constructor(
    private readonly part: NetworkPart,
    private readonly kernel: Kernel,
    private readonly search: Search,
    private readonly rows: Row[],
  ) {
    this.firstCost = part.cost;
    this.nextOffer = workOfSweep(part.graph) / 4;
  }

  /** Starts from the part's best arrangement, and offers it better ones. Nothing else may change the part meanwhile. */
  static *of(part: NetworkPart, seed: number, compiled = kernelsCanRun()): Steps<LocalSearch> {
    try {
      const kernel = compiled ? (idle?.deref() ?? (instantiate("localSearch") as Kernel)) : source;
      if (compiled) idle = undefined;
      const { search, rows } = yield* load(kernel, part, seed);
      return new LocalSearch(part, kernel, search, rows);
    } catch (error) {
      // WebAssembly has got no memory, or too little.
      if (compiled) return yield* LocalSearch.of(part, seed, false);
      throw error;
    }
  }

  /** Reroutes each line in turn, until a whole round gains nothing, or little for its work. */
  *descend(): Steps {
    const { part, kernel, search, rows } = this;
    for (let round = 1, goal = Infinity; part.cost < goal; round++) {
      goal = part.cost * (this.work < LONG_DESCENT ? 1 : 1 - LEAST_GAIN);
      for (let stretch = 0; stretch < rows.length && this.cost() > part.lowerBound; stretch++) {
        for (let work; (work = kernel.reroute(search, rows[stretch], round)) > 0;) yield* this.after(work);
      }
      yield* this.offer();
    }
    this.close();
  }

  /** One cooling, over this much work. Returns its end. */
  *anneal(work: number, heat = GENTLE_HEAT): Steps<Arrangement> {
    const { part, kernel, search } = this;
    const hottest = heat * cheapPrice(part.graph);
    for (let left = work; left > 0 && this.cost() > part.lowerBound;) {
      const spent = kernel.anneal(
        search,
        Math.min(work / TEMPERATURES, WORK_PER_STEP),
        hottest * (left / work) ** COOLING,
      );
      left -= spent;
      yield* this.after(spent);
    }
    yield* this.offer();
    const last = yield* this.read(false);
    this.close();
    return last;
  }

  /** Of the best arrangement, by the kernel's count. */
  private cost(): number {
    return this.firstCost - this.kernel.gainOf(this.search);
  }

  /** An offer copies the whole part, so they become ever rarer. */
  private *after(work: number): Steps {
    yield work;
    if ((this.work += work) < this.nextOffer) return;
    this.nextOffer *= 2;
    yield* this.offer();
  }

  private *offer(): Steps {
    if (this.cost() < this.part.cost) yield* this.part.consider(yield* this.read(true));
  }

  private read(best: boolean): Steps<Arrangement> {
    const { part, kernel, rows } = this;
    return mapInSteps(
      part.graph.stretches,
      ({ lines }, stretch) => lines.map((_, place) => kernel.itemAt(rows[stretch], place, best)),
      ({ length }) => length,
    );
  }

  private close(): void {
    if (!this.kernel.freeAll) return;
    this.kernel.freeAll();
    idle = new WeakRef(this.kernel);
  }
}

export function* load(
  kernel: Kernel,
  { graph: { stretches, links }, best, cost }: NetworkPart,
  seed: number,
): Steps<{ search: Search; rows: Row[] }> {
  const mostLines = best.reduce((most, { length }) => Math.max(most, length), 0);
  const search = kernel.newSearch(mostLines, 2 * cost + 1, (seededRandom(seed)() * 2 ** 32) | 1);
  const rows: Row[] = [];
  yield* forEachItem(
    stretches,
    ({ lines: { length }, sizes, leftOf, nextTo, ends }, stretch) => {
      const row = (rows[stretch] = kernel.newRow(length));
      for (const item of best[stretch]) kernel.addItem(search, row, item, sizes[item], ends?.[item] === true);
      leftOf?.forEach((price, at) =>
        kernel.setPrice(row, false, at, leftOf[(at % length) * length + Math.floor(at / length)] - price),
      );
      nextTo?.forEach((price, at) => kernel.setPrice(row, true, at, price));
    },
    ({ lines }) => lines.length ** 2,
  );
  yield* forEachItem(
    links,
    ({ sides: [near, far], mirrored, swap, separation, rigid }) => {
      const exit = kernel.addLink(rows[near.stretch], rows[far.stretch], mirrored, swap, separation);
      near.items.forEach((item, shared) =>
        kernel.share(exit, item, far.items[shared], rigid?.[shared] === true),
      );
      kernel.countLink(exit);
    },
    ({ sides }) => pairsAmong(sides[0].items.length),
  );
  return { search, rows };
}
