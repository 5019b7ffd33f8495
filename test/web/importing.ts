import { expect, test } from "@jest/globals";
import { readTyped } from "../../src/web/importing/typedLines.js";
import { button, dropFile, makeMap, QUIET, seriousFindings, shows, type Site } from "./browser.js";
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
  });

  test("takes pasted cells, and reads them in the shape and from the columns that are chosen", async () => {
    const page = await site.open("/new");
    const cells = "line\tnight\tstation\nRed\tN1\tPier\nRed\tN1\tMill\nBlue\tN2\tMill\nBlue\tN2\tZoo";
    await page.getByLabel("Lines and their stations").fill(cells);
    await page.getByLabel("Title").fill("Pasted");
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
    expect([await page.locator("h1").innerText(), await lineNames(page)]).toEqual(["Pasted", ["N1", "N2"]]);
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
