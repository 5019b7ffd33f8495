// Schematics on paper, as a browser draws them: the size of their names, and whether each has a place of its own.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Suite } from "../measure.js";
import { runProcess, uncross } from "../networks/runProcess.js";

const PRINTS = [
  ["gtfs/washington.zip", "A4", 6],
  ["networks/berlin.json", "A4", 6],
  ["networks/stuttgart.json", "A4", 6],
  ["feeds/los-angeles.zip", "A4", 6],
  ["feeds/sao-paulo.zip", "A4", 6],
  ["networks/new-york.json", "A2", 6],
  ["gtfs/washington.zip", "210x99mm", 5],
  ["feeds/cairns.zip", "A2", 7],
  ["feeds/torrance.zip", "A2", 7],
] as const;

export const run: Suite = async ({ cases, report }) => {
  if (!cases) return;
  const { picture } = (await import(pathToFileURL(join(cases, "../measure/picture.mjs")).href)) as {
    picture: (file: string) => Promise<Record<"smallPt" | "names" | "unnamed" | "collisions", number>>;
  };
  const folder = mkdtempSync(join(tmpdir(), "uncross-sheets-"));
  const svg = join(folder, "map.svg");
  for (const [file, paper, points] of PRINTS) {
    const look = ["--style", "schematic", "--paper", paper, "--min-font-size", String(points)];
    const { ms } = runProcess(uncross("solve", join(cases, file), ...look, "-o", svg), "");
    const { smallPt, names, unnamed, collisions } = await picture(svg);
    report({
      name: `${file} on ${paper}`,
      value: smallPt,
      unit: "pt",
      atLeast: points,
      detail: `${names} names, ${unnamed} missing, ${collisions} collisions, ${ms.toFixed(0)} ms`,
    });
  }
  rmSync(folder, { recursive: true });
};
