/** The search over the linear program. */
import type { NetworkPart } from "../../../network/networkPart.js";
import { cheapPrice, costGrain } from "../../../network/stretches.js";
import type { JobPool } from "../../../network/threads/jobPool.js";
import type { Steps } from "../../../steps.js";
import { polish } from "../../localSearch/improve.js";
import { type Bounder, rounded, searchTree } from "../searchTree.js";
import { LANES } from "./program.js";
import type { Branch } from "./relaxation.js";

/** Two fill the lanes of a job. */
const TRIES = { least: 2, most: 4 };
/** The first rounds only gather rows, so the iterations grow to their full number. */
const ROOT_ITERATIONS = { first: 25, most: 100 };
const ROOT = { leastRounds: 3, mostRounds: 3, stride: 4 };
const SPLIT = { iterations: 80, leastRounds: 2, mostRounds: 6, stride: 12 };
/** The root is done when a job closes less than this share of the gap, and of a cheap link's price. */
const SETTLED_IN_GAP = 0.015;
const SETTLED = 0.25;

/** Raises the bound of a part as far as pays without branching. No odd cycle passes the links of `cuts`. */
export function* solveRoot(part: NetworkPart, pool: JobPool, cuts: number[], start?: Branch): Steps<Branch> {
  const grain = costGrain(part.graph);
  const worthwhile = SETTLED * cheapPrice(part.graph);
  for (let parent = start, jobs = 1; ; jobs++) {
    const iterations = Math.min(start ? Infinity : jobs * ROOT_ITERATIONS.first, ROOT_ITERATIONS.most);
    const job = { cuts, parent, bars: [[]], enough: part.cost - grain, iterations, ...ROOT };
    const [root] = yield* pool.collect(pool.submit(part, { kind: "tighten", ...job }));
    part.prove(grain * Math.ceil(root.bound / grain));
    const isSettled =
      parent !== undefined &&
      iterations === ROOT_ITERATIONS.most &&
      !(root.bound - parent.bound > Math.min(worthwhile, SETTLED_IN_GAP * (part.cost - root.bound)));
    if (part.gap > 0 && isSettled) yield* polish(part, rounded(part.graph, root), 0);
    if (isSettled || part.gap === 0) return root;
    parent = root;
  }
}

/** Ends with a proof, or when the open branches outgrow `memoryBytes`. */
export function* branchAndCut(part: NetworkPart, pool: JobPool, memoryBytes: number, start?: Branch): Steps {
  if (part.gap === 0) return;
  const root = yield* solveRoot(part, pool, [], start);
  const bounder: Bounder<Branch> = {
    root,
    bytesPerBranch: root.rows.byteLength + root.multipliers.byteLength + 1.5 * root.values.byteLength,
    tries: TRIES,
    halvesPerJob: 1,
    // The lanes share the rows of one parent.
    take: (halves) =>
      halves.splice(0, halves.slice(0, LANES).filter(({ split }) => split === halves[0].split).length),
    submit(halves, enough) {
      const { parent } = halves[0].split;
      const bars = halves.map(({ branch }) => branch.barred.slice(parent.barred.length));
      return pool.submit(part, { kind: "tighten", cuts: [], parent, bars, enough, ...SPLIT });
    },
    restart: (parent) => parent,
  };
  yield* searchTree(part, pool, bounder, memoryBytes);
}
