// Runs a user's program, and ends it with all that it has started. Its CPU time and memory come from Linux's /proc;
// elsewhere they stay unknown.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { ifPresent, procFile } from "../host/ifPresent.js";
import type { Measures } from "../store/results.js";

const SAMPLE_MS = 10;
/** Linux reports CPU time in hundredths of a second. */
const TICK_MS = 10;
const MAX_OUTPUT_BYTES = 2 ** 28;

function withDescendants(pid: number): number[] {
  const threads = ifPresent(() => readdirSync(`/proc/${pid}/task`)) ?? [];
  const children = threads.flatMap(
    (thread) => procFile(`${pid}/task/${thread}/children`).match(/\d+/g) ?? [],
  );
  return [pid, ...children.flatMap((child) => withDescendants(Number(child)))];
}

const peakBytesOf = (pid: number) =>
  1024 * Number(/VmHWM:\s*(\d+)/.exec(procFile(`${pid}/status`))?.[1] ?? 0);

/** The sum of each living process's own peak. */
export const peakBytesWithChildren = (pid: number): number =>
  withDescendants(pid).reduce((sum, member) => sum + peakBytesOf(member), 0);

/** Of all children that have ended, with those that they have waited for: `cutime` and `cstime` in proc(5). */
function childrenCpuMs(): number {
  const fields = procFile("self/stat").split(") ").at(-1)?.split(" ") ?? [];
  return (Number(fields[13]) + Number(fields[14])) * TICK_MS;
}

interface ProgramOutcome extends Measures {
  solveMs: number;
  output: string;
  failure?: { code: "TIME_LIMIT" | "SOLVER_FAILED"; message: string };
}

/** It throws only if the program cannot be started. No other child of this process may end meanwhile. */
export async function runProgram(
  [program, ...args]: string[],
  { input, seconds, env }: { input: string; seconds: number; env: Record<string, string> },
): Promise<ProgramOutcome> {
  const [cpuBefore, began] = [childrenCpuMs(), performance.now()];
  // In a group of its own, so that one signal reaches all of it.
  const child = spawn(program, args, {
    detached: true,
    stdio: ["pipe", "pipe", "inherit"],
    env: { ...process.env, ...env },
  });
  await once(child, "spawn").catch((cause: unknown) => {
    throw new Error(`cannot start ${program}: ${(cause as Error).message}`, { cause });
  });
  const pid = Number(child.pid);
  let failure: ProgramOutcome["failure"];
  let solveMs: number | undefined;
  const kill = () => {
    // Those that have left the group are still its descendants, while it lives.
    for (const target of [...(solveMs === undefined ? withDescendants(pid) : []), -pid])
      ifPresent(() => process.kill(target, "SIGKILL"));
  };
  const stop = (code: "TIME_LIMIT" | "SOLVER_FAILED", message: string) => {
    if (solveMs === undefined) failure ??= { code, message };
    kill();
    child.stdout.destroy();
  };

  const chunks: Buffer[] = [];
  let [outputBytes, peakMemoryBytes] = [0, 0];
  const watch = setInterval(() => {
    peakMemoryBytes = Math.max(peakMemoryBytes, peakBytesWithChildren(pid));
    if (performance.now() - began > seconds * 1000) stop("TIME_LIMIT", `it had not ended after ${seconds} s`);
  }, SAMPLE_MS);
  process.on("exit", kill);
  child.on("exit", () => {
    solveMs = performance.now() - began;
    kill();
  });
  child.stdout.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    if ((outputBytes += chunk.length) > MAX_OUTPUT_BYTES) stop("SOLVER_FAILED", "it printed too much");
  });
  // It need not read its input.
  child.stdin.on("error", () => undefined).end(input);

  const [status, signal] = (await once(child, "close")) as [number | null, string | null];
  clearInterval(watch);
  process.off("exit", kill);
  if (status !== 0)
    failure ??= { code: "SOLVER_FAILED", message: `it ended with ${signal ?? `status ${status}`}` };
  const cpuMs = childrenCpuMs() - cpuBefore;
  return {
    failure,
    output: failure ? "" : Buffer.concat(chunks).toString(),
    solveMs: solveMs ?? 0,
    cpuMs: Number.isNaN(cpuMs) ? undefined : cpuMs,
    peakMemoryBytes: peakMemoryBytes > 0 ? peakMemoryBytes : undefined,
  };
}
