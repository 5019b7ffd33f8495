/**
 * The exact methods are strong in different places: elimination on narrow parts, however much must be paid there,
 * and the core search on wide parts with local conflicts. Neither can be predicted well, so they share the work
 * equally with the annealing that feeds them, and the first proof ends all three.
 */
import { CORE_SEARCH_BYTES_PER_PAIR, coreSearch } from "./clauses/coreSearch.js";
import { eliminate } from "./dynamic/eliminate.js";
import { LocalSearch } from "./heuristic/localSearch.js";
import type { PairBound } from "./pairBound.js";
import type { Part } from "./part.js";
import { atMost, type Steps } from "../steps.js";

/** The work of an elimination that is not worth a second thought. */
const NARROW = 30_000;
const QUICK_CORE_SEARCH = 4_000_000;
/** Lets the annealing of a huge part cool down in time. */
const MAX_WORK_PER_SWEEP = 20_000_000;
/** Finding out that an elimination is too large takes work too, so each try lets the others go first. */
const ELIMINATION_TRIES = [
  { after: 0, work: 1e7 },
  { after: 1e7, work: 1e8 },
  { after: 5e7, work: 1e11 },
];

const coreSearchFits = (part: Part, memoryBytes: number) =>
  CORE_SEARCH_BYTES_PER_PAIR * part.pairs <= memoryBytes;

/** A short try that proves most parts. */
export function* closeGapQuickly(part: Part, pairs: PairBound | undefined, memoryBytes: number): Steps {
  if (pairs && (yield* eliminate(part, pairs, { memoryBytes, work: NARROW }))) return;
  if (coreSearchFits(part, memoryBytes)) yield* atMost(QUICK_CORE_SEARCH, coreSearch(part, memoryBytes));
}

/** If both exact methods run out of memory, the annealing goes on only if `untilStopped` is set. */
export function* closeGap(
  part: Part,
  pairs: PairBound | undefined,
  memoryBytes: number,
  untilStopped: boolean,
): Steps {
  const share = memoryBytes / 2;
  const methods = [annealEverLonger(part)];
  if (coreSearchFits(part, share)) methods.push(coreSearch(part, share));
  if (pairs) methods.push(eliminateWhenAffordable(part, pairs, share));
  const runners = methods.map((steps) => ({ steps, work: 0 }));

  while (part.gap > 0 && runners.length > (untilStopped ? 0 : 1)) {
    const runner = runners.reduce((least, other) => (other.work < least.work ? other : least));
    const step = runner.steps.next();
    if (step.done) runners.splice(runners.indexOf(runner), 1);
    else {
      runner.work += step.value;
      yield step.value;
    }
  }
}

/** Each try may take longer, and has fewer candidates if the best arrangement has improved meanwhile. */
function* eliminateWhenAffordable(part: Part, pairs: PairBound, memoryBytes: number): Steps {
  for (const { after, work } of ELIMINATION_TRIES) {
    yield after;
    if (yield* eliminate(part, pairs, { memoryBytes, work })) return;
  }
}

function* annealEverLonger(part: Part): Steps {
  for (let round = 1; part.gap > 0; round++)
    yield* new LocalSearch(part, round).anneal(round ** 2, round ** 2 * MAX_WORK_PER_SWEEP);
}
