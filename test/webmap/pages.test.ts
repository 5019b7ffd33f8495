import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { toPmtiles } from "../../src/webmap/pmtiles.js";
import { toWebMap } from "../../src/webmap/webmap.js";
import { hasChromium } from "../../bench/service/chromium.js";
import { colorsAcross, moveTo, startMapLibre } from "./mapLibre.js";
import { COLORS, forkedCity } from "./networks.js";

const { network, layout } = forkedCity();

(hasChromium ? describe : describe.skip)("the manual's pages, in MapLibre", () => {
  let mapLibre;
  beforeAll(async () => void (mapLibre = await startMapLibre()));
  afterAll(() => mapLibre?.close());

  test.each([
    ["tiles", () => toPmtiles(network, layout)],
    ["geojson", () => JSON.stringify(toWebMap(network, layout))],
  ])("%s: names and credit are text, and the lines lie in the solved order", async (kind, write) => {
    const { page, mishaps } = await mapLibre.open(kind, write());
    await moveTo(page, [7.82, 48], 14);
    expect(
      await page.evaluate(
        "map.queryRenderedFeatures({ layers: ['names'] }).map((one) => one.properties.name)",
      ),
    ).toEqual(["<centre>"]);
    expect(await page.locator(".maplibregl-ctrl-attrib-inner").textContent()).toContain(network.credit);
    expect(await page.locator("#legend b").allTextContents()).toEqual(["A", "B", "C"]);
    await moveTo(page, [7.83, 48], 15);
    const badges = "map.queryRenderedFeatures({ layers: ['badges'] }).map((one) => one.properties.badge)";
    expect((await page.evaluate(badges)).join("")).toMatch(/^[ABC]+$/);

    for (const [longitude, zoom, order] of [
      [7.803, 13, "ACB"],
      [7.83, 15.5, "ABC"],
    ]) {
      const seen = await colorsAcross(page, [longitude, 48], [8, 48], zoom, Object.values(COLORS));
      expect(seen.map(({ color }) => color)).toEqual([...order].map((line) => COLORS[line]));
    }
    expect(mishaps).toEqual([]);
    await page.close();
  });

  test("svg: a station lies over its true position", async () => {
    const { page, mishaps } = await mapLibre.open("svg", drawSvg(network, layout, { truePositions: true }));
    await moveTo(page, [7.84, 48.012], 13);
    const { x, y, width, height } = await page.locator('[data-station="north"]').first().boundingBox();
    expect(Math.hypot(x + width / 2 - 150, y + height / 2 - 150)).toBeLessThan(2);
    expect(mishaps).toEqual([]);
  });
});
