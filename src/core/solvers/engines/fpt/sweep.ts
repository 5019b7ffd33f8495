// Runs a schedule: fills the tables step by step, keeps checkpoints, and traces the legs from the last.
import type { Search } from "../../search.js";
import type { Sides } from "../../corridor/sides.js";
import { checkpointMoves, type Schedule } from "./schedule.js";
import { nextStep } from "./frontier.js";
import type { Table, TableStore } from "./tables.js";
import { traceLeg } from "./legs.js";

const MS_BETWEEN_PAUSES = 5;
/** In the time estimate, the prediction weighs as much as this share of the sweep, measured. */
const PREDICTION_WEIGHT = 0.02;

interface Findings {
  /** The pins, and the sides traced so far. */
  known: Int8Array;
  bound: number;
}

/** Yields the entries filled since it last did, wherever it can pause. */
function* work(schedule: Schedule, store: TableStore, findings: Findings): Generator<number> {
  const { survey, starts, kernel, workCells, slots } = schedule;
  const { course } = survey;
  const legs = starts.length - 1;
  const checkpoints = new Map<number, Table>();
  const stackEnd = [workCells];
  for (const { from, to, slot } of checkpointMoves(legs, slots)) {
    let table = checkpoints.get(from) ?? store.firstTable();
    while (table.frontier.ended < starts[to]) {
      const step = nextStep(course, table.frontier);
      const { ended, size } = step.after;
      const inTurn = ended % 2 === 0 ? 0 : workCells - kernel.cellsFor(size);
      const at = ended === starts[to] && slot !== undefined ? stackEnd[slot] : inTurn;
      table = yield* store.fill(step, table, at);
      findings.bound = Math.max(findings.bound, table.minimum);
    }
    if (slot !== undefined) {
      checkpoints.set(to, table);
      stackEnd[slot + 1] = table.at + kernel.cellsFor(table.frontier.size);
      continue;
    }
    const costAt = (index: number) => store.read(table, index);
    const cost = traceLeg(course, table.frontier, costAt, starts[to + 1], findings.known);
    // Only the last leg is traced with no side fixed, which makes its cost the optimum.
    if (to === legs - 1) findings.bound = cost;
    checkpoints.delete(to);
    if (to > 0) yield 0;
  }
}

/** Proves the bound, and resolves to it and the sides that were traced, or to undefined if it was stopped. */
export async function sweep(
  schedule: Schedule,
  search: Search<Sides>,
): Promise<{ sides: Sides; bound: number } | undefined> {
  const findings = { known: schedule.survey.course.pins.slice(), bound: 0 };
  const store = schedule.kernel.open(schedule.cells);
  const began = search.host.now();
  let [paused, done] = [began, 0];
  try {
    for (const entries of work(schedule, store, findings)) {
      done += entries;
      const now = search.host.now();
      if (now - paused < MS_BETWEEN_PAUSES) continue;
      const fraction = Math.min(1, done / schedule.entries);
      const expectedMs =
        (now - began + PREDICTION_WEIGHT * schedule.predictedMs) / (fraction + PREDICTION_WEIGHT);
      search.prove(findings.bound);
      search.advance(fraction, (1 - fraction) * expectedMs);
      if (await search.shouldStop()) return undefined;
      paused = search.host.now();
    }
  } finally {
    await store.close();
  }
  search.prove(findings.bound);
  search.advance(1, 0);
  return { sides: Uint8Array.from(findings.known), bound: findings.bound };
}
