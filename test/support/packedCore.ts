// The package `uncross-core` as a user gets it: packed, and installed in an empty project.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll } from "@jest/globals";
import express from "express";
import { chromium } from "playwright-core";
import { packageFile } from "../../src/package.js";
import { executablePath } from "../../bench/service/chromium.js";

const PROVE = `
  import { readFileSync } from "node:fs";
  import { corridorFromJson, networkFromGeoJson, solve } from "uncross-core";
  const json = JSON.parse(readFileSync(process.argv[1], "utf8"));
  const { status, cost, tracks } = await solve(json.features ? networkFromGeoJson(json) : corridorFromJson(json));
  console.log(JSON.stringify({ status, cost, tracks }));`;

export function packedCore() {
  const project = { folder: "", run, node, solveInNode, openExample };
  let server, browser;

  async function run(command, ...args) {
    return (await promisify(execFile)(command, args, { cwd: project.folder, maxBuffer: Infinity })).stdout;
  }

  function node(code, ...args) {
    return run(process.execPath, "--input-type=module", "--eval", code, ...args);
  }

  async function solveInNode(file) {
    return JSON.parse(await node(PROVE, file));
  }

  /** The page of examples/core, on the installed package, from a server that sets no header. */
  async function openExample() {
    if (!server) {
      server = express()
        .use("/examples", express.static(packageFile("examples")))
        .use("/dist/core", express.static(join(project.folder, "node_modules/uncross-core")))
        .use(express.static(project.folder))
        .listen(0, "127.0.0.1");
      await once(server, "listening");
    }
    browser ??= await chromium.launch({ executablePath, args: ["--disable-gpu"] });
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(`http://127.0.0.1:${server.address().port}/examples/core/`);
    return {
      page,
      choose: (file) => page.setInputFiles("input", file),
      shown: (pattern = /^(?!Reading|RUNNING)./) =>
        page.getByRole("status").filter({ hasText: pattern }).textContent(),
    };
  }

  beforeAll(async () => {
    project.folder = await mkdtemp(join(tmpdir(), "uncross-core-"));
    await run("npm", "--prefix", packageFile("."), "run", "pack:core");
    const [pack] = await readdir(project.folder);
    await writeFile(join(project.folder, "package.json"), '{ "type": "module" }');
    await run("npm", "install", "--offline", "--no-audit", "--prefix", project.folder, `./${pack}`);
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
    await rm(project.folder, { recursive: true });
  });

  return project;
}
