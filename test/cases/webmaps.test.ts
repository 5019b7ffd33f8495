import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { solve } from "../../src/host/solve.js";
import { toPmtiles } from "../../src/webmap/pmtiles.js";
import { toWebMap } from "../../src/webmap/webmap.js";
import { hasChromium } from "../../bench/service/chromium.js";
import { colorsAcross, startMapLibre } from "../webmap/mapLibre.js";

/** The east and the west side of the Loop, with the number of lines on each. */
const SIDES = [
  ["Randolph/Wabash", "Adams/Wabash", 5],
  ["Quincy/Wells", "Washington/Wells", 4],
];

(hasChromium ? describe : describe.skip)("Chicago's Loop in MapLibre", () => {
  let mapLibre, chicago, layout;
  beforeAll(async () => {
    chicago = (await readInstanceFile(join(process.env.UNCROSS_CASES, "networks/chicago.json"))).instance;
    layout = (await solve(chicago)).tracks;
    mapLibre = await startMapLibre();
  });
  afterAll(() => mapLibre?.close());

  test.each([
    ["tiles", 4, () => toPmtiles(chicago, layout)],
    ["geojson", 5, () => JSON.stringify(toWebMap(chicago, layout))],
  ])(
    "from %s, its lines lie in the solved order and %d pixels apart, at two zooms",
    async (kind, spacing, write) => {
      const { page, mishaps } = await mapLibre.open(kind, write());
      const colors = new Map(chicago.lines.map(({ id, color }) => [id, color]));
      for (const [first, second, count] of SIDES) {
        const [from, to] = [first, second].map((name) =>
          chicago.nodes.find(({ station }) => station?.label === name),
        );
        const { atFrom } = layout.find((track) => track.from === from.id && track.to === to.id);
        const middle = from.position.map((degrees, axis) => (degrees + to.position[axis]) / 2);
        for (const zoom of [14, 16]) {
          const seen = await colorsAcross(page, middle, to.position, zoom, [...colors.values()], 16);
          expect(seen).toHaveLength(count);
          expect(seen.map(({ color }) => color)).toEqual(atFrom.map((line) => colors.get(line)));
          // The screen has whole pixels.
          seen
            .slice(1)
            .forEach((run, index) =>
              expect(Math.abs(run.middle - seen[index].middle - spacing)).toBeLessThan(1),
            );
        }
      }
      expect(mishaps).toEqual([]);
      await page.close();
    },
  );
});
