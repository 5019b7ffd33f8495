// Seeded planar networks under WEIGHTED: the optimum is that of the release, and the layout is the same on one thread
// and on two.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { generateInstance } from "../../src/core/solvers/generateInstance.js";
import { solve } from "../../src/host/solve.js";
import type { Suite } from "../measure.js";
import { RELEASE, releaseFolder } from "../networks/release.js";

const NETWORKS = 500;
const MAX_SEEDS = 600;
const LIMIT = { model: "WEIGHTED", timeLimitSeconds: 5, threads: 1 } as const;
/** Every so many have a track that is too wide for the subproblem of a stretch. */
const WIDE_EVERY = 25;

export const run: Suite = async ({ report }) => {
  const path = pathToFileURL(join(releaseFolder(RELEASE), "dist/src/index.js")).href;
  const release = (await import(path)) as { solve: typeof solve };
  let [proven, contradictions, otherLayouts, seed] = [0, 0, 0, 0];
  while (proven < NETWORKS && ++seed <= MAX_SEEDS) {
    const multiplicity = seed % WIDE_EVERY === 0 ? 15 : 4 + (seed % 5);
    const instance = generateInstance({
      family: "planar",
      lines: multiplicity + 2 + (seed % 7),
      multiplicity,
      seed,
    });
    // Left to `auto`, most would be proven before the decomposition begins.
    const options = { ...LIMIT, algorithm: seed % 4 === 1 ? "AUTO" : "LAGRANGIAN_DECOMPOSITION" } as const;
    const [now, before] = [await solve(instance, options), await release.solve(instance, LIMIT)];
    if (now.lowerBound > before.cost || before.lowerBound > now.cost) contradictions++;
    if (now.status !== "OPTIMAL" || before.status !== "OPTIMAL") continue;
    proven++;
    const onTwo = await solve(instance, { ...options, threads: 2, timeLimitSeconds: 60 });
    if (!isDeepStrictEqual(onTwo.tracks, now.tracks)) otherLayouts++;
  }
  const detail = `of ${Math.min(seed, MAX_SEEDS)}`;
  report({
    name: `networks that this and ${RELEASE} prove`,
    value: proven,
    unit: "",
    atLeast: NETWORKS,
    detail,
  });
  report({ name: "with a bound above the other's cost", value: contradictions, unit: "", atMost: 0 });
  report({ name: "with another layout on two threads", value: otherLayouts, unit: "", atMost: 0 });
};
