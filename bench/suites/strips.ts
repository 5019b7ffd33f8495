// A strip for each of New York's lines, as a command, reading included.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { STRIP_FORMATS } from "../../src/outputs/writer.js";
import type { Suite } from "../measure.js";
import { runProcess, uncross } from "../networks/runProcess.js";

export const run: Suite = ({ cases, report }) => {
  if (!cases) return Promise.resolve();
  for (const format of STRIP_FORMATS) {
    const folder = mkdtempSync(join(tmpdir(), "uncross-strips-"));
    const { ms } = runProcess(
      uncross("strips", join(cases, "feeds/new-york.zip"), "-o", folder, "-f", format),
      "",
    );
    const detail = `${readdirSync(folder).length} files`;
    rmSync(folder, { recursive: true });
    report({ name: `New York's strips, ${format}`, value: ms / 1000, unit: "s", atMost: 20, detail });
  }
  return Promise.resolve();
};
