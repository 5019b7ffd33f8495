import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { build } from "esbuild";
import { generateCorridor, networkFromGeoJson, solve, writeInstance } from "../../src/index.js";
import { packageFile, VERSION } from "../../src/package.js";
import { hasChromium } from "../../bench/service/chromium.js";
import { packedCore } from "../support/packedCore.js";

const project = packedCore();
const inProject = (...path) => join(project.folder, ...path);
const browserTest = hasChromium ? test : test.skip;

const NETWORK = packageFile("examples/harbour-city.geojson");
/** Wide enough for the sweep's SIMD kernel. */
const band = generateCorridor({ family: "band", lines: 100, multiplicity: 20 });
const unprovable = generateCorridor({ family: "random", lines: 600 });

function saved(name, content) {
  writeFileSync(inProject(name), typeof content === "string" ? content : writeInstance(content));
  return inProject(name);
}

async function provenByLibrary() {
  const network = networkFromGeoJson(JSON.parse(readFileSync(NETWORK, "utf8")));
  return [
    [NETWORK, await solve(network)],
    [saved("band.json", band), await solve(band)],
  ];
}

test("the packed core installs alone, with its licences, in under 1 MB", () => {
  expect(readdirSync(project.folder)).toContain(`uncross-core-${VERSION}.tgz`);
  expect(readdirSync(inProject("node_modules")).filter((name) => name[0] !== ".")).toEqual(["uncross-core"]);
  const folder = inProject("node_modules/uncross-core");
  const files = readdirSync(folder, { recursive: true }).map((file) => statSync(join(folder, file)));
  expect(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)).toBeLessThan(1e6);
  expect(readFileSync(join(folder, "LICENSE"), "utf8")).toContain("Permission is hereby granted");
  expect(readFileSync(join(folder, "LICENCES.txt"), "utf8")).toMatch(
    /color-name[^]*Permission is hereby granted/,
  );
});

test("the example of its README runs", async () => {
  const [, code] = /```js\n([^]*?)```/.exec(
    readFileSync(inProject("node_modules/uncross-core/README.md"), "utf8"),
  );
  expect(await project.node(code)).toMatch(/^OPTIMAL .*0.* \[ /);
});

test("its types compile for a browser, without Node's, and catch a wrong option", async () => {
  const code = `
    import { generateCorridor, solve, type Solution } from "uncross-core";
    const corridor = generateCorridor({ family: "band", lines: 20 });
    export const solution: Solution = await solve(corridor, { signal: AbortSignal.timeout(1) });
    // @ts-expect-error
    await solve(corridor, { timeLimit: 1 });`;
  const flags = "--noEmit --strict --module nodenext --target es2022 --lib es2022,dom".split(" ");
  const tsc = packageFile("node_modules/typescript/bin/tsc");
  expect(await project.run(process.execPath, tsc, ...flags, saved("typed.ts", code))).toBe("");
});

test("in Node it proves the layouts that the whole package does", async () => {
  for (const [file, { cost, tracks }] of await provenByLibrary()) {
    expect(await project.solveInNode(file)).toEqual({ status: "OPTIMAL", cost, tracks });
  }
});

test("in Node it lets a timer cancel it, and then lets the process end", async () => {
  const code = `
    import { generateCorridor, solve } from "uncross-core";
    const running = new AbortController();
    const onProgress = () => setTimeout(() => running.abort());
    const corridor = generateCorridor({ family: "random", lines: 600 });
    console.log((await solve(corridor, { signal: running.signal, onProgress })).stoppedBy);`;
  expect(await project.node(code)).toBe("CANCEL\n");
});

browserTest("the example page shows progress, cancels, and proves in a Web Worker", async () => {
  const { page, choose, shown } = await project.openExample();
  expect(await page.evaluate("typeof SharedArrayBuffer")).toBe("undefined");
  await choose(saved("unprovable.json", unprovable));
  await shown(/^RUNNING: cost \d+, lower bound \d+$/);
  await page.getByRole("button", { name: "Cancel" }).click();
  expect(await shown()).toMatch(/^FEASIBLE: cost \d+/);
  for (const [file, { cost }] of await provenByLibrary()) {
    await choose(file);
    expect(await shown()).toBe(`OPTIMAL: cost ${cost}, lower bound ${cost}`);
  }
  await choose(saved("wrong.json", '{ "stations": 1, "lines": [] }'));
  expect(await shown()).toContain("stations");
});

browserTest.each([
  ["uncross-core", () => project.folder],
  ["uncross/core", () => packageFile(".")],
])("%s bundles with no setting, and runs its SIMD kernels in a page", async (name, folder) => {
  const contents = `import * as core from "${name}"; globalThis.core = core;`;
  const { outputFiles, warnings } = await build({
    stdin: { contents, resolveDir: folder() },
    bundle: true,
    write: false,
  });
  expect(warnings).toEqual([]);
  const { page } = await project.openExample();
  await page.addScriptTag({ content: outputFiles[0].text });
  const { tracks, kernels } = await page.evaluate(async (corridor) => {
    const kernels = [];
    WebAssembly.Instance = class extends WebAssembly.Instance {
      constructor(...args) {
        super(...args);
        kernels.push(...Object.keys(this.exports));
      }
    };
    return { ...(await globalThis.core.solve(corridor)), kernels };
  }, band);
  expect(kernels).toContain("advanceStep");
  expect(tracks).toEqual((await solve(band)).tracks);
});
