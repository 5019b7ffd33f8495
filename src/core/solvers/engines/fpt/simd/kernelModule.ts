// The sweep's WebAssembly kernel, and the memory that holds its tables.
import type { Host } from "../../../host.js";
import { instantiate, PAGE_BYTES } from "../../../webAssembly.js";

export const MAX_PAGES = 2 ** 16;

/** Only the collector frees a memory, so the last one is used again while it is still there. */
let spare: WeakRef<WebAssembly.Memory> | undefined;

const isShared = ({ buffer }: { buffer: ArrayBufferLike }) =>
  buffer[Symbol.toStringTag] === "SharedArrayBuffer";

/** It is shared only where the host has threads: a page that is not cross-origin isolated may share none. */
export function acquire(pages: number, host: Host): WebAssembly.Memory {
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

export function release(memory: WebAssembly.Memory): void {
  spare = new WeakRef(memory);
}

export const kernelOn = (memory: WebAssembly.Memory) =>
  instantiate(isShared(memory) ? "sharedSweep" : "sweep", memory);

/** On a helper thread: fills blocks of the tables until the thread is ended. */
export function helpSweep(memory: WebAssembly.Memory): void {
  const kernel = kernelOn(memory);
  for (;;) kernel.help();
}
