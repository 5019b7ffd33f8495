import type { Search } from "../search.js";
import { Incumbent } from "./incumbent.js";
import type { Spins, SpinSystem } from "./spinSystem.js";
import { runSteps } from "./steps.js";

export interface AnnealOptions {
  start?: Spins;
  sweeps: number;
  seed: number;
}

/** A quick local search in O(sweeps · couplings). Offers each improvement, and resolves to its best spins. */
export async function anneal(
  system: SpinSystem,
  search: Search<Spins>,
  options: AnnealOptions,
): Promise<Spins> {
  const incumbent = new Incumbent(system, search, options);
  await runSteps(incumbent.anneal(options.sweeps), search);
  return incumbent.spins;
}
