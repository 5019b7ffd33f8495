import { expect, test } from "@jest/globals";
import {
  button,
  download,
  dropFile,
  link,
  makeMap,
  openTab,
  QUIET,
  settled,
  shows,
  type Site,
} from "./browser.js";
import { figures, openFeed } from "./maps.js";

/** C ends beside A, which passes. */
const BRANCH = "line,stops\nA,Pier > Mill > Zoo > Lake\nB,Pier > Mill > Farm\nC,Mill > Zoo";
/** P, Q and R interleave beside T. The branch U makes it a network, for which the table gives no positions. */
const INTERLEAVED =
  "line,stops\nP,a > b > c > d\nQ,b > c > d > e\nR,c > d > e > f\nT,a > b > c > d > e > f > g > h\nU,g > i";

const result = (page) => page.getByRole("region", { name: "Result" }).innerText();
const rule = (page) => page.getByLabel("Where lines may cross");

export function claims(site: Site) {
  test("says that it minimised penalty points, and finds fewer crossings in one click", async () => {
    const page = await openFeed(site);
    await makeMap(page);
    expect(await result(page)).toMatch(/Proven best No order has fewer penalty points\.\n/);
    const [crossings] = await figures(page);
    await button(page, "Find the fewest crossings").click();
    await shows(page, "No order has fewer crossings.");
    await settled(page);
    const [fewest] = await figures(page);
    expect(Number(fewest)).toBeLessThan(Number(crossings));
    expect(await button(page, "Find the fewest crossings").count()).toBe(0);

    await page.getByLabel("Before").check();
    expect(await result(page)).not.toMatch(/Proven|No order has/);
    expect(Number((await figures(page))[0])).toBeGreaterThan(Number(fewest));

    await link(page, "Jobs").click();
    await page
      .getByRole("row", { name: new RegExp(` ${fewest} crossings Solved`) })
      .first()
      .waitFor();
    await link(page, "Maps").click();
    await page
      .getByRole("row", { name: new RegExp(` ${fewest} crossings Solved`) })
      .first()
      .waitFor();
  });

  test("claims nothing beyond a placement of its own", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "interleaved.csv", INTERLEAVED);
    await makeMap(page);
    await openTab(page, "Order");
    await rule(page).selectOption("PERIPHERY");
    await shows(
      page,
      /fewer crossings\. That holds with the stations where Uncross placed them and each line ending/,
    );
    await button(page, "Find out").click();
    await shows(page, "by themselves, with the stations where Uncross placed them.");
  });

  test("orders a network with pins under the model that honours them, and says when another does not", async () => {
    const page = await site.open(QUIET);
    await dropFile(page, "branch.csv", BRANCH);
    await makeMap(page);
    await dropFile(page, "edits.json", { ends: [{ line: "C", at: "Zoo", side: "left" }] });
    await shows(page, "No order has fewer crossings.");
    await settled(page);
    await openTab(page, "Download");
    const { content } = await download(page, "Line graph");
    await dropFile(page, "pinned.geojson", content);
    await link(page, "Make a separate map instead").click();
    await makeMap(page);
    await openTab(page, "Order");
    expect(await rule(page).inputValue()).toBe("PERIPHERY");
    expect(await page.getByText("This ignores").count()).toBe(0);

    await rule(page).selectOption("WEIGHTED");
    await shows(page, "This ignores the side chosen for 1 line end.");
    await shows(page, "No order has fewer penalty points.");
    expect(await result(page)).toContain("This ignores the side");

    await link(page, "Libraries").click();
    await button(page, "New library").click();
    await page.getByLabel("Name").fill("Pinned");
    await button(page, "Create").click();
    await shows(page, "Drop files anywhere");
    await dropFile(page, "pinned.geojson", content);
    await button(page, "Solve all").click();
    await button(page, "Solve all with ends at the edge").click();
    await page.getByRole("row", { name: /1 pin.* 0 crossings Solved/ }).waitFor();
  });
}
