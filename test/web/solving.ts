import { expect, test } from "@jest/globals";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { countLayout } from "../../src/core/model/countLayout.js";
import { awaitJob, ENDLESS, endlessCorridor, getJob, importInstance, until } from "../support/service.js";
import {
  button,
  QUIET,
  type Site,
  download,
  drawn,
  dropFile,
  link,
  makeMap,
  openTab,
  seriousFindings,
  settled,
  shows,
  visit,
} from "./browser.js";
import { FORK, knottyCorridor, NESTED, TANGLED } from "./corridors.js";
import { enter, storedMap } from "./maps.js";

const crossingsShown = async (page) =>
  Number((await page.locator(".figures strong").first().innerText()).replace(",", ""));

export function solving(site: Site) {
  test("goes from an unsolved map, through live progress, to the downloaded files", async () => {
    const corridor = { name: "Long haul", ...knottyCorridor(3) };
    const path = `/instances/${await importInstance(site.service.client, corridor, { name: "Long haul" })}`;
    const page = await site.open(path);
    await drawn(page);
    await shows(page, "the order that came in");
    const before = await until(() => crossingsShown(page));
    const strokes = () =>
      page.locator("[data-line]").evaluateAll((paths) =>
        paths
          .slice(0, 20)
          .map((path) => path.getAttribute("d"))
          .join(),
      );
    const strokesBefore = await strokes();

    await openTab(page, "Order");
    await page.getByText("Details of the search").click();
    await page.getByLabel("Algorithm").selectOption(ENDLESS.algorithm);
    await page.waitForURL(/jobs/);
    const first = page.url();
    await enter(page, "Time limit (s)", String(ENDLESS.timeLimitSeconds + 1));
    await page.waitForURL(({ href }) => href !== first);
    expect((await awaitJob(site.service.client, first.split("/").at(-1))).state).toBe("CANCELLED");
    await shows(page, "Searching");
    await shows(page, /None below [1-9]/);
    await until(async () =>
      (await page.locator(".chart > svg .series").last().getAttribute("d")).includes("V"),
    );
    const axes = await page.locator(".chart .axis text").allTextContents();
    expect(axes).toEqual(
      expect.arrayContaining(["Crossings", "Time", "0 s", expect.stringMatching(/^[\d,]+$/)]),
    );
    await until(async () => (await strokes()) !== strokesBefore);
    const jobId = page.url().split("/").at(-1);
    expect((await getJob(site.service.client, jobId)).state).toBe("RUNNING");

    await visit(page, path);
    await link(page, "Watch it").click();
    await button(page, "Stop and keep").click();
    await shows(page, "A better order may exist");
    await drawn(page);
    const { state, solution } = await getJob(site.service.client, jobId);
    expect(state).toBe("CANCELLED");
    expect(await crossingsShown(page)).toBe(solution.crossings);
    expect(solution.crossings).toBeLessThan(before);

    await openTab(page, "Download");
    const svg = await download(page, "SVG");
    expect(svg.name).toBe("long-haul.svg");
    const query = "query($id: ID!) { job(id: $id) { solution { svg } } }";
    expect(svg.content.toString()).toBe(
      (await site.service.client.request(query, { id: jobId })).job.solution.svg,
    );
    const { tracks } = JSON.parse((await download(page, "JSON")).content.toString());
    expect(countLayout(corridorFromJson(corridor), tracks).crossings).toBe(solution.crossings);
  });

  test("solves an example, compares before and after, and gives it in every format", async () => {
    const page = await site.open();
    await page.getByRole("button", { name: /^Harbour city/i }).click();
    await makeMap(page);
    await page.getByLabel("Mark crossings").check();
    const rings = page.locator("[data-crossing]");
    const after = await crossingsShown(page);
    await shows(page, /was \d/);
    const before = Number(/was (\d+)/.exec(await page.locator(".figures dd").first().innerText())[1]);
    expect(after).toBeLessThan(before);
    await page.getByLabel("Before").check();
    await until(async () => (await rings.count()) === before);
    await page.getByLabel("After").check();
    await until(async () => (await rings.count()) === after);

    await openTab(page, "Download");
    const content = async (label) => (await download(page, label)).content;
    const width = Number(/ width="(\d+)"/.exec((await content("SVG")).toString())[1]);
    const png = await content("PNG");
    expect([png.toString("latin1", 1, 4), png.readUInt32BE(16)]).toEqual(["PNG", 2 * width]);
    expect(JSON.parse((await content("Line graph")).toString()).type).toBe("FeatureCollection");
    expect((await content("Web map")).toString()).toContain('"offset"');
    expect((await content("Tiles")).toString("latin1", 0, 7)).toBe("PMTiles");
    expect((await content("Line strips")).toString("latin1")).toMatch(/^PK.*\.pdf/s);
    expect((await content("Web page")).toString()).toContain("Find a station");
    await page.getByText("To check the proof").click();
    expect((await content("LP")).toString()).toMatch(/Minimize/i);
    await page.getByLabel("Paper").selectOption("Another size…");
    await page.getByLabel("Size", { exact: true }).fill("600x400mm");
    await page.keyboard.press("Enter");
    expect((await content("SVG")).toString()).toMatch(/ (width|height)="600mm"/);
  });

  test("solves with the penalties that were set, and keeps them through an edit", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "fork.csv", FORK);
    await makeMap(page);
    await openTab(page, "Order");
    await page.getByText("Penalties", { exact: true }).click();
    await enter(page.getByRole("group", { name: "Two cross as they part" }), "at a station", "77");
    await settled(page);
    await page.reload();
    await page.locator(".chips button").first().click();
    await button(page, "Hide line").click();
    await settled(page);
    expect(await storedMap(site, page)).toMatchObject({
      revision: 3,
      job: { weights: { stationSplit: 77 } },
    });
  });

  test("pins one end by a click and one from the list, and says what that costs", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "nested.json", NESTED);
    await makeMap(page);
    await button(page, "A").click();
    await page.getByLabel("Name", { exact: true }).waitFor();
    // Nothing passes where A ends, so a pin there could change nothing.
    expect(await page.getByLabel(/^Its end/).count()).toBe(0);
    await button(page, "Done").click();
    await button(page, "B").click();

    const handle = page.locator('[data-end-line="B"][data-node="Mill"]');
    const [first, other] =
      (await handle.getAttribute("data-side")) === "TOP" ? ["Top", "Bottom"] : ["Bottom", "Top"];
    await handle.click();
    await shows(page, "This wish costs nothing.");
    await settled(page);
    expect(await page.getByLabel("Its end at Mill").inputValue()).toBe(other.toUpperCase());
    await page.getByLabel("Its end at Abbey").selectOption(first);
    await shows(page, "This wish costs 1 crossing.");
    expect(await seriousFindings(page)).toEqual([]);
    await page.reload();

    await button(page, "B").click();
    await page.getByLabel("Its end at Abbey").selectOption("Either side");
    await until(async () => (await crossingsShown(page)) === 0);
  });

  test("shows the lines that force a crossing", async () => {
    const obstruction = ["P", "Q", "R", "T"];
    const page = await site.open(`/instances/${await importInstance(site.service.client, TANGLED)}`);
    await openTab(page, "Order");
    await button(page, "Find out").click();
    await shows(page, `These ${obstruction.length} lines force a crossing`);
    await drawn(page);
    const chips = page.getByRole("region", { name: "Crossing-free test" }).getByRole("listitem");
    expect(await chips.allInnerTexts()).toEqual(obstruction);
    const unfaded = await page
      .locator("[data-line-group]:not([opacity])")
      .evaluateAll((groups) => groups.map((group) => group.dataset.lineGroup));
    expect(unfaded).toEqual(obstruction);
  });

  test("says why a job failed", async () => {
    const page = await site.open(
      `/instances/${await importInstance(site.service.client, endlessCorridor(2))}`,
    );
    await openTab(page, "Order");
    await page.getByText("Details of the search").click();
    await page.getByLabel("Algorithm").selectOption("FPT");
    await shows(page, "Failed");
    const { error } = await getJob(site.service.client, page.url().split("/").at(-1));
    expect(await page.getByRole("alert").innerText()).toContain(error.message.slice(1, 40));
  });
}
