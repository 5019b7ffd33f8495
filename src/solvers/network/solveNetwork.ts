/**
 * Reduces a network to independent parts, gives each a quick arrangement and a quick bound, and closes the gaps
 * that remain by the chosen algorithm.
 */
import { UncrossError } from "../../model/errors.js";
import type { Method } from "../../model/solution.js";
import type { Budget, Solver } from "../search.js";
import { CORE_SEARCH_BYTES_PER_PAIR, coreSearch } from "./clauses/coreSearch.js";
import { eliminate } from "./dynamic/eliminate.js";
import { LocalSearch } from "./heuristic/localSearch.js";
import { PAIR_BOUND_BYTES_PER_PAIR, pairBound } from "./pairBound.js";
import { Part } from "./part.js";
import { reduceNetwork } from "./reduction/reduceNetwork.js";
import { inTurns, Pacer, sideBySide, type Steps } from "./steps.js";
import { pairCount } from "./stretches.js";

export const solveNetwork: Solver = async (problem, search) => {
  const network = reduceNetwork(problem.topology, problem);
  const parts = network.parts.map((graph, index) => new Part(graph, network.first[index]));
  const report = () => {
    const best = parts.map((part) => part.best);
    search.offer(
      parts.reduce((sum, part) => sum + part.cost, network.constant),
      () => network.layoutOf(best),
    );
    search.prove(parts.reduce((sum, part) => sum + part.lowerBound, network.constant));
  };
  report();
  const pacer = new Pacer(search, report);
  function* one(part: Part): Steps {
    part.prove((yield* pairBound(part.graph)).bound);
    const local = new LocalSearch(part);
    yield* local.descend();
    if (problem.algorithm === "HEURISTIC") yield* local.anneal(5);
    else if (part.gap > 0)
      yield* sideBySide(
        coreSearch(part, search.memoryBytes),
        (function* () {
          for (let s = 1; part.gap > 0; s *= 2) yield* local.anneal(s);
        })(),
      );
  }
  await pacer.run(inTurns(parts.map(one)));
  report();
  return problem.algorithm === "HEURISTIC" ? "HEURISTIC" : "BRANCH_AND_BOUND";
};
