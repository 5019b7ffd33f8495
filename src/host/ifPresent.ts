import { readFileSync } from "node:fs";

/** Undefined where it fails: for a file or a process that may have gone, or that only Linux has. */
export function ifPresent<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Empty once its process has gone, and where there is no /proc. */
export const procFile = (path: string): string =>
  ifPresent(() => readFileSync(`/proc/${path}`, "utf8")) ?? "";
