/**
 * Work that can be paused. After each short step it yields a rough count of the operations that the step took.
 * No step looks at the clock, so the work gives the same results in the same order on every run.
 */
export type Steps<Result = void> = Generator<number, Result, undefined>;

/** Runs the steps without a pause, for callers that have no budget. */
export function runToEnd<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Enough for a pause to cost nothing beside it. */
export const WORK_PER_STEP = 20_000;

/** A loop from 0 up to `count` as steps. `visit` returns the work that it did. */
export function* forEachIndex(count: number, visit: (index: number) => number): Steps {
  let work = 0;
  for (let index = 0; index < count; index++) {
    work += 1 + visit(index);
    if (work < WORK_PER_STEP) continue;
    yield work;
    work = 0;
  }
}
