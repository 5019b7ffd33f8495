import { expect, test } from "@jest/globals";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import {
  asFile,
  button,
  dropFile,
  link,
  makeMap,
  openTab,
  QUIET,
  settled,
  shows,
  type Site,
} from "./browser.js";
import { FORK } from "./corridors.js";
import { bundleBetween, editsListed, enter, lineNames, openFeed, rename, tick } from "./maps.js";

const TWINS = {
  name: "Twins",
  stations: ["West", "Mill", "East"],
  lines: ["A", "B"].map((id) => ({ id, from: 1, to: 3 })),
};

/** Last year's map of the twins, in which they cross for no reason. */
const CROSSED = toLineGraph(corridorFromJson(TWINS), [
  { from: "West", to: "Mill", atFrom: ["A", "B"], atTo: ["B", "A"] },
  { from: "Mill", to: "East", atFrom: ["B", "A"], atTo: ["B", "A"] },
]);

export function nextSeason(site: Site) {
  test("changes what is read without the file, with the edits and the order kept", async () => {
    const page = await openFeed(site);
    await makeMap(page);
    await button(page, "1").click();
    await rename(page, "Airport line");
    await openTab(page, "Data");
    await button(page, "Change what is read").click();
    await tick(page, "Bus").check();
    await tick(page, "21").uncheck();
    await page.getByText("More choices").click();
    await page.getByLabel("Only this day").fill("2027-02-01");
    await tick(page, "6").waitFor({ state: "detached" });
    await page.getByText(/notes? from reading it/).click();
    expect(await page.locator(".panel").innerText()).not.toMatch(/--[a-z]/);
    await makeMap(page);
    expect(await lineNames(page)).toEqual(["2", "3", "4", "5", "20", "Airport line", "Works"]);
    await shows(page, /keeps its place|Against the earlier order/);
  });

  test("stays a schematic when the data is read again", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "fork.csv", FORK);
    await makeMap(page);
    await page.getByLabel("Schematic").check();
    await openTab(page, "Data");
    await button(page, "Change what is read").click();
    await makeMap(page);
    expect(await page.getByLabel("Schematic").isChecked()).toBe(true);
  });

  test("shows what a wish changes against the earlier map", async () => {
    const page = await site.open();
    await dropFile(page, "twins.json", TWINS);
    await makeMap(page);
    const earlier = page.url().split("/").at(-1);
    await dropFile(page, "twins.json", TWINS);
    await link(page, "Make a separate map instead").click();
    await makeMap(page);
    expect(page.url()).not.toContain(earlier);
    await openTab(page, "Order");
    await page.getByText("Keep an earlier map’s order").click();
    await page.getByLabel("Earlier map").selectOption(earlier);
    await page.getByLabel("Price of each change").waitFor();

    await settled(page);
    const [top] = (await bundleBetween(page, "West", "Mill")).order;
    await openTab(page, "Edit");
    await button(page, top).click();
    await page.getByLabel("Its place in the bundle").selectOption("West – Mill");
    await page.getByRole("button", { name: /^Move down/ }).click();
    await page.getByText("Against the earlier order").click();
    await page
      .getByRole("button", { name: /^[AB] and [AB], from/ })
      .first()
      .waitFor();
    await page.locator("[data-changed-track]").first().waitFor({ state: "attached" });
  });

  test("keeps the order of a file, at a price for each change, and still does after a reload", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "twins.json", TWINS);
    await makeMap(page);
    await openTab(page, "Order");
    await page.getByText("Keep an earlier map’s order").click();
    await page.getByLabel("From a file").setInputFiles(asFile("twins.json", TWINS));
    await shows(page, "twins.json holds no order of lines");
    await page.getByLabel("From a file").setInputFiles(asFile("last-year.geojson", CROSSED));
    const crossings = page.locator(".figures strong").first();
    await shows(page, "lines change sides at 1 place");
    await settled(page);
    expect(await crossings.innerText()).toBe("0");

    await enter(page, "Price of each change, in crossings", "5");
    await shows(page, "Every line keeps its place");
    await shows(page, "counting crossings and each change at your price");
    await settled(page);
    expect(await crossings.innerText()).toBe("1");

    await page.reload();
    await button(page, "A").click();
    await rename(page, "Alpha");
    expect(await crossings.innerText()).toBe("1");
  });

  test("offers to keep the edits and the order for a newer file that is dropped on it, and gets over one of another town", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "twins.json", TWINS);
    await makeMap(page);
    const { order } = await bundleBetween(page, "West", "Mill");
    await button(page, "A").click();
    await rename(page, "Alpha");
    const useNewer = async (corridor) => {
      await dropFile(page, "newer.json", corridor);
      await shows(page, "“Twins” keeps its");
      for (const part of ["edits", "order", "positions"])
        expect(await tick(page, part).isChecked()).toBe(true);
    };

    await useNewer({
      stations: [...TWINS.stations, "Bay"],
      lines: [{ id: "C", from: 3, to: 4 }, ...TWINS.lines.toReversed()],
    });
    await makeMap(page);
    await shows(page, "Every line keeps its place");
    expect((await bundleBetween(page, "West", "Mill")).order).toEqual(order);
    expect([await lineNames(page), await editsListed(page)]).toEqual([
      ["Alpha", "B", "C"],
      ["Line A: renamed “Alpha”"],
    ]);

    await useNewer({ stations: ["North", "South"], lines: [{ id: "X", from: 1, to: 2 }] });
    await tick(page, "edits").uncheck();
    await makeMap(page);
    expect([await lineNames(page), await editsListed(page)]).toEqual([["X"], []]);
    await button(page, "Undo").click();
    await button(page, "Alpha").waitFor();
  });
}
