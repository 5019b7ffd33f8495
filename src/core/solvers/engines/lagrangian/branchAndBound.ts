/** The search over the subproblems of stretches. Its root is cooled in stages. */
import type { Steps } from "../../steps.js";
import { polish } from "../localSearch/improve.js";
import type { NetworkPart } from "../../network/networkPart.js";
import { cheapPrice, costGrain } from "../../network/stretches.js";
import type { JobPool } from "../../network/threads/jobPool.js";
import type { Branch, Task } from "./branches.js";
import { LANES } from "./cuttingPlanes/program.js";
import { type Bounder, rounded, searchTree } from "./searchTree.js";

/** The temperature of the search, relative to the price of a cheap link. Colder multipliers are too slow to adapt. */
const WARM = 1 / 60;
/** Stages of cooling below that. Each halves the temperature. */
const MAX_COLD_STAGES = 8;
/** The root is cooled until the rest would gain less than this share of the gap. */
const WORTH_COOLING = 0.1;

const TASKS_PER_JOB = 3 * LANES;
const TRIES = { least: 1, most: 10 };

/** Ends with a proof, or when the open branches outgrow `memoryBytes`. */
export function* branchAndBound(
  part: NetworkPart,
  pool: JobPool,
  multipliers: Float32Array,
  memoryBytes: number,
): Steps {
  if (part.gap === 0) return;
  const root = yield* coolRoot(part, pool, multipliers);
  const bounder: Bounder<Branch> = {
    root,
    bytesPerBranch: root.multipliers.byteLength + root.values.byteLength,
    tries: TRIES,
    halvesPerJob: TASKS_PER_JOB,
    take: (halves, isIdle) => (isIdle || halves.length >= LANES ? halves.splice(0, TASKS_PER_JOB) : []),
    submit: (halves, enough) =>
      pool.submit(part, { kind: "advance", tasks: halves.map(({ branch }) => branch), enough }),
    restart: (parent) => ({ ...parent, temperature: root.temperature, rounds: 0 }),
  };
  yield* searchTree(part, pool, bounder, memoryBytes);
}

/** Bounds the part. Returns the root as it was when warm, with the bound that it had when cold. */
function* coolRoot(part: NetworkPart, pool: JobPool, start: Float32Array): Steps<Branch> {
  const [grain, price] = [costGrain(part.graph), cheapPrice(part.graph)];
  let multipliers = start;
  let warm: Branch | undefined;
  for (let stage = 0; ; stage++) {
    const temperature = (WARM * price) / 2 ** stage;
    let task: Task = { barred: [], multipliers, temperature, bound: 0, rounds: 0 };
    let root: Branch;
    do {
      const ticket = pool.submit(part, { kind: "advance", tasks: [task], enough: part.cost - grain });
      task = root = (yield* pool.collect(ticket))[0];
      part.prove(grain * Math.ceil(root.bound / grain));
    } while (!root.isSettled && part.gap > 0);
    multipliers = root.multipliers;
    warm ??= root;
    if (part.gap > 0) yield* polish(part, rounded(part.graph, root), stage);
    const isCold = stage > 0 && root.promise - root.bound < WORTH_COOLING * (part.cost - root.bound);
    if (part.gap === 0 || isCold || stage === MAX_COLD_STAGES) return { ...warm, bound: root.bound };
  }
}
