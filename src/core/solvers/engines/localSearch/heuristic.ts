/** Local search for as long as it pays. `auto` begins with the very same steps, so it is never behind. */
import type { Steps } from "../../steps.js";
import { withJobPool } from "../../network/threads/jobPool.js";
import { counted } from "../../network/threads/jobs.js";
import type { NetworkEngine } from "../engine.js";
import { Improver } from "./improve.js";

/** Some seconds. */
const MAX_WORK = 300_000_000;
/** A part is left after a round in vain for each pair of lines on its average stretch, within these limits. */
const [LEAST_PATIENCE, MOST_PATIENCE] = [4, 20];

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
    const { gap, pairs, best } = improver.part;
    const patience = Math.min(MOST_PATIENCE, Math.max(LEAST_PATIENCE, pairs / best.length));
    if (gap === 0 || improver.roundsInVain >= patience || left <= 0) continue;
    left -= (yield* counted(improver.round())).work;
    queue.add(improver);
  }
}
