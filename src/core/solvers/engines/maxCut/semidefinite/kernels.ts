import { instantiate, type KernelName, PAGE_BYTES } from "../../../webAssembly.js";

/** A kernel with a memory of fixed size, which is handed out as typed arrays. */
export class Arena<Name extends KernelName> {
  readonly kernel;
  private readonly buffer: ArrayBuffer;
  private used = 0;

  constructor(name: Name, bytes: number) {
    // One page more, for what alignment wastes.
    const pages = Math.ceil(bytes / PAGE_BYTES) + 1;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.kernel = instantiate(name, memory);
    this.buffer = memory.buffer as ArrayBuffer;
  }

  take<View extends ArrayBufferView>(
    Kind: new (buffer: ArrayBuffer, offset: number, length: number) => View,
    length: number,
  ): View {
    const view = new Kind(this.buffer, this.used, length);
    this.used += Math.ceil(view.byteLength / 64) * 64;
    return view;
  }

  /** Hands the memory out anew, as it is. */
  reset(): void {
    this.used = 0;
  }
}

/** How a kernel knows arrays of its arena. */
export const pointersTo = <Views extends ArrayBufferView[]>(...views: Views) =>
  views.map(({ byteOffset }) => byteOffset) as { [At in keyof Views]: number };
