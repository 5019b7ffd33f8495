import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { DOMParser, onWarningStopParsing } from "@xmldom/xmldom";
import {
  cancelJob,
  ENDLESS,
  endlessCorridor,
  getJob,
  importInstance,
  sql,
  submitJob,
  until,
} from "../support/service.js";
import {
  asFile,
  asks,
  button,
  download,
  drawn,
  link,
  QUIET,
  seriousFindings,
  settled,
  shows,
  type Site,
  visit,
} from "./browser.js";

export async function rankingOn(page) {
  const rows = page.getByRole("group", { name: "Ranking" }).locator("tbody tr");
  await rows.first().waitFor();
  return (await rows.allInnerTexts()).map((row) => row.split("\t"));
}

const parseSvg = (bytes) =>
  new DOMParser({ onError: onWarningStopParsing }).parseFromString(bytes.toString(), "image/svg+xml");

export const textsOfSvg = (bytes) =>
  [...parseSvg(bytes).getElementsByTagNameNS("http://www.w3.org/2000/svg", "text")].map(
    (text) => text.textContent,
  );

const confirming = (page, control) => {
  page.once("dialog", (dialog) => dialog.accept());
  return control.click();
};

export function benchmarks(site: Site) {
  const ask = (query, variables?) => site.service.client.request(query, variables);
  // Instances with one content share their results, so each library gets its own.
  let seed = 100;

  async function newLibrary(name, multiplicities = [4, 6]) {
    const { id } = (
      await ask("mutation($name: String!) { createLibrary(input: { name: $name }) { id } }", { name })
    ).createLibrary;
    const input = { libraryId: id, generator: "BAND", lines: [30], multiplicities, seeds: [seed++, seed++] };
    const made = await ask(
      "mutation($input: GenerateInstancesInput!) { generateInstances(input: $input) { id name } }",
      { input },
    );
    return { id, instances: made.generateInstances, path: `/libraries/${id}` };
  }

  async function solve(libraryId, options = {}, client = site.service.client) {
    const { solveLibrary } = await client.request(
      "mutation($input: SolveLibraryInput!) { solveLibrary(input: $input) { id } }",
      { input: { libraryId, ...options } },
    );
    const query = "query($id: ID!) { batch(id: $id) { finished } }";
    await until(async () => (await client.request(query, solveLibrary)).batch.finished);
  }

  const batchesOf = async (id) =>
    (await ask("query($id: ID!) { batches(libraryId: $id) { nodes { name cancelled } } }", { id })).batches
      .nodes;

  async function otherWorkspace(name) {
    const { deployment, url } = site.service;
    const key = (await deployment.run(["keys", "create", name])).stdout.trim();
    return { key, client: deployment.client(url, key) };
  }

  const exportOf = async (id, client = site.service.client) =>
    (await client.request("query($id: ID!) { library(id: $id) { export(certifySeconds: 0) } }", { id }))
      .library.export;

  test("counts what the store answered as proven, and measures anew on request", async () => {
    const { path } = await newLibrary("Twice");
    const page = await site.open(`${path}?view=compare`);
    await button(page, "Solve all").click();
    await shows(page, "Automatic: 4 of 4 proven");
    await page.locator('[aria-disabled="false"]', { hasText: "Solve all" }).click();
    await shows(page, "Automatic #2: 4 of 4 proven, 4 untimed");
    await page.getByRole("checkbox", { name: "Ignore earlier results" }).check();
    await page.locator('[aria-disabled="false"]', { hasText: "Solve all" }).click();
    await shows(page, /Automatic #3: 4 of 4 proven$/);
    await until(async () => (await page.locator(".comparison .time").count()) === 12);
    const times = (await page.locator(".comparison .time").allInnerTexts()).slice(0, 3);
    expect(times).toEqual([expect.stringMatching(/s$/), "known", expect.stringMatching(/s$/)]);
  });

  test("generates trees and planar networks, as the command does, and solves them", async () => {
    const { id, path } = await newLibrary("Networks", [4]);
    const page = await site.open(path);
    for (const family of ["TREE", "PLANAR"]) {
      await button(page, "Generate").click();
      await page.getByLabel("Family").selectOption(family);
      await page.getByLabel("Numbers of lines").fill("8");
      await page.getByLabel("Seeds").fill("5");
      await button(page, "Add to the library").click();
      await page
        .getByRole("row", { name: new RegExp(`^${family.toLowerCase()}-8-k6-s5.*Network`) })
        .waitFor();
    }
    await button(page, "Solve all").click();
    await shows(page, "4 solved");

    const query = "query($id: ID!) { library(id: $id) { instances { nodes { kind source content } } } }";
    const { nodes } = (await ask(query, { id })).library.instances;
    const networks = nodes.filter(({ kind }) => kind === "NETWORK");
    expect(networks).toHaveLength(2);
    for (const { source, content } of networks) {
      const { stdout } = await site.service.deployment.run(source.split(" ").slice(1));
      expect(JSON.parse(stdout)).toEqual(JSON.parse(content));
    }
  });

  test("starts one run on a double click, also if it ends between the clicks", async () => {
    const { id, path } = await newLibrary("Double");
    const page = await site.open(path);
    let sent = 0;
    const count = (request) => (sent += Number(/solveLibrary|cancelBatch/.test(request.postData() ?? "")));
    page.on("request", count);
    await button(page, "Solve all").dblclick();
    await shows(page, "4 of 4 jobs done");
    // The second click of a slow double click.
    await button(page, "Solve all").dispatchEvent("click", { detail: 2 });
    await link(page, "See the jobs").click();
    await page.getByRole("group", { name: "Jobs" }).waitFor();
    page.off("request", count);
    expect([sent, (await batchesOf(id)).length]).toEqual([1, 1]);
  });

  test("shows a run that the user has left, and stops it", async () => {
    const { id, path } = await newLibrary("Left");
    await importInstance(site.service.client, endlessCorridor(7), { libraryId: id });
    const page = await site.open(path);
    await page.getByLabel("Algorithm").selectOption(ENDLESS.algorithm);
    await page.getByLabel("Time limit").fill(String(ENDLESS.timeLimitSeconds));
    await button(page, "Solve all").click();
    await button(page, "Stop").waitFor();
    await link(page, "Libraries").click();
    await page.getByRole("link", { name: /^Left/ }).click();
    await page.getByRole("progressbar", { name: "Jobs ended" }).waitFor();
    await button(page, "Stop").click();
    await shows(page, /\d stopped/);
    expect((await batchesOf(id))[0].cancelled).toBeGreaterThan(0);
  });

  test("follows a run to its end, also if an answer has it unfinished and no longer running", async () => {
    const { id } = (await ask('mutation { createLibrary(input: { name: "Torn" }) { id } }')).createLibrary;
    const instanceId = await importInstance(site.service.client, endlessCorridor(9), { libraryId: id });
    const page = await site.open(QUIET, { isPrivate: true });
    // As if the run ended each time between the reading of the two fields.
    await page.route("**/graphql", async (route) => {
      if (!asks("runningBatch")(route.request())) return route.continue();
      const { data } = await (await route.fetch()).json();
      await route.fulfill({ json: { data: { ...data, library: { runningBatch: null } } } });
    });
    await visit(page, `/libraries/${id}`);
    await page.getByLabel("Algorithm").selectOption(ENDLESS.algorithm);
    await page.getByLabel("Time limit").fill(String(ENDLESS.timeLimitSeconds));
    await button(page, "Solve all").click();
    await button(page, "Stop").waitFor();
    for (let polls = 0; polls < 3; polls++)
      await page.waitForResponse((one) => asks("runningBatch")(one.request()));
    const query = "query($instanceId: ID!) { jobs(filter: { instanceId: $instanceId }) { nodes { id } } }";
    await cancelJob(site.service.client, (await ask(query, { instanceId })).jobs.nodes[0].id);
    await shows(page, "1 stopped");
    await page.unrouteAll({ behavior: "ignoreErrors" });
  });

  test("shows a run that is started before the page has heard of earlier ones", async () => {
    const { path } = await newLibrary("Early", [4]);
    const page = await site.open(QUIET, { isPrivate: true });
    let isFirst = true;
    await page.route("**/graphql", async (route) => {
      if (!isFirst || !asks("runningBatch")(route.request())) return route.continue();
      isFirst = false;
      const started = page.waitForEvent("requestfinished", asks("solveLibrary"));
      const response = await route.fetch();
      await button(page, "Solve all").click();
      await started;
      await route.fulfill({ response });
    });
    await visit(page, path);
    await shows(page, "2 of 2 jobs done");
    await shows(page, "2 solved");
  });

  test("shows in the list of maps that the ordering of one has ended", async () => {
    const instanceId = await importInstance(site.service.client, endlessCorridor(10));
    const document = JSON.stringify({
      solve: { algorithm: "exact", timeLimitSeconds: ENDLESS.timeLimitSeconds },
    });
    const { createMap } = await ask(
      "mutation($input: CreateMapInput!) { createMap(input: $input) { job { id } } }",
      { input: { instanceId, name: "Long wait", document } },
    );
    const page = await site.open();
    await page.getByRole("row", { name: /Long wait.*(Queued|Running)/ }).waitFor();
    await cancelJob(site.service.client, createMap.job.id);
    await page.getByRole("row", { name: /Long wait.*Stopped/ }).waitFor();
  });

  test("finds a job by its map's name, and stops it from the list", async () => {
    const { client } = site.service;
    await submitJob(client, (await newLibrary("Other jobs")).instances[0].id);
    const jobId = await submitJob(
      client,
      await importInstance(client, endlessCorridor(8), { name: "Zürich trunk" }),
      ENDLESS,
    );
    const page = await site.open("/jobs");
    await page
      .getByRole("link", { name: /^band-30/ })
      .first()
      .waitFor();
    await page.getByLabel("Search jobs").fill("zurich TRUNK");
    await until(async () => (await page.getByRole("rowheader").allInnerTexts()).join() === "Zürich trunk");
    await button(page, "Stop the job on Zürich trunk").click();
    await page.getByRole("row", { name: /Zürich trunk.*Stopped/ }).waitFor();
    expect((await getJob(client, jobId)).state).toBe("CANCELLED");
    expect(await button(page, "Stop the job on Zürich trunk").count()).toBe(0);
  });

  test("renames a library and a run, deletes a run, and finds a deleted library's maps", async () => {
    const { id, path, instances } = await newLibrary("Draft");
    await solve(id, { algorithms: ["FPT"], fresh: true });
    await solve(id, { algorithms: ["HEURISTIC"], fresh: true, timeLimitSeconds: 0.1 });
    const page = await site.open(`${path}?view=compare`);
    await button(page, "Rename").click();
    await page.getByLabel("Name", { exact: true }).fill("Camera ready");
    await button(page, "Save").click();
    await page.getByRole("heading", { level: 1, name: "Camera ready" }).waitFor();
    await page.getByRole("button", { name: /^Rename FPT/ }).click();
    await page.getByLabel("Name", { exact: true }).fill("Table 2");
    await button(page, "Save").click();
    await shows(page, "FPT (Table 2): 4 of 4 proven");

    // Once a choice is made, the address names the run that is deleted.
    await page.getByRole("checkbox", { name: /^Table 2/ }).uncheck();
    await page.getByRole("checkbox", { name: /^Table 2/ }).check();
    await confirming(page, page.getByRole("button", { name: /^Delete Heuristic/ }));
    await until(async () => (await rankingOn(page)).length === 1);
    expect(await page.getByRole("alert").count()).toBe(0);
    expect((await batchesOf(id)).map(({ name }) => name)).toEqual(["Table 2"]);

    await confirming(page, button(page, "Delete"));
    await page.waitForURL(/libraries$/);
    await link(page, "Maps").click();
    await link(page, "Instances").click();
    await page.getByLabel("In no library").check();
    await link(page, instances[0].name).waitFor();
    await page.getByLabel("All", { exact: true }).check();
    await page.getByLabel("Search maps").fill("camera ready");
    const names = instances.map(({ name }) => name).sort();
    await until(
      async () =>
        (await page.getByRole("rowheader").allInnerTexts())
          .map((name) => name.trim())
          .sort()
          .join() === names.join(),
    );
  });

  test("keeps a comparison as it was when a job is deleted", async () => {
    const { id, path, instances } = await newLibrary("Tidied", [4]);
    await solve(id, { algorithms: ["FPT"], fresh: true });
    const page = await site.open(`${path}?view=compare`);
    const figures = async () => [
      await rankingOn(page),
      (await download(page, "Download long CSV")).content.toString(),
    ];
    const before = await figures();
    expect(before[0][0].slice(0, 3)).toEqual(["1. FPT", "2 of 2", "2"]);
    await link(page, "See the jobs").click();
    await confirming(page, button(page, `Delete the job on ${instances[0].name}`));
    await link(page, instances[0].name).waitFor({ state: "detached" });
    await page.goBack();
    await page.reload();
    expect(await figures()).toEqual(before);
  });

  test("leaves a library as it was measured when one of its instances is edited", async () => {
    const { id, path, instances } = await newLibrary("Edited", [4]);
    await solve(id, { algorithms: ["FPT"], fresh: true });
    const page = await site.open(`/instances/${instances[0].id}`);
    for (const line of ["L1", "L2"]) {
      await button(page, line).click();
      await button(page, "Hide line").click();
      await settled(page);
    }
    await shows(page, "28 lines");
    await visit(page, path);
    const rows = page.getByRole("row", { name: instances[0].name });
    await rows.first().waitFor();
    expect(await rows.allInnerTexts()).toEqual([expect.stringMatching(/-s\d+ ?\tCorridor\t\d+\t30\t/)]);
    await page.getByRole("radio", { name: "Ranking" }).check();
    expect((await rankingOn(page))[0].slice(0, 2)).toEqual(["1. FPT", "2 of 2"]);
  });

  test("compares a solver that handed in layouts with repeated runs, and plots both for print", async () => {
    const { path, instances } = await newLibrary("Plotted");
    const solver = 'all <top> & "up", \u0007v1';
    for (const [index, { id }] of instances.entries()) {
      const { lines } = (await ask("query($id: ID!) { instance(id: $id) { lines { id } } }", { id }))
        .instance;
      const sides = lines.map((line) => ({ line: line.id, from: "TOP", to: "TOP" }));
      const input = { instanceId: id, solver, solveMs: 10 ** (index + 1), sides };
      await ask("mutation($input: SubmitLayoutInput!) { submitLayout(input: $input) { rank } }", { input });
    }
    const page = await site.open(`${path}?view=compare`, { colorScheme: "dark" });
    await page.getByLabel("Algorithm").selectOption("FPT");
    await page.getByLabel("Repetitions").fill("3");
    await button(page, "Solve all").click();
    await shows(page, "12 of 12 jobs done");
    await page.getByRole("checkbox", { name: /^all <top>/ }).check();
    await page.reload();
    await until(async () => (await rankingOn(page)).length === 2);
    expect((await rankingOn(page))[1]).toEqual([
      `2. ${solver}`,
      "0 of 4",
      "0",
      expect.stringMatching(/%/),
      "11 s",
    ]);
    await shows(page, "layout: FPT · bound: FPT");
    await page.locator(".comparison td button").first().click();
    await shows(page, "3, of which this is the median");
    expect(await seriousFindings(page)).toEqual([]);
    await button(page, "Close").click();

    const { name, content } = await download(page, "Download SVG: Time against multiplicity");
    expect(name).toBe("plotted-time-against-multiplicity.svg");
    expect(textsOfSvg(content)).toEqual(
      expect.arrayContaining(["Time", "4", "6", "10 s", "FPT", solver.replace("\u0007", " ")]),
    );
    // Nothing that only this page's style sheet, or only a browser, would resolve.
    expect(content.toString()).not.toMatch(/var\(|light-dark|style=|NaN/);
    const paths = [...parseSvg(content).getElementsByTagName("path")];
    const [ours, theirs] = paths.filter((one) => one.getAttribute("class") === "series");
    expect(ours.getAttribute("stroke-dasharray")).not.toBe(theirs.getAttribute("stroke-dasharray"));
    // Each of their four times is ten times the last, so the marks are equally far apart, and none is proven.
    const hollow = paths
      .filter((one) => one.getAttribute("class") === "hollow marks")
      .map((one) => one.getAttribute("d"));
    const heights = [...hollow[1].matchAll(/M[\d.]+ ([\d.]+)/g)].map(([, y]) => Number(y));
    expect([hollow[0], heights.length]).toEqual(["", 4]);
    expect(heights[0] - heights[1]).toBeGreaterThan(10);
    expect(heights[2] - heights[3]).toBeCloseTo(heights[0] - heights[1], 0);
  });

  test("imports an export under another name, shows a bound without proof as claimed, and proves it again", async () => {
    const author = await otherWorkspace("author");
    const { id, instances } = await newLibrary("Claims", [14]);
    const { importLibrary } = await author.client.request(
      "mutation($content: String!) { importLibrary(input: { content: $content }) { id } }",
      { content: await exportOf(id) },
    );
    await solve(importLibrary.id, { algorithms: ["FPT"] }, author.client);
    const file = asFile("claims.json", await exportOf(importLibrary.id, author.client));

    const page = await site.open("/libraries");
    await page.getByLabel("Import").setInputFiles(file);
    await page.getByLabel("Name", { exact: true }).fill("Claims");
    await button(page, "Import the library").click();
    await page.getByRole("dialog").getByRole("alert").waitFor();
    await page.getByLabel("Name", { exact: true }).fill("Their claims");
    await button(page, "Import the library").click();
    await page.getByRole("heading", { level: 1, name: "Their claims" }).waitFor();
    // An import proves bounds this easy anew. This leaves them as it leaves hard ones, whatever the machine's speed.
    await sql(
      await site.service.deployment.startPostgres(),
      `WITH opened AS (
         UPDATE instances SET solved = false WHERE workspace = 'default' AND name = ANY($1) RETURNING content_hash
       )
       UPDATE best_results SET claimed_lower_bound = cost, lower_bound = 0, bound_by = NULL, bound_at = NULL
       WHERE workspace = 'default' AND content_hash IN (TABLE opened)`,
      [instances.map(({ name }) => name)],
    );
    await page.reload();
    await page
      .getByRole("row", { name: /bound of \d+ claimed.*Open/ })
      .first()
      .getByRole("link")
      .click();
    await shows(page, "An imported file claims that no order has fewer than");
    await page.goBack();
    await page.getByRole("radio", { name: "Ranking" }).check();
    expect((await rankingOn(page))[0].slice(0, 3)).toEqual(["1. FPT · 2 only claimed", "0 of 2", "0"]);
    await shows(page, "For 2 maps, an imported file claims");
    await button(page, "Prove again").click();
    await shows(page, "2 solved");
    await page
      .getByText(/claimed/)
      .first()
      .waitFor({ state: "detached" });
  });

  test("merges a co-author's runs once", async () => {
    const { client } = await otherWorkspace("coauthor");
    const { id, path } = await newLibrary("Joint");
    const { importLibrary } = await client.request(
      "mutation($content: String!) { importLibrary(input: { content: $content }) { id } }",
      { content: await exportOf(id) },
    );
    await solve(importLibrary.id, { algorithms: ["FPT"], name: "On the cluster" }, client);
    const file = asFile("joint.json", await exportOf(importLibrary.id, client));
    const page = await site.open(`${path}?view=share`);
    for (const count of [4, 0]) {
      await page.getByLabel("Merge an export").setInputFiles(file);
      await shows(page, `Added ${count} results.`);
    }
    await page.getByLabel("Compare runs").check();
    await page.getByRole("checkbox", { name: /^On the cluster.*imported/ }).waitFor();
  });

  test("opens a library by a read-only link, with a certificate that holds and no control that fails", async () => {
    const { id, path, instances } = await newLibrary("Refereed");
    await solve(id, { algorithms: ["FPT"] });
    const page = await site.open(`${path}?view=share`, { isPrivate: true });
    const { digest } = (await ask("query($id: ID!) { library(id: $id) { digest } }", { id })).library;
    await shows(page, digest);
    await page.getByLabel("For whom").fill("Referee 2");
    await button(page, "Make a read-only link").click();
    const address = await page.locator("code", { hasText: "#key=" }).innerText();

    const reader = await page.context().newPage();
    const refused = [];
    reader.on("response", async (response) => {
      const body = response.url().endsWith("/graphql") && (await response.json().catch(() => ({})));
      if (body.errors) refused.push(body.errors);
    });
    await reader.goto(address);
    const controls = () => reader.locator("main :is(button, .button):not(td *)").allInnerTexts();
    await link(reader, instances[0].name).waitFor();
    expect(await controls()).toEqual(["Export"]);
    await download(reader, "Export");
    await reader.getByLabel("Compare runs").check();
    await reader.locator(".comparison table").waitFor();
    expect(await controls()).toEqual([
      "Export",
      "Download SVG",
      "Download SVG",
      "Download CSV",
      "Download long CSV",
    ]);
    await download(reader, "Download long CSV");
    await reader.getByLabel("Share").check();
    await shows(reader, digest);
    expect(await controls()).toEqual(["Export"]);

    await visit(reader, "/jobs");
    await link(reader, instances[0].name).click();
    await drawn(reader);
    expect(await reader.getByRole("tab").allInnerTexts()).toEqual(["Download", "Look"]);
    await download(reader, "SVG");
    const folder = mkdtempSync(join(tmpdir(), "uncross-referee-"));
    try {
      const files = [];
      for (const label of ["the corridor", "its certificate"]) {
        const { name, content } = await download(reader, label);
        files.push(join(folder, name));
        writeFileSync(files.at(-1), content);
      }
      expect(await site.service.deployment.run(["verify", ...files])).toMatchObject({ status: 0 });
    } finally {
      rmSync(folder, { recursive: true });
    }
    expect(refused).toEqual([]);

    // The owner has tried the link in their own browser, which must not cost them their key.
    expect(await page.evaluate(() => localStorage.getItem("uncross.key"))).toBe(site.service.key);
    await confirming(page, button(page, "Revoke the link for Referee 2"));
    await page.getByText("Referee 2").waitFor({ state: "detached" });
    const revoked = site.service.deployment.client(site.service.url, address.split("#key=")[1]);
    expect((await revoked.send("{ service { version } }")).errors[0].extensions.code).toBe("UNAUTHENTICATED");
  });
}
