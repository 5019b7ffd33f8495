/** Local search for as long as it pays. `auto` begins with the very same steps, so it is never behind. */
import type { Steps } from "../../steps.js";
import { withJobPool } from "../../network/threads/jobPool.js";
import { counted } from "../../network/threads/jobs.js";
import type { NetworkEngine } from "../engine.js";
import { Improver } from "./improve.js";

/** Some seconds. */
const MAX_WORK = 300_000_000;
/** Rounds in vain after which a part is left. They grow with the pairs on its average stretch, and with its gap. */
const PATIENCE = { least: 4, most: 20 };

export const leastBytes = (): number => 0;

export const run: NetworkEngine["run"] = async (parts, pacer, budget) => {
  await withJobPool(budget, (pool) => pacer.run(whileItPays(parts.map((part) => new Improver(part, pool)))));
  return undefined;
};

/** A round for each part in turn, so that each gets work by its size. */
export function* whileItPays(improvers: Improver[]): Steps {
  const queue = new Set(improvers);
  let left = MAX_WORK;
  for (const improver of queue) {
    queue.delete(improver);
    const { gap, cost, pairs, best } = improver.part;
    const hardness = (pairs / best.length) * (gap / cost);
    const patience = Math.min(PATIENCE.most, PATIENCE.least * Math.max(1, hardness));
    if (gap === 0 || improver.roundsInVain >= patience || left <= 0) continue;
    left -= (yield* counted(improver.round())).work;
    queue.add(improver);
  }
}
