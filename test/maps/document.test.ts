import { describe, expect, test } from "@jest/globals";
import { checkMap, lookOf } from "../../src/maps/document.js";
import { formatMap, MOST_MAP_BYTES, parseMap } from "../../src/maps/mapFile.js";

const WHOLE = {
  note: "Summer",
  read: { modes: ["tram"], mergeDistance: 40 },
  lines: { U1: { label: "1", badge: "I", legend: "Airport", note: ["ask", { who: "planning" }] } },
  stations: { "Hbf [north]": { side: "ne", rows: ["Haupt-", "bahnhof"] }, tracks: { hidden: true } },
  ties: [{ between: ["A", "B"], tied: false }],
  sections: [{ line: "U1", between: ["A", "B"], dashes: [2, 1], legend: "Being built" }],
  solve: { model: "weighted", weights: { stationSwap: 20 }, timeLimitSeconds: 5 },
  look: { style: "schematic", labels: false, paper: "A3" },
  positions: { A: [12, -4], B: [13.5, -4] },
  keep: { tracks: [{ between: ["A", "B"], lines: ["U1", "U2"], atEnd: ["U2", "U1"] }] },
};

describe("a map file", () => {
  test("is written with a row for each entry, and read back as it was", async () => {
    const text = formatMap(WHOLE);
    expect(await parseMap(text)).toEqual(WHOLE);
    expect(text).toContain('\n    "A": [12, -4],\n');
    expect(text).toContain(
      '\n      { "between": ["A", "B"], "lines": ["U1", "U2"], "atEnd": ["U2", "U1"] }\n',
    );
  });

  test("is read as people write it", async () => {
    const typed = {
      Look: { Theme: "Dark", line_width: "4", paper: null },
      READ: { routes: [7], modes: "tram" },
    };
    expect(await parseMap(`\uFEFF${JSON.stringify(typed)}\r\n`)).toEqual({
      look: { theme: "dark", lineWidth: 4 },
      read: { routes: ["7"], modes: ["tram"] },
    });
  });

  test.each([
    ["[]", /^map: expected an object/],
    ['{"position":{}}', /^map: "position" is none of .*the nearest is "positions"/],
    ['{"look":{"lineWidth":0}}', /^map.look.lineWidth: expected a number from 0.5/],
    ['{"look":{"schematic":{}}}', /^map.look: "schematic" is none of/],
    ['{"look":{},"Look":{}}', /^map: "look" is given twice/],
    ['{"stations":{},\n "stations":{}}', /^line 2, column 2: "stations" is given twice/],
    ['{"read":{"date":"2027-02-30"}}', /^map.read.date: expected a day/],
    ['{"solve":{"weights":{"stationSwap":2.5}}}', /^map.solve.weights.stationSwap: expected a whole number/],
    ['{"positions":{"A":[1]}}', /^map.positions\["A"\]: expected/],
    ['{"stations":{"A":{"side":"up"}}}', /^map.stations\["A"\].side: expected one of n, ne/],
    ['{"stations":{"A":{"rows":["a",""]}}}', /^map.stations\["A"\].rows: expected/],
    ['{"sections":[{"line":"A"}]}', /^map.sections\[0\].between: expected two different stations/],
    ['{"keep":{"tracks":[{"between":["A","B"],"lines":[{}]}]}}', /^map.keep.tracks\[0\].lines\[0\]: /],
    ['{\n"look": {,}}', /^line 2, column 10: the JSON is not valid/],
  ])("%s is refused with the place", async (text, message) => {
    await expect(parseMap(text)).rejects.toThrow(message);
  });

  test("is refused past its limits", async () => {
    await expect(parseMap(" ".repeat(MOST_MAP_BYTES + 1))).rejects.toThrow(/^map: .* bytes are more than/);
    expect(() => checkMap({ ties: new Array(20_001).fill({}) })).toThrow(/^map.ties: 20,001 entries/);
    const deep = JSON.parse(`${"[".repeat(5000)}${"]".repeat(5000)}`);
    expect(() => checkMap({ look: { note: deep } })).toThrow(/^map.look.note: .* nested/);
    expect(() => checkMap({ positions: { A: deep } })).toThrow(/^map.positions\["A"\]: .* nested/);
    expect(() => checkMap({ look: { highlight: deep } })).toThrow(/^map.look.highlight: .* nested/);
  });

  test("gives the library no path to open", () => {
    const document = checkMap({ look: { fonts: ["own.ttf"], theme: "dark", note: "ours" } });
    expect(lookOf(document)).toEqual({ theme: "dark" });
  });
});
