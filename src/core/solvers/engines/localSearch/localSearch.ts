/** Hands a part to the kernel in annealing/, and takes better arrangements back. It proves nothing. */
import { maxOf, pairsAmong, sumOf } from "../../../model/numbers.js";
import type { Arrangement } from "../../network/arrangements.js";
import type { NetworkPart } from "../../network/networkPart.js";
import { cheapPrice, type StretchGraph } from "../../network/stretches.js";
import { seededRandom } from "../../random.js";
import { forEachIndex, mapInSteps, type Steps, WORK_PER_ITEM, WORK_PER_STEP } from "../../steps.js";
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

export interface Cooling {
  seed: number;
  work: number;
  /** The first temperature, as `GENTLE_HEAT`. */
  heat: number;
}

/** The work of rerouting each line once on each stretch. */
export const workOfSweep = ({ stretches }: StretchGraph): number =>
  sumOf(stretches, ({ lines }) => lines.length * workOnRow(lines.length));

/** That of the last search to end. A new one for each search would soon use up the addresses. */
let idle: WeakRef<Kernel> | undefined;

interface Loaded {
  kernel: Kernel;
  search: Search;
  rows: Row[];
}

/** Reroutes each line in turn, until a whole round gains nothing, or little for its work. */
export function* descend(part: NetworkPart, seed = 0): Steps {
  const firstCost = part.cost;
  yield* makeMoves(part, seed, kernelsCanRun(), function* ({ kernel, search, rows }) {
    const cost = () => firstCost - kernel.gainOf(search);
    for (let round = 1, goal = Infinity, work = 0; cost() < goal; round++) {
      goal = cost() * (work < LONG_DESCENT ? 1 : 1 - LEAST_GAIN);
      for (const row of rows)
        for (let spent; (spent = kernel.reroute(search, row, round)) > 0; work += spent) yield spent;
    }
  });
}

/** One cooling, over this much work. Returns its end. */
export function anneal(
  part: NetworkPart,
  { seed, work, heat }: Cooling,
  compiled = kernelsCanRun(),
): Steps<Arrangement> {
  const hottest = heat * cheapPrice(part.graph);
  const workPerTemperature = Math.min(work / TEMPERATURES, WORK_PER_STEP);
  return makeMoves(part, seed, compiled, function* ({ kernel, search }) {
    for (let left = work, spent; left > 0; left -= spent)
      yield (spent = kernel.anneal(search, workPerTemperature, hottest * (left / work) ** COOLING));
  });
}

/** A fixed amount of local search, as a start for an exact engine. */
export function* annealOnce(part: NetworkPart, maxWork: number): Steps {
  yield* anneal(part, {
    seed: 1,
    heat: GENTLE_HEAT,
    work: Math.min(maxWork, SWEEPS * workOfSweep(part.graph)),
  });
}

/**
 * Starts from the part's best arrangement, offers it better ones, and returns the last. Nothing else may change the part
 * meanwhile.
 */
function* makeMoves(
  part: NetworkPart,
  seed: number,
  compiled: boolean,
  moves: (loaded: Loaded) => Steps,
): Steps<Arrangement> {
  const { kernel, search, rows } = yield* loadSomewhere(part, seed, compiled);
  const firstCost = part.cost;
  const cost = () => firstCost - kernel.gainOf(search);
  const read = (best: boolean) =>
    mapInSteps(
      part.graph.stretches,
      ({ lines }, stretch) => lines.map((_, place) => kernel.itemAt(rows[stretch], place, best)),
      ({ length }) => length,
    );
  // An offer copies the whole part, so they become ever rarer.
  let [work, nextOffer] = [0, workOfSweep(part.graph) / 4];
  for (const spent of moves({ kernel, search, rows })) {
    yield spent;
    if (cost() <= part.lowerBound) break;
    if ((work += spent) < nextOffer) continue;
    nextOffer *= 2;
    if (cost() < part.cost) yield* part.consider(yield* read(true));
  }
  if (cost() < part.cost) yield* part.consider(yield* read(true));
  const last = yield* read(false);
  kernel.freeAll?.();
  if (kernel !== source) idle = new WeakRef(kernel);
  return last;
}

function* loadSomewhere(part: NetworkPart, seed: number, compiled: boolean): Steps<Loaded> {
  if (!compiled) return yield* load(source, part, seed);
  try {
    const kernel = idle?.deref() ?? (instantiate("localSearch") as Kernel);
    idle = undefined;
    return yield* load(kernel, part, seed);
  } catch {
    // WebAssembly has got no memory, or too little.
    return yield* load(source, part, seed);
  }
}

export function* load(kernel: Kernel, { graph, best, cost }: NetworkPart, seed: number): Steps<Loaded> {
  const mostLines = maxOf(best, ({ length }) => length);
  const search = kernel.newSearch(mostLines, 2 * cost + 1, (seededRandom(seed)() * 2 ** 32) | 1);
  const rows: Row[] = [];
  yield* forEachIndex(best.length, (stretch) => {
    const { sizes, leftOf, nextTo, ends } = graph.stretches[stretch];
    const { length } = best[stretch];
    const row = (rows[stretch] = kernel.newRow(length));
    for (const item of best[stretch]) kernel.addItem(search, row, item, sizes[item], ends?.[item] === true);
    leftOf?.forEach((price, at) =>
      kernel.setPrice(row, false, at, leftOf[(at % length) * length + Math.floor(at / length)] - price),
    );
    nextTo?.forEach((price, at) => kernel.setPrice(row, true, at, price));
    return WORK_PER_ITEM + length ** 2;
  });
  yield* forEachIndex(graph.links.length, (link) => {
    const { sides, mirrored, swap, separation, rigid } = graph.links[link];
    const [near, far] = sides;
    const exit = kernel.addLink(rows[near.stretch], rows[far.stretch], mirrored, swap, separation);
    near.items.forEach((item, shared) =>
      kernel.share(exit, item, far.items[shared], rigid?.[shared] === true),
    );
    kernel.countLink(exit);
    return WORK_PER_ITEM + pairsAmong(near.items.length);
  });
  return { kernel, search, rows };
}
