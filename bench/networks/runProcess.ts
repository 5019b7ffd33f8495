import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { packageFile } from "../../src/package.js";
import { median } from "../measure.js";

export interface Run {
  ms: number;
  stdout: string;
  stderr: string;
}

/** Whole processes, with the input on standard input. Gives the median time and the last output. */
export function runProcess([program, ...args]: string[], input: string, runs = 1): Run {
  const results = Array.from({ length: runs }, (): Run => {
    const start = performance.now();
    const { status, error, stdout, stderr } = spawnSync(program, args, {
      input,
      encoding: "utf8",
      maxBuffer: 2 ** 30,
    });
    if (status !== 0) throw new Error(`${[program, ...args].join(" ")} failed: ${error?.message ?? stderr}`);
    return { ms: performance.now() - start, stdout, stderr };
  });
  return { ...results[runs - 1], ms: median(results.map(({ ms }) => ms)) };
}

export const uncross = (...args: string[]): string[] => [
  process.execPath,
  packageFile("bin/uncross.js"),
  ...args,
];

export const PRINT_PEAK = pathToFileURL(packageFile("dist/bench/networks/printPeak.js")).href;

/** The peak resident memory of a Node command, in MiB. */
export function peakMebibytes([node, ...args]: string[], input: string): number {
  const { stderr } = runProcess([node, "--import", PRINT_PEAK, ...args], input);
  return Number(stderr.trim().split("\n").at(-1));
}
