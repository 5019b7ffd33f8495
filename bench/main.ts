import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { packageFile } from "../src/package.js";
import type { Figure, Suite } from "./measure.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { cases: { type: "string" }, loom: { type: "string" } },
});

const suites = readdirSync(packageFile("bench/suites")).map((file) => file.replace(/\.ts$/, ""));
const unknown = positionals.find((name) => !suites.includes(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". The suites are: ${suites.join(", ")}.`);
  process.exit(2);
}

function report({ name, value, unit, atLeast, atMost, detail }: Figure): void {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const target = atLeast !== undefined ? `≥ ${atLeast}` : atMost !== undefined ? `≤ ${atMost}` : undefined;
  const verdict = target ? `  [${met ? "met" : "MISSED"}: ${target}]` : "";
  const shown = Number.isInteger(value) ? value : Number(value.toPrecision(4));
  console.log(`  ${name}: ${shown} ${unit}${verdict}${detail ? `  (${detail})` : ""}`);
  if (!met) process.exitCode = 1;
}

const cases = values.cases ?? process.env.UNCROSS_CASES;
console.log(`${availableParallelism()} × ${cpus()[0].model}, Node ${process.version}`);
if (!cases) console.log("Without --cases FOLDER, the figures that need the known cases are left out.");
for (const name of positionals.length > 0 ? positionals : suites) {
  console.log(name);
  const { run } = (await import(`./suites/${name}.js`)) as { run: Suite };
  await run({ cases: cases && resolve(cases), loom: values.loom && resolve(values.loom), report });
}
