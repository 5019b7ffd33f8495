import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { builtInFontFile } from "../../src/text/fonts.js";
import { feedOf, zipOf } from "../support/feed.js";
import { importInstance, until } from "../support/service.js";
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
  PHONE,
  seriousFindings,
  settled,
  shows,
} from "./browser.js";
import { FORK, NESTED } from "./corridors.js";
import { bundleBetween, editsListed, FEED, lineNames, openFeed, rename, tick } from "./maps.js";

const MARKUP = `<img src=x onerror="window.injected=true">`;

/** Where a drag from one lane must end to pass the next. */
function pastNeighbour([from, to]) {
  const gap = Math.hypot(to.x - from.x, to.y - from.y);
  const reach = Math.max(16, gap) / gap;
  return { x: from.x + (to.x - from.x) * reach, y: from.y + (to.y - from.y) * reach };
}

export function mapMaking(site: Site) {
  test("shows names tidied or raw, and in one or two languages", async () => {
    const stops = { a: [0, 0, "HAFEN"], b: [1000, 0, "MARKT"], c: [2000, 0, "ZOO"] };
    const translations = "trans_id,lang,translation\nHAFEN,en,Harbour\nHAFEN,fr,Port";
    const feed = await zipOf({
      ...feedOf(stops, { A: { trips: ["a b c"] } }),
      "translations.txt": translations,
    });
    const page = await site.open(QUIET);
    await dropFile(page, "feed.zip", feed);
    await drawn(page);
    await makeMap(page);
    const reads = (text) =>
      page.locator('[data-label-for="a"]', { hasText: text }).waitFor({ state: "attached" });
    await reads(/^Hafen$/);
    await openTab(page, "Look");
    await tick(page, "Tidy spelling").uncheck();
    await reads(/^HAFEN$/);
    await page.getByLabel("Language", { exact: true }).selectOption("en");
    await page.getByLabel("Second language").selectOption("fr");
    await reads(/Harbour\s+Port/);
  });

  test("sets the map in an uploaded typeface, and a click on a name still picks its station", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "lines.csv", "line,station\n1,Harbour\n1,Market\n1,Castle");
    await drawn(page);
    await makeMap(page);
    await openTab(page, "Look");
    const name = page.locator("[data-label-for]", { hasText: "Market" });
    const length = () => name.evaluate((text) => text.getComputedTextLength());
    const regular = await length();
    await page.getByLabel("Choose a typeface").setInputFiles(builtInFontFile(true));
    await page.locator(`svg[font-family^="'Arimo'"]`).waitFor();
    await page.evaluate(() => document.fonts.ready.then(() => true));
    expect(await length()).toBeGreaterThan(1.03 * regular);
    await name.click();
    await page.getByRole("heading", { name: "Market" }).waitFor();
  });

  test("goes from a feed to a schematic PDF, and the saved map file gives the same picture by command", async () => {
    const page = await openFeed(site, "/");
    expect(await page.getByRole("region", { name: "Kinds of transport" }).getByRole("checkbox").count()).toBe(
      2,
    );
    await page.getByRole("listitem").filter({ hasText: "Works" }).getByText("2 trips").waitFor();
    await tick(page, "Works").uncheck();
    expect(await seriousFindings(page)).toEqual([]);
    await makeMap(page);
    expect(await lineNames(page)).toEqual(["1", "2", "3", "4", "5", "6"]);

    await page.locator('[data-name="RIVERTON CENTRAL STN"]').click();
    await rename(page, "Central");

    const { order, lanes } = await bundleBetween(page, "Market", "Central");
    const target = pastNeighbour(lanes);
    await page.mouse.move(lanes[0].x, lanes[0].y);
    await page.mouse.down();
    await page.mouse.move(target.x, target.y, { steps: 3 });
    await shows(page, /^Let go to wish/);
    await page.mouse.up();
    await shows(page, /^This wish costs/);
    await settled(page);
    const granted = (await bundleBetween(page, "Market", "Central")).order;
    expect(granted.indexOf(order[1])).toBeLessThan(granted.indexOf(order[0]));
    expect(await seriousFindings(page)).toEqual([]);

    const geographic = await page.locator("[data-line]").first().getAttribute("d");
    await page.getByLabel("Schematic").check();
    await settled(page);
    expect(await page.locator("[data-line]").first().getAttribute("d")).not.toBe(geographic);
    await openTab(page, "Download");
    await page.getByLabel("Paper").selectOption("A3");
    const pdf = await download(page, "PDF");
    expect([pdf.name, pdf.content.toString("latin1", 0, 5)]).toEqual([
      expect.stringMatching(/^riverton.*\.pdf$/),
      "%PDF-",
    ]);
    const size = /MediaBox \[0 0 ([\d.]+) ([\d.]+)\]/.exec(pdf.content.toString("latin1")).slice(1);
    expect(size.map((points) => Math.round((points / 72) * 25.4)).sort()).toEqual([297, 420]);

    const svg = await download(page, "SVG");
    await openTab(page, "Edit");
    const file = await download(page, "Save map file");
    expect(JSON.parse(file.content.toString())).toMatchObject({
      lines: { Works: { hidden: true } },
      stations: { "RIVERTON CENTRAL STN": { label: "Central" } },
      orders: [
        expect.objectContaining({ between: expect.arrayContaining(["Market", "RIVERTON CENTRAL STN"]) }),
      ],
    });
    const { deployment } = site.service;
    const saved = join(deployment.dataDir, file.name);
    writeFileSync(saved, file.content);
    const command = await deployment.run(["solve", FEED, "--map", saved, "--format", "svg"]);
    expect(command.stdout.trim()).toBe(svg.content.toString().trim());
  });

  test("edits, wishes and undoes by keyboard alone", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "nested.json", NESTED);
    await makeMap(page);
    const focused = () => page.evaluate(() => document.activeElement.textContent);
    await button(page, "B").press("Enter");
    await until(async () => (await focused()) === "B");
    await page.getByLabel("Colour", { exact: true }).fill("teal");
    await page.keyboard.press("Enter");
    await page.locator('[data-line="B"][stroke="#008080"]').waitFor({ state: "attached" });
    await page.getByLabel("Stroke").press("ArrowDown");
    await page.locator('[data-line="B"][stroke-dasharray]').waitFor({ state: "attached" });
    await settled(page);

    const before = (await bundleBetween(page, "Mill", "Square")).order;
    await page.getByLabel("Its place in the bundle").press("ArrowDown");
    await page.getByRole("button", { name: /^Move (up|down), past A/ }).press("Enter");
    await shows(page, "This wish costs nothing.");
    await settled(page);
    expect((await bundleBetween(page, "Mill", "Square")).order).toEqual(before.toReversed());
    expect(await editsListed(page)).toEqual([
      expect.stringMatching(/^Wish: [AB] left of [AB], going from Mill to Square/),
      "Line B: recoloured, dashed",
    ]);

    await page.keyboard.press("ControlOrMeta+z");
    await settled(page);
    expect((await bundleBetween(page, "Mill", "Square")).order).toEqual(before);
    await page.keyboard.press("ControlOrMeta+z");
    await page.keyboard.press("ControlOrMeta+z");
    await page.keyboard.press("ControlOrMeta+Shift+z");
    await settled(page);
    await page.keyboard.press("Escape");
    await until(async () => (await focused()) === "B");
    await page.reload();
    await settled(page);
    expect(await editsListed(page)).toEqual(["Line B: recoloured"]);
  });

  test("drags a line that is selected with a finger", async () => {
    const page = await site.open(QUIET, PHONE);
    await dropFile(page, "nested.json", NESTED);
    await makeMap(page);
    const { order } = await bundleBetween(page, "Mill", "Square");
    await button(page, order[0]).tap();
    await page.getByLabel("Name", { exact: true }).waitFor();
    const { lanes } = await bundleBetween(page, "Mill", "Square");
    const session = await page.context().newCDPSession(page);
    const below = { x: lanes[0].x, y: lanes[0].y + 30 };
    for (const [type, touchPoints] of [
      ["touchStart", [lanes[0]]],
      ["touchMove", [below]],
      ["touchEnd", []],
    ] as const) {
      await session.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    await shows(page, "This wish costs nothing.");
    await settled(page);
    expect((await bundleBetween(page, "Mill", "Square")).order).toEqual(order.toReversed());
  });

  test("merges a line and a station into others", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "fork.csv", FORK);
    await makeMap(page);
    const merge = async (subject, target) => {
      await page.getByLabel("Find a line or station").fill(subject);
      await button(page, subject).click();
      await page.getByLabel("Merge into").selectOption(target);
      await button(page, "Merge").click();
      await settled(page);
    };
    await merge("B", "A");
    await merge("Zoo North", "Zoo");
    // The search for what is now gone must not leave the list empty.
    expect(await lineNames(page)).toEqual(["A", "C"]);
    expect((await bundleBetween(page, "Mill", "Farm")).order).toEqual(["A"]);
    expect((await bundleBetween(page, "Zoo", "Lake")).order).toEqual(["C"]);
    expect(await editsListed(page)).toEqual(["Zoo North: merged into Zoo", "Line B: merged into A"]);
  });

  test("edits a corridor with an express, which goes on passing the right station", async () => {
    const page = await site.open(QUIET);
    const lines = [
      { id: "Local", from: 1, to: 5 },
      { id: "Express", from: 1, to: 5, skips: ["Mill", "Abbey"] },
    ];
    await dropFile(page, "express.json", { stations: NESTED.stations, lines });
    await makeMap(page);
    await page.locator('[data-name="Abbey"]').click();
    await rename(page, "Priory");
    await page.locator('[data-name="Mill"]').click();
    await button(page, "Hide station").click();
    await page.locator('[data-name="Mill"]').waitFor({ state: "detached" });
    await settled(page);
    await openTab(page, "Download");
    const { features } = JSON.parse((await download(page, "Line graph")).content.toString());
    const passed = features.filter(({ properties }) => properties.not_serving?.includes("Express"));
    expect(passed.map(({ properties }) => properties.station_label)).toEqual(["Priory"]);
  });

  test("goes on editing a map whose original has been deleted", async () => {
    const { client } = site.service;
    const instanceId = await importInstance(client, NESTED);
    const edits = JSON.stringify({ lines: { A: { label: "Alpha" } }, stations: { West: { hidden: true } } });
    const { editInstance } = await client.request(
      "mutation($input: EditInstanceInput!) { editInstance(input: $input) { id } }",
      { input: { instanceId, edits } },
    );
    await client.request("mutation($id: ID!) { deleteInstance(id: $id) }", { id: instanceId });
    const page = await site.open(`/instances/${editInstance.id}`);
    await page.locator('[data-name="Abbey"]').click();
    await rename(page, "Priory");
    await button(page, "Take back: West: hidden").click();
    await page.locator('[data-name="West"]').waitFor();
    await settled(page);
    expect(await editsListed(page)).toEqual(["Abbey: renamed “Priory”", "Line A: renamed “Alpha”"]);
  });

  test("takes a dropped file of edits, and says what is wrong with one", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "nested.json", NESTED);
    await makeMap(page);
    await dropFile(page, "bad.json", { lines: { A: { label: { no: "text" } } }, orders: 3 });
    await shows(page, "That change was not made");
    expect(await page.getByRole("alert").locator("code").allInnerTexts()).toEqual([
      'map.lines["A"].label',
      "map.orders",
    ]);

    await dropFile(page, "edits.json", { stations: { West: { hidden: true }, Sqare: { hidden: true } } });
    await shows(page, 'There is no station "Sqare"; the nearest is "Square"');
    await settled(page);
    // The stations have moved up, and the edit must still name the right one.
    await page.locator('[data-name="Abbey"]').click();
    await rename(page, "Priory");
    expect(await editsListed(page)).toContain("Abbey: renamed “Priory”");
  });

  test("starts from typed lines, in which markup stays text on the page and in files", async () => {
    const page = await site.open();
    await link(page, "Type your lines").click();
    const box = page.getByLabel("Lines and their stations");
    await box.fill("Red: Harbour, Market\nBlue");
    await shows(page, "Row 2 should begin with the line’s name");
    const typed = `Red: Harbour; Market, north; Castle\nBlue: Market, north; Castle; Airport\n`;
    await box.fill(typed);
    await page.getByLabel("Title").fill(MARKUP);
    await makeMap(page);
    expect(await page.locator("[data-label-for]").allTextContents()).toEqual([
      "Harbour",
      "Market, north",
      "Castle",
      "Airport",
    ]);

    await page.getByLabel("Find a line or station").fill("cast");
    await button(page, "Castle").click();
    await rename(page, MARKUP);
    await button(page, "Done").click();
    await page.getByLabel("Find a line or station").fill("");
    await button(page, "Red").click();
    await rename(page, `${MARKUP}!`);
    expect(await page.getByRole("heading", { level: 1 }).innerText()).toBe(MARKUP);
    expect(await page.locator("[data-label-for]").allTextContents()).toContain(MARKUP);
    // From afar the page sets the names itself. So small a map fills a large window at any zoom.
    await page.setViewportSize({ width: 900, height: 400 });
    for (let step = 0; step < 6; step++) await page.getByRole("application").press("-");
    await page.locator(".canvas .far").waitFor();
    expect(await page.locator("[onerror], main img").count()).toBe(0);
    await openTab(page, "Download");
    const file = (await download(page, "SVG")).content.toString();
    expect(file).toContain("&lt;img src=x onerror=");
    expect(file).not.toContain("<img");

    await openTab(page, "Data");
    await button(page, "Change the typed lines").click();
    expect(await box.inputValue()).toBe(typed);
    await link(page, "Maps").click();
    await link(page, MARKUP).waitFor();
    await link(page, "Jobs").click();
    await page.getByRole("heading", { name: "Jobs" }).waitFor();
    await link(page, MARKUP).first().waitFor();
    expect(await page.locator("[onerror]").count()).toBe(0);
    expect(await page.evaluate("window.injected")).toBeUndefined();
  });

  /** The size on the screen and the box of each name that is in view. */
  const namesInView = (page) =>
    page.locator("[data-label-for], [data-name-of]").evaluateAll((texts) =>
      texts
        .filter((text) => getComputedStyle(text).display !== "none")
        .map((text) => {
          const { a, b } = text.getScreenCTM();
          const pixels = parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b);
          return { name: text.textContent, pixels, box: text.getBoundingClientRect().toJSON() };
        }),
    );

  test("keeps names legible on a phone, the important ones first, and shows more on zooming", async () => {
    const page = await openFeed(site, QUIET, PHONE);
    await makeMap(page);
    const far = await namesInView(page);
    expect(far.length).toBeGreaterThan(5);
    expect(far.filter(({ pixels }) => pixels < 10)).toEqual([]);
    expect(far.map(({ name }) => name)).toContain("Lighthouse");
    const overlap = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    expect(far.filter((one) => far.some((other) => one !== other && overlap(one.box, other.box)))).toEqual(
      [],
    );
    const badges = await page
      .locator("#badges > g > rect")
      .evaluateAll((all) =>
        all.map((plate) => plate.getBoundingClientRect().toJSON()).filter(({ width }) => width > 0),
      );
    expect(badges.length).toBeGreaterThan(3);
    expect(
      badges.filter((one) => one.height < 10 || badges.some((other) => one !== other && overlap(one, other))),
    ).toEqual([]);
    for (let step = 0; step < 4; step++) await button(page, "Zoom in").click();
    expect((await namesInView(page)).length).toBeGreaterThan(far.length);
  });

  test("folds a long corridor to the window", async () => {
    const lines = [NESTED.lines[1], { id: "A", from: 1, to: 60 }];
    const page = await site.open(
      `/instances/${await importInstance(site.service.client, { stations: 60, lines })}`,
    );
    await drawn(page);
    const [names, view] = [await namesInView(page), await page.getByRole("application").boundingBox()];
    expect(names).toHaveLength(60);
    expect(names.filter(({ pixels, box }) => pixels < 10 || box.right > view.x + view.width)).toEqual([]);
  });
}
