// The known cities against the release, and LOOM or an unreduced integer program; and ten copies against one.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { networkFromGeoJson } from "../../src/core/json/lineGraphReader.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import type { Network } from "../../src/core/model/instance.js";
import type { Solution } from "../../src/core/model/solution.js";
import { packageFile } from "../../src/package.js";
import { solve } from "../../src/host/solve.js";
import { type BenchContext, medianMs, type Suite } from "../measure.js";
import { cleanCopies } from "../networks/copies.js";
import { RELEASE, released } from "../networks/release.js";
import { peakMebibytes, type Run, runProcess, uncross } from "../networks/runProcess.js";

type Report = BenchContext["report"];

const RUNS = 7;
const SOLVE = uncross("solve", "-", "--format", "geojson");

const readCity = (cases: string, file: string) =>
  networkFromGeoJson(JSON.parse(readFileSync(join(cases, "networks", file), "utf8")));
const asText = (network: Network) => JSON.stringify(toLineGraph(network));
const against = (a: number, b: number, unit = "ms") =>
  `${a.toFixed(0)} ${unit} against ${b.toFixed(0)} ${unit}`;

/** Every program's line graph is counted by our counter. */
async function costOf({ stdout }: Run): Promise<number | null> {
  return (await solve(networkFromGeoJson(JSON.parse(stdout)), { timeLimitSeconds: 0 })).inputCost;
}

async function cities(cases: string, loom: string | undefined, report: Report): Promise<void> {
  const known = JSON.parse(readFileSync(join(cases, "networks.json"), "utf8")) as Record<
    string,
    { weighted: number }
  >;
  const name = loom ? "LOOM's integer program" : "the unreduced integer program";
  const transitmap = loom && join(dirname(loom), "transitmap");
  const canDraw = transitmap !== undefined && existsSync(transitmap);
  const total = { ours: 0, before: 0, baseline: 0, loomDefault: 0, agreeing: 0, drawn: 0 };
  for (const [file, { weighted }] of Object.entries(known)) {
    const input = asText(cleanCopies(readCity(cases, file), 1));
    const ours = runProcess(SOLVE, input, RUNS);
    const baseline = runProcess(
      loom
        ? [loom, "-m", "ilp", "--ilp-solver", "cbc"]
        : [process.execPath, packageFile("dist/bench/networks/runUnreduced.js")],
      input,
    );
    const cost = await costOf(ours);
    const baselineCost = loom ? await costOf(baseline) : (JSON.parse(baseline.stdout) as Solution).cost;
    total.ours += ours.ms;
    total.before += runProcess(released(...SOLVE.slice(2)), input, RUNS).ms;
    total.baseline += baseline.ms;
    if (cost === weighted && baselineCost === weighted) total.agreeing++;
    let detail = `cost ${String(cost)}; ${name}: ${String(baselineCost)} in ${baseline.ms.toFixed(0)} ms`;
    if (loom) {
      const quick = runProcess([loom], input, RUNS);
      total.loomDefault += quick.ms;
      detail += `; LOOM's default: ${String(await costOf(quick))} in ${quick.ms.toFixed(0)} ms`;
      if (canDraw && runProcess([transitmap], ours.stdout).stdout.includes("<polyline")) total.drawn++;
    }
    report({ name: file, value: Math.round(ours.ms), unit: "ms", detail });
  }

  const all = Object.keys(known).length;
  const { ours, before, baseline, loomDefault } = total;
  report({
    name: `time lost against ${RELEASE}, which starts from cached bytecode`,
    value: ours - before,
    unit: "ms",
    atMost: Math.round(Math.max(150, before / 10)),
    detail: against(ours, before),
  });
  report({ name: `at the optimum, as is ${name}`, value: total.agreeing, unit: "cities", atLeast: all });
  report({
    name: `speed against ${name}`,
    value: baseline / ours,
    unit: "×",
    atLeast: 10,
    detail: against(ours, baseline),
  });
  if (!loom) return;
  report({
    name: "time against LOOM's default",
    value: ours / loomDefault,
    unit: "×",
    atMost: 2.5,
    detail: against(ours, loomDefault),
  });
  const floor = all * runProcess([process.execPath, "-e", "0"], "", RUNS).ms;
  report({
    name: "of which Node's own start",
    value: floor / loomDefault,
    unit: "×",
    detail: against(floor, loomDefault),
  });
  if (!canDraw) return;
  report({ name: "drawn by transitmap from our output", value: total.drawn, unit: "cities", atLeast: all });
}

async function tenCopies(city: Network, report: Report): Promise<void> {
  const [one, ten] = [1, 10].map((count) => cleanCopies(city, count));
  const ratio = (what: string, [small, large]: number[], unit: string) =>
    report({
      name: `ten Stuttgarts against one, ${what}`,
      value: large / small,
      unit: "×",
      atMost: 12,
      detail: against(large, small, unit),
    });
  const inputs = [one, ten].map(asText);
  ratio(
    "process time",
    inputs.map((input) => runProcess(SOLVE, input, RUNS).ms),
    "ms",
  );
  ratio(
    "peak memory",
    inputs.map((input) => peakMebibytes(SOLVE, input)),
    "MiB",
  );
  // Start-up hides growth, so the solver is also timed alone, once it is compiled.
  await medianMs(RUNS, () => solve(ten));
  ratio(
    "warm solve time",
    [await medianMs(10 * RUNS, () => solve(one)), await medianMs(RUNS, () => solve(ten))],
    "ms",
  );
}

export const run: Suite = async ({ cases, loom, report }) => {
  if (!cases) return;
  await cities(cases, loom, report);
  await tenCopies(readCity(cases, "stuttgart.json"), report);
};
