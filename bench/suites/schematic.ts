// Schematics of the known cities as whole processes, against the release and LOOM's octi; and of two bus networks.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { networkFromGeoJson } from "../../src/core/json/lineGraphReader.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { schematize } from "../../src/schematic/schematize.js";
import type { Suite } from "../measure.js";
import { cleanCopies } from "../networks/copies.js";
import { RELEASE, released } from "../networks/release.js";
import { runProcess, uncross } from "../networks/runProcess.js";

interface Measures {
  missingStations: number;
  askewPercent: number;
  bends: number;
  meanTurnedDegrees: number;
  crowdedStations: number;
}

const SOLVE = ["solve", "-", "--style", "schematic", "--format", "geojson"];
const RUNS = 5;
/** `octi` takes half a minute for it, so it runs once and stays out of the sums. */
const LARGEST = "new-york.json";
const BUSES = ["cairns.json", "kuopio.json"];
const DEFAULT_TIME_LIMIT_SECONDS = 60;

const described = (measures: Measures, ms: number) =>
  `${ms.toFixed(0)} ms, mean turn ${measures.meanTurnedDegrees}°, ${measures.askewPercent}% askew, ` +
  `${measures.crowdedStations} crowded, ${measures.missingStations} missing`;

export const run: Suite = async ({ cases, loom, report }) => {
  if (!cases) return;
  const { schematic: measure } = (await import(
    pathToFileURL(join(cases, "../measure/schematic.mjs")).href
  )) as {
    schematic: (before: unknown, after: unknown) => Measures;
  };
  const programs = [
    { name: "ours", command: uncross(...SOLVE) },
    { name: RELEASE, command: released(...SOLVE) },
    ...(loom ? [{ name: "octi", command: [join(dirname(loom), "octi")] }] : []),
  ];
  const totals = programs.map(() => ({ bends: 0, ms: 0 }));
  let flawed = 0;
  for (const file of readdirSync(join(cases, "networks")).sort()) {
    const input = JSON.stringify(
      toLineGraph(
        cleanCopies(networkFromGeoJson(JSON.parse(readFileSync(join(cases, "networks", file), "utf8"))), 1),
      ),
    );
    const [ours, ...theirs] = programs.map(({ name, command }, index) => {
      const { ms, stdout } = runProcess(command, input, file === LARGEST ? 1 : RUNS);
      const measures = measure(JSON.parse(input), JSON.parse(stdout));
      if (file !== LARGEST) {
        totals[index].bends += measures.bends;
        totals[index].ms += ms;
      }
      return { name, ...measures, detail: described(measures, ms) };
    });
    if (ours.askewPercent + ours.crowdedStations + ours.missingStations > 0) flawed++;
    const details = theirs.map(({ name, bends, detail }) => `${name}: ${bends} bends, ${detail}`);
    report({ name: file, value: ours.bends, unit: "bends", detail: [ours.detail, ...details].join("; ") });
  }
  const [ours, before, octi] = [totals[0], totals[1], totals.at(2)];
  report({ name: "askew, crowded or incomplete", value: flawed, unit: "cities", atMost: 0 });
  report({
    name: `the five smaller, against ${RELEASE}`,
    value: ours.bends,
    unit: "bends",
    atMost: before.bends,
  });
  report({
    name: "the five smaller, solved and laid out, against octi",
    value: Math.round(ours.ms),
    unit: "ms",
    atMost: octi && Math.round(octi.ms),
    detail: `${RELEASE}: ${before.ms.toFixed(0)} ms`,
  });

  for (const file of BUSES) {
    const { instance } = await readInstanceFile(join(cases, "hard-networks", file));
    const start = performance.now();
    const { warnings } = await schematize(instance);
    const seconds = (performance.now() - start) / 1000;
    report({
      name: file,
      value: seconds,
      unit: "s",
      atMost: DEFAULT_TIME_LIMIT_SECONDS,
      detail: warnings.join(" "),
    });
  }
};
