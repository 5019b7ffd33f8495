import { expect, test } from "@jest/globals";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import {
  asFile,
  button,
  download,
  dropFile,
  dropFiles,
  link,
  makeMap,
  openTab,
  QUIET,
  seriousFindings,
  settled,
  shows,
  type Site,
} from "./browser.js";
import { bundleBetween, editsListed, lineNames } from "./maps.js";

/** As Windows-1250 has them. Read as Windows-1252, they are "È" and "ò". */
const inCentralEuropean = (text: string) =>
  Buffer.from(text.replaceAll("Č", "\xc8").replaceAll("ň", "\xf2"), "latin1");

const TABLE = "line,station\nA,Čakovec\nA,Plzeň\nA,Brno\nB,Čakovec\nB,Plzeň\n";
const TOWNS = {
  stations: ["Čakovec", "Plzeň", "Brno"],
  lines: ["A", "B"].map((id) => ({ id, from: 1, to: 3 })),
};
/** Its lines may run down or across. */
const MARKS = ",Coast,Valley,Lake\nPier,x,x,\nMill,x,x,x\nFarm,,x,x\n";

const namesOnMap = (page) => page.locator("[data-label-for]").allTextContents();
const answer = (page, name) => page.locator(".answers").getByRole("button", { name });
const chooseCentralEuropean = (page) => answer(page, /Plzeň.*Central European$/).click();

export function questions(site: Site) {
  test("shows how the names of a file read in each encoding, and does not apply the choice to a newer file", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "towns.csv", inCentralEuropean(TABLE));
    await answer(page, "Èakovec · Plzeò Western European").waitFor();
    expect(await button(page, "Make the map").isDisabled()).toBe(true);
    expect(await seriousFindings(page)).toEqual([]);
    await answer(page, "Čakovec · Plzeň Central European").first().click();
    await makeMap(page);
    expect(await namesOnMap(page)).toEqual(TOWNS.stations);

    await openTab(page, "Data");
    await page.getByLabel("Use a newer file").setInputFiles(asFile("towns.csv", TABLE));
    await makeMap(page);
    expect(await namesOnMap(page)).toEqual(TOWNS.stations);
  });

  test("offers UTF-16 for text without a mark, and no encoding for what is no text", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "map.dwg", Buffer.from("414331303332000000000000c8010002", "hex"));
    await shows(page, "This is neither text");
    await dropFile(page, "towns.csv", Buffer.from(TABLE, "utf16le"));
    await answer(page, /Čakovec · Plzeň Unicode/).click();
    await shows(page, "2 lines · 3 stations");
  });

  test("offers the readings of a table that are equally likely", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "marks.csv", MARKS);
    await answer(page, /lines "Pier"/).waitFor();
    expect(await page.locator(".panel").innerText()).not.toMatch(/--[a-z]/);
    await answer(page, /lines "Coast"/).click();
    await makeMap(page);
    expect(await lineNames(page)).toEqual(["Coast", "Lake", "Valley"]);
  });

  test("asks about each of several files for a library, and about a library's own file", async () => {
    const page = await site.open("/libraries");
    await button(page, "New library").click();
    await page.getByLabel("Name").fill("Plzeň");
    await button(page, "Create").click();
    await shows(page, "Drop files anywhere");
    await dropFiles(page, {
      "skipped.csv": inCentralEuropean(TABLE),
      "both.csv": inCentralEuropean(MARKS.replace("Mill", "Plzeň")),
      "towns.csv": inCentralEuropean(TABLE),
    });
    await shows(page, "skipped.csv: Which spelling");
    expect(await seriousFindings(page)).toEqual([]);
    await button(page, "Skip this file").click();
    await shows(page, "both.csv: Which spelling");
    await chooseCentralEuropean(page);
    await answer(page, /lines "Pier", "Plzeň"/).click();
    await shows(page, "towns.csv: Which spelling");
    await chooseCentralEuropean(page);
    await page.getByRole("alert").getByText("skipped.csv").waitFor();
    await button(page, "Close").click();
    await Promise.all(["both", "towns"].map((name) => link(page, name).waitFor()));

    const exported = (await download(page, "Export")).content.toString();
    page.once("dialog", (dialog) => dialog.accept());
    await button(page, "Delete").click();
    await page.getByLabel("Import").setInputFiles(asFile("library.json", inCentralEuropean(exported)));
    await button(page, "Import the library").click();
    await chooseCentralEuropean(page);
    await page.getByRole("heading", { level: 1, name: "Plzeň" }).waitFor();
    await link(page, "towns").click();
    await page.locator('[data-name="Čakovec"]').waitFor();
  });

  test("reads edits and an earlier map in the encoding that is chosen, or that their mark names", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "towns.json", TOWNS);
    await makeMap(page);
    await openTab(page, "Order");
    await page.getByText("Keep an earlier map’s order").click();
    const tracks = [0, 1].map((at) => {
      const [from, to] = TOWNS.stations.slice(at);
      return { from, to, atFrom: ["B", "A"], atTo: ["B", "A"] };
    });
    const earlier = JSON.stringify(toLineGraph(corridorFromJson(TOWNS), tracks));
    await page.getByLabel("From a file").setInputFiles(asFile("old.geojson", inCentralEuropean(earlier)));
    await chooseCentralEuropean(page);
    await shows(page, "Every line keeps its place");
    await settled(page);
    expect((await bundleBetween(page, "Čakovec", "Plzeň")).order).toEqual(["B", "A"]);

    await openTab(page, "Edit");
    const renaming = (label) => JSON.stringify({ lines: { A: { label } } });
    await dropFile(page, "edits.json", inCentralEuropean(renaming("Plzeň")));
    await chooseCentralEuropean(page);
    await button(page, "Plzeň").waitFor();
    await settled(page);
    await dropFile(page, "wide.json", Buffer.from(`\ufeff${renaming("Čakovec")}`, "utf16le"));
    await button(page, "Čakovec").waitFor();
    expect(await editsListed(page)).toEqual(["Line A: renamed “Čakovec”"]);
  });
}
