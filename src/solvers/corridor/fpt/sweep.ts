// One sweep of a corridor with one kernel: where its tables lie, what it will cost, and the run itself.
import type { Search } from "../../search.js";
import type { Sides } from "../sides.js";
import { checkpointMoves } from "./checkpoints.js";
import { nextStep } from "./frontier.js";
import type { Legs } from "./legs.js";
import type { Survey } from "./survey.js";
import type { Kernel, Table, TableStore } from "./tables.js";
import { traceLeg } from "./traceLeg.js";

/** Checkpoints stop at this many, or at this much memory if that is more. */
const MAX_SLOTS = 16;
const SMALL_BYTES = 32 * 2 ** 20;
const MS_PER_PAIR = 1e-4;
const MS_PER_STEP = 2e-3;
const MS_BETWEEN_PAUSES = 5;

export class Sweep {
  readonly bytes: number;
  readonly predictedMs: number;
  /** The tables in use lie at the two ends of the work area in turn; the slots for checkpoints follow it. */
  private readonly workCells: number = 0;
  private readonly slotCells: number = 0;
  private readonly slots: number;
  /** Entries to fill, with those filled again from checkpoints. */
  private readonly entries: number = 0;

  constructor(
    private readonly survey: Survey,
    private readonly legs: Legs,
    private readonly kernel: Kernel,
    memoryBytes: number,
  ) {
    const { sizes } = survey;
    const { starts, traceBytes } = legs;
    const entriesBefore = [0];
    for (let leg = 1; leg < starts.length - 1; leg++) {
      let entries = entriesBefore[leg - 1];
      for (let step = starts[leg - 1]; step < starts[leg]; step++) {
        entries += sizes[step + 1];
        const cells = kernel.cellsFor(sizes[step]) + kernel.cellsFor(sizes[step + 1]);
        this.workCells = Math.max(this.workCells, cells);
      }
      entriesBefore.push(entries);
      if (leg < starts.length - 2)
        this.slotCells = Math.max(this.slotCells, kernel.cellsFor(sizes[starts[leg]]));
    }

    const leanest = kernel.bytesFor(this.workCells) + traceBytes;
    const slotBytes = kernel.bytesFor(this.slotCells) - kernel.bytesFor(0);
    const affordable = Math.min(
      Math.max(MAX_SLOTS, SMALL_BYTES / slotBytes),
      (memoryBytes - leanest) / slotBytes,
      (kernel.maxCells - this.workCells) / this.slotCells,
    );
    this.slots = slotBytes > 0 ? Math.max(0, Math.min(starts.length - 3, Math.floor(affordable))) : 0;
    const addressable = this.workCells <= kernel.maxCells;
    this.bytes = addressable || leanest > memoryBytes ? leanest + this.slots * slotBytes : Infinity;

    let steps = sizes.length - 1;
    for (const { from, to } of checkpointMoves(starts.length - 1, this.slots)) {
      this.entries += entriesBefore[to] - entriesBefore[from];
      steps += starts[to] - starts[from];
    }
    const msPerStep = MS_PER_STEP + (MS_PER_PAIR * survey.pairs) / sizes.length;
    this.predictedMs = kernel.msFor(this.entries) + steps * msPerStep;
  }

  /** Proves the bound, and resolves to the sides that it traced, or to undefined if it was stopped. */
  async run(search: Search<Sides>): Promise<{ sides: Sides; bound: number } | undefined> {
    const known = this.survey.course.pins.slice();
    const store = this.kernel.open(this.workCells + this.slots * this.slotCells);
    const began = performance.now();
    let [paused, done] = [began, 0];
    const bound = { value: 0 };
    try {
      for (const entries of this.work(store, known, bound)) {
        done += entries;
        const now = performance.now();
        if (now - paused < MS_BETWEEN_PAUSES) continue;
        const fraction = Math.min(1, done / Math.max(1, this.entries));
        // The prediction gives way to the measured pace as the sweep goes on.
        const expectedMs = (now - began + 0.02 * this.predictedMs) / (fraction + 0.02);
        search.prove(bound.value);
        search.advance(fraction, (1 - fraction) * expectedMs);
        if (await search.shouldStop()) return undefined;
        paused = performance.now();
      }
    } finally {
      await store.close();
    }
    search.prove(bound.value);
    search.advance(1, 0);
    return { sides: Uint8Array.from(known), bound: bound.value };
  }

  private *work(store: TableStore, known: Int8Array, bound: { value: number }): Generator<number> {
    const { course } = this.survey;
    const { starts } = this.legs;
    const kept = new Map<number, Table>();
    for (const { from, to, slot } of checkpointMoves(starts.length - 1, this.slots)) {
      let table = kept.get(from) ?? store.firstTable();
      while (table.frontier.ended < starts[to]) {
        const step = nextStep(course, table.frontier);
        const { ended, size } = step.after;
        const inTurn = ended % 2 === 0 ? 0 : this.workCells - this.kernel.cellsFor(size);
        const at =
          ended === starts[to] && slot !== undefined ? this.workCells + slot * this.slotCells : inTurn;
        table = yield* store.fill(step, table, at);
        bound.value = Math.max(bound.value, table.minimum);
      }
      if (slot !== undefined) {
        kept.set(to, table);
        continue;
      }
      const cost = traceLeg(
        course,
        table.frontier,
        (index) => store.read(table, index),
        starts[to + 1],
        known,
      );
      // Only the last leg is traced with no side fixed, which makes its cost the optimum.
      if (to === starts.length - 2) bound.value = cost;
      kept.delete(to);
      yield 0;
    }
  }
}
