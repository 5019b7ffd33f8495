import { existsSync, readFileSync } from "node:fs";

const STATUS_FILE = "/proc/self/status";

/** This process's peak resident memory. On Linux, `maxRSS` will not do: a child starts with its parent's. */
export function ownPeakMebibytes(): number {
  if (!existsSync(STATUS_FILE)) return process.resourceUsage().maxRSS / 1024;
  return Number(/^VmHWM:\s*(\d+) kB/m.exec(readFileSync(STATUS_FILE, "utf8"))?.[1]) / 1024;
}
