import { expect, test } from "@jest/globals";
import { awaitJob, importInstance, randomCorridor, submitJob, until } from "../support/service.js";
import {
  button,
  QUIET,
  type Site,
  download,
  drawn,
  dropFile,
  link,
  openTab,
  PHONE,
  seriousFindings,
  shows,
  visit,
} from "./browser.js";
import { NESTED, TANGLED } from "./corridors.js";
import { enter } from "./maps.js";

async function viewOf(page) {
  const [x, y, width] = (await page.locator(".canvas > svg").getAttribute("viewBox")).split(" ").map(Number);
  return { x, y, width };
}

async function centreOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

const namesListed = (page) => page.getByRole("rowheader").allInnerTexts();

export function browsing(site: Site) {
  async function openMap(corridor, options?) {
    const page = await site.open(
      `/instances/${await importInstance(site.service.client, corridor)}`,
      options,
    );
    await drawn(page);
    return page;
  }

  test("pans and zooms by mouse and keyboard, and keeps the view through a solve", async () => {
    const page = await openMap(TANGLED);
    const whole = await viewOf(page);
    const map = page.getByRole("application");
    await map.press("+");
    const zoomed = await viewOf(page);
    expect(zoomed.width).toBeCloseTo(whole.width / 1.5);
    await map.press("ArrowRight");
    expect((await viewOf(page)).x).toBeGreaterThan(zoomed.x);
    await map.press("0");
    expect(await viewOf(page)).toEqual(whole);

    await page.mouse.move(300, 200);
    await page.mouse.down();
    await page.mouse.move(300, 300);
    await page.mouse.up();
    expect((await viewOf(page)).y).toBeLessThan(whole.y);
    await page.mouse.wheel(0, -300);
    await until(async () => (await viewOf(page)).width < whole.width);

    const chosen = await viewOf(page);
    await button(page, "Find the best order").click();
    await shows(page, "No order has fewer crossings");
    await drawn(page);
    expect(await viewOf(page)).toEqual(chosen);

    await page.getByLabel("Mark crossings").check();
    await button(page, "Next crossing").click();
    const [ring, middle] = [await centreOf(page.locator("[data-crossing]")), await centreOf(map)];
    expect(Math.hypot(ring.x - middle.x, ring.y - middle.y)).toBeLessThan(2);
  });

  test("zooms by a pinch", async () => {
    const page = await openMap(TANGLED, PHONE);
    const whole = await viewOf(page);
    const { x, y } = await centreOf(page.getByRole("application"));
    const session = await page.context().newCDPSession(page);
    for (const [type, spread] of [
      ["touchStart", 30],
      ["touchMove", 60],
    ] as const) {
      const touchPoints = [-1, 1].map((side) => ({ x: x + side * spread, y }));
      await session.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    await until(async () => Math.abs(whole.width / (await viewOf(page)).width - 2) < 0.05);
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  });

  test("follows the line under the pointer or the focus", async () => {
    const page = await openMap(NESTED);
    const faded = () =>
      page.locator("[data-line-group]").evaluateAll((groups) =>
        groups
          .filter((group) => getComputedStyle(group).opacity !== "1")
          .map((group) => group.dataset.lineGroup)
          .join(),
      );
    expect(await faded()).toBe("");
    await page.locator('g[data-line-part="B"]').first().hover();
    await until(async () => (await faded()) === "A");
    await page.mouse.move(600, 10);
    await until(async () => (await faded()) === "");
    await button(page, "B").press("Shift+Tab");
    await until(async () => (await faded()) === "B");
  });

  test("makes, fills, searches, pages and solves a library, all under URLs that last", async () => {
    const page = await site.open("/libraries");
    await button(page, "New library").click();
    await page.getByLabel("Name").fill("Drafts");
    await button(page, "Create").click();
    await shows(page, "Drop files anywhere");
    const libraryId = page.url().split("/").at(-1);
    const mutation = "mutation($input: ImportInstanceInput!) { importInstance(input: $input) { id } }";
    for (let seed = 10; seed < 32; seed++) {
      const input = { libraryId, name: `Draft ${seed}`, content: JSON.stringify(randomCorridor(seed, 5)) };
      await site.service.client.request(mutation, { input });
    }
    await dropFile(page, "valley.csv", "line,from,to\nA,1,3\nB,2,4\n");
    await shows(page, "23 open");

    await page.getByLabel("Sort").selectOption("Name");
    await link(page, "Draft 10").waitFor();
    await button(page, "Next").click();
    await link(page, "valley").waitFor();
    await page.reload();
    await shows(page, "21–23 of 23");
    expect(await namesListed(page)).toEqual(["Draft 30", "Draft 31", "valley"]);
    await page.goBack();
    await link(page, "Draft 10").waitFor();
    await page.goForward();
    await link(page, "valley").waitFor();
    await page.getByLabel("Search maps").pressSequentially("draft 17");
    await until(async () => (await namesListed(page)).join() === "Draft 17");
    await page.getByLabel("Search maps").pressSequentially("%41");
    await shows(page, "No map matches");
    expect(await page.getByLabel("Search maps").inputValue()).toBe("draft 17%41");
    await page.getByLabel("Search maps").fill("draft 17");

    await button(page, "Solve all").click();
    await shows(page, "23 of 23 jobs done");
    await shows(page, "23 solved");
    await page.getByRole("row", { name: /Draft 17.*Solved/ }).waitFor();
    const exported = await download(page, "Export");
    await link(page, "See the jobs").click();
    await shows(page, "1–20 of 23");

    await page.goBack();
    page.once("dialog", (dialog) => dialog.accept());
    await button(page, "Delete").click();
    await page
      .getByLabel("Import")
      .setInputFiles({ name: exported.name, mimeType: "application/json", buffer: exported.content });
    await button(page, "Import the library").click();
    await page.getByRole("heading", { level: 1, name: "Drafts" }).waitFor();
    await shows(page, "1–20 of 23");
  });

  test("generates a library, compares two runs of it, and deletes a job", async () => {
    const page = await site.open("/libraries");
    await button(page, "New library").click();
    await page.getByLabel("Name").fill("Two runs");
    await button(page, "Create").click();
    await button(page, "Generate").click();
    await page.getByLabel("Numbers of lines").fill("5, 6");
    await page.getByLabel("Seeds").fill("1 2");
    await button(page, "Add to the library").click();
    await shows(page, "4 open");
    await page.getByLabel("Compare runs").check();
    for (const algorithm of ["Exact", "FPT"]) {
      await page.getByLabel("Algorithm").selectOption(algorithm);
      await button(page, "Solve all").click();
      await shows(page, `${algorithm}: 4 of 4 proven`);
    }
    const heads = page.getByRole("group", { name: "Results by map" }).getByRole("columnheader");
    expect(await heads.allInnerTexts()).toEqual([
      "Map",
      expect.stringMatching(/^Best known/),
      expect.stringMatching(/Exact\s+\d+ s · 1 thread · v\d/),
      expect.stringMatching(/FPT/),
    ]);
    expect(await page.locator(".comparison td button strong").count()).toBe(8);
    const curves = await page
      .getByRole("img", { name: "Instances proven over time" })
      .locator(".series")
      .evaluateAll((paths) => paths.map((path) => path.getAttribute("d")));
    expect(curves.map((path) => path.match(/V/g).length)).toEqual([4, 4]);
    expect(await seriousFindings(page)).toEqual([]);

    await page.getByRole("checkbox", { name: /^Exact/ }).uncheck();
    await page.reload();
    await until(async () => (await heads.count()) === 3);
    const csv = (await download(page, "Download CSV")).content.toString();
    expect([csv.includes("FPT"), csv.includes("EXACT")]).toEqual([true, false]);

    await link(page, "See the jobs").click();
    const deleters = page.getByRole("button", { name: /^Delete the job/ });
    await until(async () => (await deleters.count()) === 4);
    page.once("dialog", (dialog) => dialog.accept());
    await deleters.first().click();
    await until(async () => (await deleters.count()) === 3);
  });

  test("renames an instance, moves it to a library, and deletes it", async () => {
    const page = await openMap(NESTED);
    const address = page.url();
    await openTab(page, "Data");
    await enter(page, "Name in lists", "Renamed");
    await page.getByRole("heading", { name: "Renamed" }).waitFor();
    await page.getByRole("combobox", { name: "Library" }).selectOption("Examples");
    await link(page, "Examples").waitFor();
    page.once("dialog", (dialog) => dialog.accept());
    await button(page, "Delete instance").click();
    await page.getByRole("heading", { name: "Examples" }).waitFor();
    await page.goto(address);
    await shows(page, "There is no such map");
  });

  test.each([
    ["in light at a desktop's width", { colorScheme: "light" }],
    ["in dark at a phone's width", { colorScheme: "dark", ...PHONE }],
  ])("has no serious accessibility fault and no sideways scroll %s", async (_, options) => {
    const { client } = site.service;
    const jobId = await submitJob(
      client,
      await importInstance(client, TANGLED, { name: "Unbroken".repeat(12) }),
    );
    await awaitJob(client, jobId);
    const [library] = (await client.request("{ libraries { nodes { id name } } }")).libraries.nodes.filter(
      ({ name }) => name === "Examples",
    );
    await client.request(
      'mutation($id: ID!) { solveLibrary(input: { libraryId: $id, name: "Examples again" }) { id } }',
      library,
    );
    const instanceId = await importInstance(client, TANGLED);
    const { createMap } = await client.request(
      "mutation($instanceId: ID!) { createMap(input: { instanceId: $instanceId }) { id } }",
      { instanceId },
    );
    const views = [
      ["/instances", "table"],
      [`/maps/${createMap.id}`, ".canvas > svg"],
      ["/", "main:has(table) .thumbnail img"],
      ["/jobs", "table"],
      [`/jobs/${jobId}`, ".canvas > svg"],
      ["/new", ".canvas > svg"],
      ["/jobs/none", "h1"],
      ["/libraries", ".share"],
      [`/libraries/${library.id}`, "table"],
      [`/libraries/${library.id}?view=compare`, ".comparison table"],
      [`/libraries/${library.id}?view=share`, ".sharing"],
    ];
    const page = await site.open(QUIET, options);
    for (const [path, loaded] of views) {
      await visit(page, path);
      await page.locator(loaded).first().waitFor();
      const tabs = await page.getByRole("tab").all();
      for (const tab of tabs.length > 0 ? tabs : [undefined]) {
        await tab?.click();
        await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
        const overflow =
          (await page.evaluate(() => document.documentElement.scrollWidth)) - page.viewportSize().width;
        expect({
          path,
          overflow,
          findings: await seriousFindings(page, tab === tabs[0] ? "html" : ".tab"),
        }).toEqual({
          path,
          overflow: 0,
          findings: [],
        });
      }
    }
  });
}
