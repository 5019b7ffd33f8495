/**
 * The sweep's step in WebAssembly SIMD, on several threads. Without pins, flipping every side turns index i into size
 * - 1 - i and keeps the cost, so only the first half of a table is stored.
 *
 * A cell is one byte: the cost above a running minimum. Let m(t) be the least cost in table t, which rises by at most
 * k − 1 a step. A step adds its costs with saturation at 255, and then subtracts the least cell of its input.
 *
 * 1. Nothing wraps: additions saturate, and no cell is below the one that is subtracted.
 * 2. The bound is always true, since saturation only lowers a cost.
 * 3. Up to k = 22 it is exact. A cell saturates only at m(t − 2) + 255, which is at least 255 − 2(k − 1) above m(t).
 *    Going on from the best state instead, with the same later choices, changes only crossings between two open
 *    lines: at most (k − 1)(k − 2)/2. That is less, so no best path runs through a saturated cell.
 * 4. Beyond that it is checked. If the traced sides cost more than the bound, the sweep runs again on wide cells.
 */
import type { Host } from "../../../host.js";
import { instantiate, PAGE_BYTES } from "../../../webAssembly.js";
import { type ByOption, START } from "../frontier.js";
import type { Kernel, TableStore } from "../scalarKernel.js";

/** One step's cost must fit 7 bits. */
export const MAX_SIMD_MULTIPLICITY = 127;
/** As in assembly/stepPlan.ts. Stored past the middle, so that every tile can be read from one side of it. */
const MAX_TILE = 2048;
/** Room for the step's plan, before the tables. */
const PLAN_BYTES = 2 * PAGE_BYTES;
const MAX_PAGES = 2 ** 16;
const MAX_CELLS = (MAX_PAGES - 1) * PAGE_BYTES - PLAN_BYTES;
/** On two threads. The method is chosen by it, so it must not change with their number: the layout would. */
const MS_PER_CELL = 1.25e-7;

const packed = (costs: ByOption): number => costs[0] + (costs[1] << 8) + (costs[2] << 16) + (costs[3] << 24);

function openStore(
  cellCount: number,
  host: Host,
  threads: number,
  storedOf: (entries: number) => number,
): TableStore {
  const memory = acquire(Math.ceil((PLAN_BYTES + cellCount + 1) / PAGE_BYTES), host);
  const kernel = kernelOn(memory);
  const cells = new Uint8Array(memory.buffer, PLAN_BYTES);
  // A sweep that was stopped may have left tasks behind.
  kernel.dropTasks();
  const helpers = Array.from({ length: threads - 1 }).flatMap(() => host.threads?.start("sweep") ?? []);
  // No step waits for a helper to start: it joins in when it is ready.
  for (const helper of helpers) helper.post(memory);
  return {
    firstTable() {
      cells[0] = 0;
      return { frontier: START, at: 0, offset: 0, minimum: 0 };
    },
    read: ({ frontier: { size }, at, offset }, index) =>
      offset + cells[at + (index < storedOf(size) ? index : size - 1 - index)],
    *fill({ digits, endingStride, base, after }, before, at) {
      const { size } = before.frontier;
      digits.forEach(({ radix, stride, slope }, digit) =>
        kernel.setDigit(digit, radix, stride, packed(slope)),
      );
      kernel.setSource(PLAN_BYTES + before.at, size, storedOf(size), before.minimum - before.offset);
      const tasks = kernel.startStep(
        digits.length,
        endingStride,
        packed(base),
        PLAN_BYTES + at,
        storedOf(after.size),
      );
      for (let left = tasks; left > 0;) {
        const unfinished = kernel.advanceStep();
        yield ((left - unfinished) / tasks) * after.size;
        // Helpers send nothing, but this throws if one has failed, whose task would never be finished.
        if (unfinished === left) for (const helper of helpers) helper.receive();
        left = unfinished;
      }
      return { frontier: after, at, offset: before.minimum, minimum: before.minimum + kernel.leastCell() };
    },
    async close() {
      await Promise.all(helpers.map((helper) => helper.end()));
      spare = new WeakRef(memory);
    },
  };
}

export function simdKernel(isSymmetric: boolean, threads: number, host: Host): Kernel {
  const storedOf = (entries: number) =>
    isSymmetric ? Math.min(entries, Math.ceil(entries / 2) + MAX_TILE) : entries;
  return {
    // The last tile is written whole, and a tiny table as one vector.
    cellsFor: (entries) => 64 * Math.ceil((Math.min(entries, storedOf(entries) + MAX_TILE) + 16) / 64),
    bytesFor: (cells) => PLAN_BYTES + cells,
    maxCells: MAX_CELLS,
    msFor: (entries) => entries * MS_PER_CELL * (isSymmetric ? 0.5 : 1),
    open: (cells) => openStore(cells, host, threads, storedOf),
  };
}

/** Only the collector frees a memory, so the last one is used again while it is still there. */
let spare: WeakRef<WebAssembly.Memory> | undefined;

const isShared = ({ buffer }: { buffer: ArrayBufferLike }) =>
  buffer[Symbol.toStringTag] === "SharedArrayBuffer";

/** It is shared only where the host has threads: a page that is not cross-origin isolated may share none. */
function acquire(pages: number, host: Host): WebAssembly.Memory {
  const shared = host.threads !== undefined;
  // Room to grow is reserved at once, so where address space is short a memory gets none.
  const canGrow = host.addressBytes() === Infinity;
  const last = spare?.deref();
  const memory =
    last && isShared(last) === shared && (canGrow || last.buffer.byteLength >= pages * PAGE_BYTES)
      ? last
      : new WebAssembly.Memory({ initial: pages, maximum: canGrow ? MAX_PAGES : pages, shared });
  spare = undefined;
  const missing = pages - memory.buffer.byteLength / PAGE_BYTES;
  if (missing > 0) memory.grow(missing);
  return memory;
}

const kernelOn = (memory: WebAssembly.Memory) =>
  instantiate(isShared(memory) ? "sharedSweep" : "sweep", memory);

/** On a helper thread: fills blocks of the tables until the thread is ended. */
export function helpSweep(memory: WebAssembly.Memory): void {
  const kernel = kernelOn(memory);
  for (;;) kernel.help();
}
