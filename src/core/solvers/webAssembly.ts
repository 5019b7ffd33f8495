// The SIMD kernels. The build compiles each folder named assembly/ and writes the bytes into a module, so that
// they load wherever JavaScript does, with no file to find.
import { type KernelExports, KERNELS } from "./generated/kernels.js";

export type KernelName = keyof typeof KERNELS;

const modules: Partial<Record<KernelName, WebAssembly.Module>> = {};

function compile(name: KernelName): WebAssembly.Module {
  return new WebAssembly.Module(Uint8Array.from(atob(KERNELS[name]), (letter) => letter.charCodeAt(0)));
}

function abort(): never {
  throw new Error("A problem is too large for its kernel");
}

/** The exports of a kernel that works in this memory, or in one of its own. */
export function instantiate<Name extends KernelName>(name: Name, memory?: WebAssembly.Memory) {
  const { exports } = new WebAssembly.Instance((modules[name] ??= compile(name)), {
    env: { ...(memory && { memory }), abort },
  });
  return exports as KernelExports[Name];
}

export const PAGE_BYTES = 2 ** 16;

let canRun: boolean | undefined;

/** False without WebAssembly or its SIMD, or where the system grants no address space for a memory. */
export function kernelsCanRun(): boolean {
  if (canRun !== undefined) return canRun;
  try {
    instantiate("triangles", new WebAssembly.Memory({ initial: 1, maximum: 1 }));
    return (canRun = true);
  } catch {
    return (canRun = false);
  }
}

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
