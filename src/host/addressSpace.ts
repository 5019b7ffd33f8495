// What this process can really get, which may be less than the machine has.
import { procFile } from "./ifPresent.js";

let limit: number | undefined;

/** The bytes that `ulimit -v` allows. `Infinity` without such a limit, and on systems other than Linux. */
export function addressSpaceLimit(): number {
  return (limit ??= Number(/^Max address space +(\d+)/m.exec(procFile("self/limits"))?.[1] ?? Infinity));
}

/** How much of that is not yet taken. Node itself takes most of a gigabyte. */
export function addressSpaceLeft(): number {
  if (addressSpaceLimit() === Infinity) return Infinity;
  const takenKiB = Number(/^VmSize:\s+(\d+)/m.exec(procFile("self/status"))?.[1] ?? 0);
  return Math.max(0, addressSpaceLimit() - 1024 * takenKiB);
}
