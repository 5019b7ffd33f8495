// Node 20 hands a function to its optimising compiler after a fraction of a millisecond. On a small map that takes
// more CPU time than all else, and the command ends before it pays. Later versions have a cheap compiler in between.
// Node's own modules load from cached code only under the usual flags, so the clock's is loaded beforehand.
import "node:perf_hooks";
import { setFlagsFromString } from "node:v8";

/** Bytes of bytecode that a function runs between two looks at it. */
const BUDGET = { usual: 67_584, patient: 600_000 };

function setBudget(bytes: number): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString(`--interrupt-budget=${bytes}`);
}

export const optimiseAsUsual = (): void => setBudget(BUDGET.usual);

/** Optimises only the hottest functions, until a thread shows that the run is a long one. */
export function optimiseLater(): void {
  setBudget(BUDGET.patient);
  process.once("worker", optimiseAsUsual);
}

/**
 * Drawing runs many functions for a short while each, so optimising them all costs as much as it does itself. It also
 * keeps many points, so V8 would make all later ones among the long-lived, where they die slowly.
 */
export function prepareToDraw(): void {
  setBudget(BUDGET.patient);
  setFlagsFromString("--no-allocation-site-pretenuring");
}
