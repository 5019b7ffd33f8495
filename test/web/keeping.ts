// A map is one document, which is kept.
import { expect, test } from "@jest/globals";
import { ENDLESS, importInstance, until } from "../support/service.js";
import {
  asFile,
  asks,
  button,
  download,
  drawn,
  dropFile,
  dropFiles,
  holdBack,
  link,
  makeMap,
  openTab,
  PHONE,
  QUIET,
  seriousFindings,
  settled,
  shows,
  type Site,
  visit,
} from "./browser.js";
import { FORK, knottyCorridor, NESTED } from "./corridors.js";
import {
  bundleBetween,
  editsListed,
  enter,
  figures,
  lineNames,
  openFeed,
  rename,
  storedMap,
  tick,
} from "./maps.js";

const strokes = (page) =>
  page.locator("[data-line]").evaluateAll((paths) => paths.map((path) => path.getAttribute("d")));
const wish = (left, right) => ({ between: ["Mill", "Abbey"], left, right });

export function keeping(site: Site) {
  const mapCount = async () => (await site.service.client.request("{ maps { totalCount } }")).maps.totalCount;
  async function openMap(name, content, options?) {
    const page = await site.open(QUIET, options);
    await dropFile(page, name, content);
    await makeMap(page);
    return page;
  }

  test("opens again from the list as it was left, goes on being edited, and undoes after a reload", async () => {
    const page = await openFeed(site);
    await tick(page, "Works").uncheck();
    await page.reload();
    expect(await tick(page, "Works").isChecked()).toBe(false);
    await makeMap(page);
    await openTab(page, "Data");
    await enter(page, "Name in lists", "Left as it was");
    await openTab(page, "Order");
    await page.getByText("Penalties", { exact: true }).click();
    await enter(page.getByRole("group", { name: "Two cross as they part" }), "at a station", "77");
    await page.getByLabel("Where lines may cross").selectOption("FREE");
    await page.getByLabel("Schematic").check();
    await openTab(page, "Look");
    await page.getByLabel("Line width").selectOption("Bold");
    await settled(page);
    await openTab(page, "Edit");
    await button(page, "1").click();
    await enter(page, "Colour", "teal");
    await settled(page);
    const left = [await strokes(page), await figures(page)];

    await link(page, "Maps").click();
    await page.reload();
    await link(page, "Left as it was").click();
    await settled(page);
    expect([await strokes(page), await figures(page)]).toEqual(left);
    expect((await storedMap(site, page)).document).toMatchObject({
      lines: { Works: { hidden: true } },
      solve: { model: "free", weights: { stationSplit: 77 } },
      look: { style: "schematic", lineWidth: 8 },
      keep: expect.anything(),
      positions: expect.anything(),
    });

    await button(page, "2").click();
    await rename(page, "Two");
    await page.reload();
    await settled(page);
    await button(page, "Undo").click();
    await button(page, "2").waitFor();
    await settled(page);
    expect(await strokes(page)).toEqual(left[0]);
    await page.reload();
    await settled(page);
    await button(page, "Redo").click();
    await button(page, "Two").waitFor();
  });

  test("makes one map of an instance at its first edit, whatever Back does", async () => {
    const [before, id] = [await mapCount(), await importInstance(site.service.client, NESTED)];
    const page = await site.open(`/instances/${id}`);
    await page.getByLabel("Mark crossings").check();
    await openTab(page, "Order");
    await page.getByLabel("Where lines may cross").selectOption("FREE");
    await page.waitForURL(/jobs/);
    await settled(page);
    await openTab(page, "Edit");
    expect(await mapCount()).toBe(before);

    await button(page, "A").click();
    await rename(page, "Alpha");
    expect(page.url()).toContain("/maps/");
    await page.goBack();
    await shows(page, "There is no such file");
    await page.goForward();
    await button(page, "B").click();
    await rename(page, "Beta");
    expect(await mapCount()).toBe(before + 1);
    expect((await storedMap(site, page)).document).toMatchObject({
      lines: { A: { label: "Alpha" }, B: { label: "Beta" } },
      solve: { model: "free" },
      look: { markCrossings: true },
    });
  });

  test.each([
    ["by WebSocket", false],
    ["where no WebSocket gets through", true],
  ])("stays one map in two tabs, %s", async (_, isBlocked) => {
    const page = await site.open(QUIET, { isPrivate: true });
    if (isBlocked) {
      await page.context().routeWebSocket(/graphql/, (socket) => socket.close());
      await page.reload();
    }
    await dropFile(page, "nested.json", NESTED);
    await makeMap(page);
    const tab = await page.context().newPage();
    await tab.goto(page.url());
    await button(tab, "B").click();
    await button(page, "A").click();

    // The tab's change is held back until the page has made one on the same revision.
    const release = await holdBack(tab, "updateMap");
    const held = tab.waitForRequest(asks("updateMap"));
    await enter(tab, "Name", "Beta");
    await held;
    await rename(page, "Alpha");
    release();

    for (const view of [page, tab]) {
      await button(view, "Done").click();
      await until(async () => (await lineNames(view)).join() === "Alpha,Beta");
      await settled(view);
      expect(await view.getByRole("alert").count()).toBe(0);
    }
    expect((await storedMap(site, page)).revision).toBe(3);
  });

  test("refuses a penalty of 2.5 at once, keeps no trace of it, and takes the next edit", async () => {
    const page = await openMap("fork.csv", FORK);
    await openTab(page, "Order");
    await page.getByText("Penalties", { exact: true }).click();
    const group = page.getByRole("group", { name: "Two cross as they part" });
    await enter(group, "at a station", "2.5");
    expect(await page.getByRole("alert").innerText()).toMatch(
      /^That change was not made\s+Expected a whole number/,
    );
    expect(await group.getByLabel("at a station").inputValue()).toBe("3");

    await openTab(page, "Edit");
    await button(page, "A").click();
    await rename(page, "Alpha");
    expect(await page.getByRole("alert").count()).toBe(0);
    const { revision, document } = await storedMap(site, page);
    expect([revision, document.solve?.weights]).toEqual([2, undefined]);
  });

  test("keeps what is being typed when the map changes elsewhere, and shows the change in other fields", async () => {
    const page = await openMap("fork.csv", FORK);
    await openTab(page, "Look");
    const [title, size] = [page.getByLabel("Title"), page.getByLabel("Smallest names")];
    await title.fill("Mine");
    const { revision, document } = await storedMap(site, page);
    const look = { title: "Theirs", minFontSize: 8 };
    await site.service.client.request(
      "mutation($input: UpdateMapInput!) { updateMap(input: $input) { id } }",
      {
        input: {
          id: page.url().split("/").at(-1),
          revision,
          document: JSON.stringify({ ...document, look }),
        },
      },
    );
    await until(async () => (await size.inputValue()) === "8");
    expect(await title.inputValue()).toBe("Mine");
    await title.press("Enter");
    await until(async () => (await storedMap(site, page)).revision === revision + 2);
    expect((await storedMap(site, page)).document.look).toEqual({ ...look, title: "Mine" });
  });

  test("says in plain words that wishes conflict, and counts and downloads the layout on show", async () => {
    const page = await openMap("nested.json", NESTED);
    await dropFile(page, "one.json", { orders: [wish("B", "A")] });
    await shows(page, "This wish costs nothing.");
    await settled(page);
    const before = await figures(page);
    await dropFile(page, "torn.json", { orders: [wish("B", "A"), wish("A", "B")] });
    await shows(page, "These wishes contradict each other");
    const words = await page.getByRole("alert").innerText();
    expect(words).toContain("A left of B from Mill to Abbey");
    expect(words).not.toMatch(/\[\d\]|cannot hold/);

    await settled(page);
    expect([await figures(page), (await editsListed(page)).length]).toEqual([before, 1]);
    await openTab(page, "Download");
    const { crossings, tracks } = JSON.parse((await download(page, "JSON")).content.toString());
    expect([String(crossings), tracks[1].atFrom]).toEqual([
      before[0],
      (await bundleBetween(page, "Mill", "Square")).order,
    ]);
  });

  test("never calls the Before picture proven, also while it gives way to the other", async () => {
    const page = await openMap("nested.json", NESTED, { isPrivate: true });
    const result = () => page.getByRole("region", { name: "Result" }).innerText();
    await page.getByLabel("Before").check();
    await page.locator('.stage[aria-busy="false"]').waitFor();
    expect(await result()).not.toContain("Proven");
    const release = await holdBack(page, "download");
    await page.getByLabel("After").check();
    expect(await result()).not.toContain("Proven");
    release();
    await shows(page, "Proven best");
  });

  test("searches on after a stop, also once an edit has settled the order", async () => {
    const { client } = site.service;
    const instanceId = await importInstance(client, knottyCorridor(4));
    const input = { instanceId, document: JSON.stringify({ solve: { ...ENDLESS, fresh: undefined } }) };
    const mutation = "mutation($input: CreateMapInput!) { createMap(input: $input) { id } }";
    const page = await site.open(`/maps/${(await client.request(mutation, { input })).createMap.id}`);
    const stop = async () => {
      await shows(page, /Best so far \d/);
      await button(page, "Stop and keep").click();
      await button(page, "Search on").waitFor();
      await drawn(page);
    };
    await stop();
    await button(page, "Search on").click();
    await stop();
    const before = await figures(page);
    await page.locator(".chips button").first().click();
    await enter(page, "Name", "First");
    await page.getByRole("heading", { name: "First" }).waitFor();
    await drawn(page);
    expect(await figures(page)).toEqual(before);
    await button(page, "Search on").click();
    await stop();
    expect(await page.getByRole("alert").count()).toBe(0);
  });

  test("saves a map file, which gives the same picture on its map and together with its data", async () => {
    const page = await openMap("fork.csv", FORK);
    await page.getByLabel("Schematic").check();
    await button(page, "A").click();
    await rename(page, "Alpha");
    const saved = await download(page, "Save map file");
    const picture = await strokes(page);
    expect(saved.name).toBe("fork.map.json");

    await page.getByLabel("Geographic").check();
    await button(page, "Hide line").click();
    await settled(page);
    await page.getByLabel("Open map file").setInputFiles(asFile(saved.name, saved.content));
    await button(page, "Alpha").waitFor();
    await settled(page);
    expect(await strokes(page)).toEqual(picture);

    await visit(page, QUIET);
    await dropFiles(page, { [saved.name]: saved.content, "fork.csv": FORK });
    await settled(page);
    expect([await strokes(page), await lineNames(page)]).toEqual([picture, ["Alpha", "B", "C"]]);
  });

  test("places and breaks a name, ties stations, and words and styles a line, on a phone", async () => {
    const page = await openMap("fork.csv", FORK, PHONE);
    await page.getByLabel("Find a line or station").fill("Zoo N");
    await button(page, "Zoo North").tap();
    await page.getByLabel("Side of its name").selectOption("Below");
    await page.getByLabel("Rows of its name").fill("Zoo\nNorth");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await tick(page, "Zoo").tap();
    await settled(page);
    expect(await page.locator("[data-interchange]").count()).toBeGreaterThan(0);
    expect(await seriousFindings(page)).toEqual([]);
    await tick(page, "Zoo").tap();
    await settled(page);
    expect(await page.locator("[data-interchange]").count()).toBe(0);
    const mark = page.locator('[data-name="Zoo North"]');
    const id = await mark.getAttribute("data-station");
    const label = page.locator(`:is([data-label-for="${id}"], [data-name-of="${id}"]):visible`);
    expect((await label.boundingBox()).y).toBeGreaterThan((await mark.boundingBox()).y);
    expect(await label.locator("tspan").count()).toBe(2);

    await button(page, "Done").tap();
    await page.getByLabel("Find a line or station").fill("");
    await button(page, "C").tap();
    await enter(page, "Badge", "C9");
    await enter(page, "Legend entry", "To the lake");
    await page.getByText("Style a part of it").tap();
    await page.getByLabel("From", { exact: true }).selectOption("Zoo North");
    await page.getByLabel("To", { exact: true }).selectOption("Lake");
    await button(page, "Style this part").tap();
    await enter(page, "In the legend", "Being built");
    expect(await seriousFindings(page)).toEqual([]);
    await openTab(page, "Download");
    const svg = (await download(page, "SVG")).content.toString();
    for (const part of [">C9<", "To the lake", "Being built", "stroke-dasharray"])
      expect(svg).toContain(part);
  });
}
