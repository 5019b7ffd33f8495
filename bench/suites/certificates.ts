// What an outside check costs: certificates with the checker as a process of its own, and the export with toulbar2.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Certificate } from "../../src/core/solvers/certify/certificate.js";
import { generateCorridor, type GeneratorOptions } from "../../src/core/solvers/generateInstance.js";
import { writeInstance } from "../../src/formats/writeInstance.js";
import { expectCost } from "../fpt/runs.js";
import type { Suite } from "../measure.js";
import { runProcess, uncross } from "../networks/runProcess.js";

const SEEDED: GeneratorOptions[] = [
  { family: "band", lines: 200, multiplicity: 20 },
  { family: "band", lines: 200, multiplicity: 60 },
  { family: "band", lines: 100_000, multiplicity: 8 },
  { family: "random", lines: 400 },
];
/** With toulbar2's flags. The bands need its variable elimination. */
const EXPORTED: Partial<Record<string, string[]>> = {
  "band-12-long.json": ["-p=18"],
  "band-16.json": ["-p=18"],
  "random-50.json": [],
};

export const run: Suite = ({ cases, report }) => {
  const folder = mkdtempSync(join(tmpdir(), "uncross-certificates-"));
  const [checker, corridor, proof, problem] = [
    "checker.mjs",
    "corridor.json",
    "proof.json",
    "problem.wcnf",
  ].map((name) => join(folder, name));
  const megabytes = (file: string) => statSync(file).size / 1e6;

  function measure(name: string, content: string): void {
    writeFileSync(corridor, content);
    const certifying = runProcess(uncross("certify", corridor, "-o", proof), "");
    const { cost, lowerBound, parts } = JSON.parse(readFileSync(proof, "utf8")) as Certificate;
    const method = parts.some((part) => part.proof !== "sweep") ? "tree" : "sweep";
    const detail = `${method}, cost ${cost}, certified in ${(certifying.ms / 1000).toFixed(1)} s, ${megabytes(proof).toFixed(2)} MB`;
    report({ name: `${name}, gap`, value: cost - lowerBound, unit: "crossings", atMost: 0, detail });
    const { ms } = runProcess([process.execPath, checker, corridor, proof], "");
    report({ name: `${name}, checked in`, value: ms / 1000, unit: "s", atMost: 60 });

    const flags = EXPORTED[name];
    if (!flags) return;
    runProcess(uncross("export", corridor, "-o", problem), "");
    report({ name: `${name}, as WCNF`, value: megabytes(problem), unit: "MB", atMost: 5 });
    const confirming = runProcess([process.env.TOULBAR2 ?? "toulbar2", problem, ...flags], "");
    expectCost(Number(/^Optimum: (\d+)/m.exec(confirming.stdout)?.[1]), cost);
    report({ name: `${name}, confirmed by toulbar2 in`, value: confirming.ms / 1000, unit: "s" });
  }

  try {
    const source = runProcess(uncross("verify", "--source"), "").stdout;
    writeFileSync(checker, source);
    report({ name: "the checker", value: source.trimEnd().split("\n").length, unit: "lines", atMost: 399 });
    for (const seeded of SEEDED.map(generateCorridor)) measure(seeded.name ?? "", writeInstance(seeded));
    if (cases) {
      const known = join(cases, "corridors");
      for (const file of readdirSync(known)) measure(file, readFileSync(join(known, file), "utf8"));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return Promise.resolve();
};
