// Whether the time limit, signals and `ulimit -v` hold on the largest inputs.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { FITTING_SHARE } from "../../src/core/solvers/effort.js";
import { writeInstance } from "../../src/formats/writeInstance.js";
import type { Solution } from "../../src/core/model/solution.js";
import { packageFile } from "../../src/package.js";
import { INPUTS, type Variant } from "../limits/inputs.js";
import type { Outcome } from "../limits/solveOnce.js";
import type { BenchContext, Suite } from "../measure.js";

type Report = BenchContext["report"];

const LIMIT_SECONDS = 5;
/** The estimate past which an input is refused at that limit. */
const ADMITTED_MS = 1000 * LIMIT_SECONDS * FITTING_SHARE;
const UNCROSS = [process.execPath, packageFile("bin/uncross.js")];

const RUNS: [name: string, variant?: Variant][] = [
  ...Object.keys(INPUTS).map((name): [string] => [name]),
  ["long-band", { algorithm: "exact" }],
  ["long-band", { algorithm: "heuristic" }],
  ["long-band", { model: "weighted" }],
  ["long-band", { wish: true }],
  ["city-grid", { model: "periphery" }],
  ["city-grid", { keep: true }],
];

function solveOnce(name: string, scale: number, variant: Variant): Outcome {
  const script = packageFile("dist/bench/limits/solveOnce.js");
  const args = [script, name, String(scale), JSON.stringify(variant), String(LIMIT_SECONDS)];
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${name} failed: ${stderr}`);
  return JSON.parse(stdout) as Outcome;
}

/** Each input at its full size and, if that is refused, at about the largest size that is not. */
function timeLimits(report: Report): void {
  for (const [name, variant = {}] of RUNS) {
    for (let scale = 1; ;) {
      const { verdict, isRefused, ms, estimateMs, longestPauseMs, mebibytes } = solveOnce(
        name,
        scale,
        variant,
      );
      const size = scale < 1 ? ` at ${Math.round(100 * scale)}%` : "";
      report({
        name: `${[name, ...Object.entries(variant).map((entry) => entry.join(" "))].join(", ")}${size}, ${isRefused ? "refused" : "solved"} in`,
        value: ms / 1000,
        unit: "s",
        atMost: isRefused ? 1 : LIMIT_SECONDS + 1,
        detail: isRefused
          ? verdict
          : `${verdict}; longest pause ${Math.round(longestPauseMs)} ms; ${Math.round(mebibytes)} MiB`,
      });
      if (!isRefused) break;
      scale *= estimateMs > ADMITTED_MS ? (0.98 * ADMITTED_MS) / estimateMs : 0.9;
    }
  }
}

async function sigterm(report: Report): Promise<void> {
  const input = writeInstance(INPUTS["long-band"](0.35));
  const child = spawn(UNCROSS[0], [UNCROSS[1], "solve", "-", "-t", "none", "-f", "json"], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  child.stdin.end(input);
  await setTimeout(4000);
  const sentAt = performance.now();
  child.kill("SIGTERM");
  const [output] = await Promise.all([text(child.stdout), once(child, "close")]);
  const value = (performance.now() - sentAt) / 1000;
  const { stoppedBy, tracks } = JSON.parse(output) as Solution;
  const name = `a corridor of ${Math.round(input.length / 1e6)} MB, from SIGTERM to the end of its result`;
  report({ name, value, unit: "s", atMost: 5, detail: `${stoppedBy ?? "proven"}, ${tracks.length} tracks` });
}

function underUlimit(report: Report, name: string, file: string, input = ""): void {
  const startedAt = performance.now();
  const command = ["-c", 'ulimit -v 2000000; exec "$@"', "sh", ...UNCROSS, "solve", file, "-f", "json"];
  const { stdout, stderr, status } = spawnSync("sh", command, {
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 29,
  });
  const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
  const isProven = status === 0 && stdout.startsWith('{"status":"OPTIMAL"');
  const detail = `${seconds} s ${stderr.trim().slice(0, 200)}`.trim();
  report({
    name: `${name} under ulimit -v 2000000`,
    value: Number(isProven),
    unit: "proven",
    atLeast: 1,
    detail,
  });
}

export const run: Suite = async ({ cases, report }) => {
  timeLimits(report);
  await sigterm(report);
  if (process.platform !== "linux") return;
  underUlimit(report, "two lines on 2,000,000 stations", "-", writeInstance(INPUTS["two-lines"](1)));
  if (cases) underUlimit(report, "band-28", join(cases, "corridors/band-28.json"));
};
