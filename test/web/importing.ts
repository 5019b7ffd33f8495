import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { unzipSync } from "fflate";
import { sourcesOf } from "../../src/web/importing/sources.js";
import { readTyped } from "../../src/web/importing/typedLines.js";
import { feedOf } from "../support/feed.js";
import { until } from "../support/service.js";
import {
  asFile,
  asks,
  holdBack,
  dropFiles,
  link,
  button,
  dropFile,
  makeMap,
  QUIET,
  seriousFindings,
  shows,
  type Site,
} from "./browser.js";
import { FORK } from "./corridors.js";
import { lineNames } from "./maps.js";

export function importing(site: Site) {
  test("says how a table was read, and lets that be corrected", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "marks.csv", "Station,A,B,C\nWest,x,,x\nMill,x,x,x\nSquare,x,x,x\nEast,,x,\n");
    await page
      .getByRole("region", { name: "How it was read" })
      .getByText(/stations down/)
      .first()
      .waitFor();
    await page.getByText("Columns to read").click();
    await page
      .getByRole("region", { name: "How it was read" })
      .getByRole("checkbox", { name: "C" })
      .uncheck();
    await shows(page, "2 lines");
    expect(await seriousFindings(page)).toEqual([]);
    await makeMap(page);
    expect(await lineNames(page)).toEqual(["A", "B"]);
  });

  test("names each fault of a bad file with its place", async () => {
    const page = await site.open();
    const lines = [
      { id: "A", from: 1, to: 9 },
      { id: "B", from: 0, to: 2 },
    ];
    await dropFile(page, "bad.json", { stations: 3, lines });
    await shows(page, "This file gives no map");
    expect(await page.getByRole("alert").innerText()).toMatch(/lines\[0\].*\n.*lines\[1\]/i);
    expect(await button(page, "Make the map").isDisabled()).toBe(true);
    expect(await seriousFindings(page)).toEqual([]);
    await page.getByLabel("Choose another file").setInputFiles(asFile("fork.csv", FORK));
    await makeMap(page);
    expect(await lineNames(page)).toEqual(["A", "B", "C"]);
  });

  test.each(["importInstance", "createMap"])("makes no map after Cancel during %s", async (step) => {
    const count = async () => (await site.service.client.request("{ maps { totalCount } }")).maps.totalCount;
    const before = await count();
    const page = await site.open(QUIET, { isPrivate: true });
    await dropFile(page, "fork.csv", FORK);
    const release = await holdBack(page, step);
    await Promise.all([page.waitForRequest(asks(step)), button(page, "Make the map").click()]);
    await button(page, "Making the map…").waitFor();
    const ended =
      step === "createMap"
        ? page.waitForEvent("requestfinished", asks("deleteMap"))
        : page.waitForEvent("requestfailed", asks(step));
    await link(page, "Cancel").click();
    await shows(page, "Or try an example");
    release();
    await ended;
    expect([page.url(), await count()]).toEqual([`${site.service.url}/`, before]);
  });

  test("reads a feed's unzipped files as one feed", async () => {
    const page = await site.open(QUIET);
    const stops = { a: [0, 0], b: [1000, 0], c: [2000, 0] };
    await dropFiles(page, feedOf(stops, { A: { trips: ["a b c"] }, B: { trips: ["a b"] } }));
    await shows(page, "GTFS timetable · 2 lines · 3 stations");
  });

  async function dragFolder(files: Record<string, string>) {
    const folder = mkdtempSync(join(site.service.deployment.dataDir, "folder"));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const page = await site.open(QUIET);
    await shows(page, "There is no such file");
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"] as const)
      await session.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
    return page;
  }

  test("reads a feed's folder that is dragged onto it", async () => {
    const page = await dragFolder(feedOf({ a: [0, 0], b: [1000, 0] }, { A: { trips: ["a b"] } }));
    await shows(page, "GTFS timetable · 1 line · 2 stations");
  });

  test("takes every file of a folder, also past the browser's first hundred", async () => {
    // Map files without their maps are each refused, and cost the service nothing.
    const files = Array.from({ length: 120 }, (_, index) => [`${index}.map.json`, '{ "look": {} }']);
    const page = await dragFolder(Object.fromEntries(files));
    await shows(page, "Not imported");
    expect(await page.getByRole("dialog").getByRole("alert").count()).toBe(120);
  });

  test("takes the parts of shapefiles as one source, beside other files", async () => {
    const names = ["Trams.SHP", "notes.csv", "Trams.dbf", "Trams.prj", "stops.shp", "stops.dbf"];
    const [zip, ...others] = await sourcesOf(names.map((name) => new File([name], name)));
    expect([zip.name, others.map(({ name }) => name)]).toEqual(["Trams.zip", ["notes.csv"]]);
    expect(Object.keys(unzipSync(new Uint8Array(await zip.arrayBuffer())))).toEqual(names.toSpliced(1, 1));
  });

  test("counts rows as they were typed, and keeps them through Back and a reload", async () => {
    const page = await site.open();
    await link(page, "Type your lines").click();
    const [box, typed] = [page.getByLabel("Lines and their stations"), "Red: Pier, Mill\n\nBlue: Zoo, Zoo"];
    await box.fill(typed);
    await page.getByLabel("Title").fill("Trams 2027/28");
    expect(await page.getByRole("alert").innerText()).toMatch(/^row 3 line "Blue"/);
    await page.goBack();
    await link(page, "Type your lines").click();
    await page.reload();
    expect(await box.inputValue()).toBe(typed);
    await box.fill("Red: Pier, Mill");
    await until(async () => (await page.getByRole("alert").count()) === 0);
    await makeMap(page);
    expect(await page.locator("h1").innerText()).toBe("Trams 2027/28");
  });

  test("takes cells from the clipboard, and reads them in the shape and from the columns that are chosen", async () => {
    const page = await site.open("/new", { permissions: ["clipboard-read", "clipboard-write"] });
    const cells = "line\tnight\tstation\nRed\tN1\tPier\nRed\tN1\tMill\nBlue\tN2\tMill\nBlue\tN2\tZoo";
    await page.evaluate((text) => navigator.clipboard.writeText(text), cells);
    await page.getByLabel("Lines and their stations").press("ControlOrMeta+v");
    await page.getByLabel("Title").fill("Day/night");
    await button(page, "Continue").click();
    await page.waitForURL(/files/);
    await page.goBack();
    expect(await page.getByLabel("Lines and their stations").inputValue()).toBe(cells);
    await button(page, "Continue").click();
    await shows(page, 'Read as a stop per row: 3 stations and 2 lines ("Red", "Blue")');

    await page.getByLabel("The table has").selectOption("line-ends");
    await shows(page, "These choices give no map");
    expect(await page.locator(".panel").innerText()).not.toMatch(/Read as a stop|shape:|--[a-z]/i);
    await page.getByLabel("The table has").selectOption("stops");
    await page.getByText("Columns to read").click();
    await page.getByLabel("Line names from").selectOption("night");
    await shows(page, '2 lines ("N1", "N2")');
    await makeMap(page);
    expect([await page.locator("h1").innerText(), await lineNames(page)]).toEqual([
      "Day/night",
      ["N1", "N2"],
    ]);
  });

  test.each([
    ["one row of cells", "Red\tPier\tMill", { isPasted: true }],
    ["cells under headers with colons", "Route: 1\tRoute: 2\nPier\tMill\nMill\tZoo", { isPasted: true }],
    [
      "a typed row without its colon",
      "Red, Pier, Mill\nBlue: Mill, Zoo",
      { fault: expect.stringMatching(/^Row 1/) },
    ],
  ])("tells typed rows from pasted ones: %s", (_, text, reading) => {
    expect(readTyped(text)).toMatchObject(reading);
  });

  test("lists the lines of a file that is too large for a preview, and lets the map be made", async () => {
    const page = await site.open(QUIET);
    const lines = Array.from({ length: 51 }, (_, line) => ({ id: `L${line}`, from: 1, to: 4001 }));
    await dropFile(page, "long.json", { stations: 4001, lines });
    await shows(page, "Too large for a preview");
    await shows(page, "51 lines · 4,001 stations");
    expect(await button(page, "Make the map").isEnabled()).toBe(true);
  });
}
