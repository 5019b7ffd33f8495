// Node 20 hands a function to its optimising compiler after a fraction of a millisecond. On a small map that takes
// more CPU time than all else, and the command ends before it pays. Later versions have a cheap compiler in between.
import { setFlagsFromString } from "node:v8";

/** Bytes of bytecode that a function runs between two looks at it. */
const BUDGET = { usual: 67_584, patient: 1_500_000 };
const SHORT_RUN_MS = 400;

/** Optimises only the hottest functions, until the run turns out to be long. */
export function optimiseLater(): void {
  if (!process.versions.node.startsWith("20.")) return;
  const setBudget = (bytes: number) => setFlagsFromString(`--interrupt-budget=${bytes}`);
  const restore = () => setBudget(BUDGET.usual);
  // Node's own modules load from cached code only under the usual flags. A thread loads many, and the clock a few.
  process.once("worker", restore);
  setTimeout(restore, SHORT_RUN_MS - performance.now()).unref();
  setBudget(BUDGET.patient);
}
