// Follows the library tutorial: its commands as they are written, and the page's controls by the names that it gives.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { parse } from "csv-parse/sync";
import { packageFile } from "../../src/package.js";
import { button, download, link, shows, type Site } from "./browser.js";
import { rankingOn, textsOfSvg } from "./benchmarks.js";

const [, TEXT] = readFileSync(packageFile("docs/tutorials.md"), "utf8").split("## From a heuristic");

function named(label) {
  expect(TEXT.replace(/\s+/g, " ")).toContain(`**${label}**`);
  return label;
}

function typed(value) {
  expect(TEXT).toContain(`\`${value}\``);
  return value;
}

export function tutorial(site: Site) {
  let clone;
  beforeAll(() => {
    clone = mkdtempSync(join(tmpdir(), "uncross-tutorial-"));
    for (const name of ["bin", "examples"]) symlinkSync(packageFile(name), join(clone, name));
  });
  afterAll(() => rmSync(clone, { recursive: true }));

  test("goes from a heuristic of twenty lines to a ranking, a plot and a checked certificate", async () => {
    const blocks = [...TEXT.matchAll(/^```sh\n(.*?)^```/gms)].map(([, code]) => code);
    const options = { cwd: clone, env: site.service.deployment.env };
    const runNextBlock = async () =>
      (await promisify(execFile)("bash", ["-euo", "pipefail", "-c", blocks.shift()], options)).stdout;
    expect(readFileSync(packageFile("examples/greedy.js"), "utf8").match(/\n/g)).toHaveLength(20);

    const page = await site.open();
    await link(page, named("Libraries")).click();
    await button(page, named("New library")).click();
    await page.getByLabel("Name").fill(typed("Trial"));
    await button(page, named("Create")).click();
    await button(page, named("Generate")).click();
    await page.getByLabel(named("Family")).selectOption("BAND");
    await page.getByLabel(named("Numbers of lines")).fill(typed("60"));
    await page.getByLabel(named("Most lines on one track")).fill(typed("4, 8, 12, 16"));
    await button(page, named("Add to the library")).click();
    await shows(page, "12 open");

    await runNextBlock();
    await page.getByLabel(named("Algorithm")).selectOption(named("FPT"));
    await button(page, named("Solve all")).click();
    await shows(page, "12 of 12 jobs done");
    await page.getByRole("radio", { name: named("Ranking") }).check();
    const [first, second] = await rankingOn(page);
    expect(first.slice(0, 4)).toEqual(["1. FPT", "12 of 12", "12", "0%"]);
    expect(second.slice(0, 3)).toEqual(["2. greedy", expect.stringMatching(/^\d of 12$/), "0"]);
    expect(await runNextBlock()).toMatch(/^1\t12\t.*"FPT"\n2\t.*"greedy"$/m);

    const row = page
      .getByRole("group", { name: named("Results by map") })
      .getByRole("row", { name: /k16-s1/ });
    const optimum = parseInt(await row.locator("strong").first().innerText());
    await row
      .getByRole("button")
      .filter({ hasNot: page.locator("strong") })
      .click();
    expect(await page.getByRole("dialog").innerText()).toMatch(
      /greedy on.*CPU time\s+\d.*memory\s+\d.*Machine\s+\S/s,
    );
    await button(page, "Close").click();

    const plot = await download(page, `${named("Download SVG")}: Instances proven over time`);
    expect(textsOfSvg(plot.content)).toEqual(
      expect.arrayContaining(["FPT: 12 of 12 proven", "greedy: 0 of 12 proven"]),
    );
    await page.getByLabel(named("Optimum found")).check();
    await shows(page, `greedy: ${second[1]} at the optimum`);

    // The gap on the page, worked out anew from the costs.
    const runs = parse((await download(page, named("Download long CSV"))).content, {
      columns: true,
      bom: true,
    });
    const costsOf = (solver) =>
      new Map(runs.filter((run) => run.solver === solver).map((run) => [run.instance, Number(run.cost)]));
    const optima = costsOf("FPT");
    const gaps = [...costsOf("greedy")].map(([instance, cost]) => 1 - optima.get(instance) / cost);
    expect(gaps).toHaveLength(12);
    expect(parseFloat(second[3])).toBeCloseTo((100 * gaps.reduce((a, b) => a + b)) / 12, 0.7);

    expect(await runNextBlock()).toContain(String(optimum));
    expect(JSON.parse(readFileSync(join(clone, "band.certificate.json"), "utf8")).lowerBound).toBe(optimum);
    expect(await runNextBlock()).toContain(String(optimum));
    expect(blocks).toEqual([]);
  });
}
