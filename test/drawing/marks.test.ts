import { describe, expect, test } from "@jest/globals";
import { drawPicture, drawSvg } from "../../src/drawing/drawSvg.js";
import { badgeTexts } from "../../src/drawing/badgeTexts.js";
import { schematize } from "../../src/schematic/schematize.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { corridorOf, randomCorridor } from "../support/randomCorridor.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { labelFaults } from "./labelFaults.js";
import { networkOf, shuffledLayout } from "./layouts.js";
import { linesTouching, numbersOf, readSvg, strokesOf } from "./readSvg.js";

const draw = (instance, options?) => readSvg(drawSvg(instance, unsolvedLayout(instance), options));
const valuesOf = (picture, name) => picture.having(name).map((element) => element.getAttribute(name));
const textsOf = (picture, name) => picture.having(name).map((element) => element.textContent);

const inRow = (names) => Object.fromEntries([...names].map((name, index) => [name, [index, 0]]));

describe("a mark touches exactly the lines that call", () => {
  function expectHonestMarks(network, layout, options) {
    const picture = readSvg(drawSvg(network, layout, options));
    for (const mark of picture.having("data-station")) {
      const node = network.nodes.find(({ id }) => id === mark.getAttribute("data-station"));
      const tracks = network.tracks.filter(({ from, to }) => from === node.id || to === node.id);
      const here = new Set(tracks.flatMap(({ lines }) => lines.map(({ id }) => id)));
      const calling = [...here].filter((id) => !node.notServing?.includes(id));
      expect([node.id, linesTouching(picture, mark)]).toEqual([node.id, calling.sort()]);
    }
  }

  /** Every third line passes every second station, and every third line has a width of its own. */
  function withSkips(seed) {
    const network = randomNetwork(seed, { lines: 6 });
    network.nodes.forEach((node, index) => {
      node.station = { label: node.id };
      const tracks = network.tracks.filter(({ from, to }) => from === node.id || to === node.id);
      const here = [...new Set(tracks.flatMap(({ lines }) => lines.map(({ id }) => id)))];
      if (index % 2 === 0) node.notServing = here.filter((_, rank) => (rank + index + seed) % 3 === 0);
    });
    if (seed % 2 === 0) network.lines.forEach((line, index) => (line.width = [1, 1.6, 0.7][index % 3]));
    return network;
  }

  test.each([1, 2, 3, 4, 5, 6, 7, 8])("on random network %i", (seed) => {
    const network = withSkips(seed);
    expectHonestMarks(network, shuffledLayout(network, seed), {});
  });

  test.each([{ lineWidth: 2.5 }, { lineWidth: 10, lineSpacing: 1 }])("with the options %j", (options) => {
    const network = withSkips(3);
    expectHonestMarks(network, shuffledLayout(network, 1), options);
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8])("on the strip map of random corridor %i", (seed) => {
    const corridor = randomCorridor(seed, { lines: 2 + seed, stations: 7 });
    corridor.lines.forEach((line, index) => {
      const between = Array.from({ length: line.to - line.from - 1 }, (_, step) => line.from + 1 + step);
      line.skips = between.filter((position) => (position + index) % 3 !== 0);
      if (seed % 4 === 0) line.width = [1, 1.6, 0.7][index % 3];
    });
    for (const layout of [unsolvedLayout(corridor), shuffledLayout(corridor, seed)]) {
      const picture = readSvg(drawSvg(corridor, layout));
      const calling = (at) =>
        corridor.lines.filter(({ from, to, skips }) => from <= at && at <= to && !skips.includes(at));
      expect(picture.having("data-station").map((mark) => linesTouching(picture, mark))).toEqual(
        corridor.stations.map((_, index) =>
          calling(index + 1)
            .map(({ id }) => id)
            .sort(),
        ),
      );
    }
  });

  test("in the schematic style", async () => {
    const network = networkOf(inRow("abcde"), { L: "abcde", X: "abcde", M: "abcde" });
    network.nodes[1].notServing = ["X"];
    network.nodes[2].notServing = ["L", "M"];
    expectHonestMarks(network, unsolvedLayout(network), { schematic: await schematize(network) });
  });
});

test("lines that end from both sides share one bar", () => {
  const network = networkOf(inRow("abc"), {
    A: "abc",
    B: "ab",
    C: "ab",
    D: "abc",
    E: "bc",
    F: "bc",
    G: "abc",
  });
  for (const seed of [1, 2, 3, 4, 5]) {
    const picture = readSvg(drawSvg(network, shuffledLayout(network, seed)));
    const mark = picture.having("data-station")[1];
    expect([mark.tagName, linesTouching(picture, mark).join("")]).toEqual(["rect", "ABCDEFG"]);
  }
});

test("two bundles that end face to face stop at a bar each, with a gap between", async () => {
  const network = networkOf(inRow("abc"), { A: "ab", B: "ab", C: "bc", D: "bc" });
  for (const options of [{}, { schematic: await schematize(network) }]) {
    const picture = draw(network, options);
    const [west, , east] = strokesOf(picture)
      .sort((a, b) => a.id.localeCompare(b.id))
      .map(({ runs }) => runs[0].map(([x]) => x));
    expect(Math.min(...east) - Math.max(...west)).toBeGreaterThan(15);
    expect(picture.having("data-tie")).toHaveLength(1);
    expect(linesTouching(picture, picture.having("data-station")[1]).join("")).toBe("ABCD");
  }
});

test("a line whose trains end at one station from both sides has one mark there", () => {
  const network = networkOf(inRow("abc"), { A: "abc" });
  network.nodes[1].excludedConnections = [{ line: "A", from: "a", to: "c" }];
  expect(draw(network).having("data-tie")).toEqual([]);
});

test("where two single lines cross, the mark is larger than a stop's", () => {
  const places = { w: [0, 1], m: [1, 1], e: [2, 1], n: [1, 2], s: [1, 0] };
  const marks = draw(networkOf(places, { A: "wme", B: "nms" })).having("data-station");
  const [stop, interchange] = marks.map((mark) => numbersOf(mark, "width")[0]);
  expect(interchange).toBeGreaterThan(1.4 * stop);
});

describe("an interchange", () => {
  function pictureWith(names) {
    const places = { a: [0, 0], b: [1, 0], c: [2, 0], d: [0, 1], e: [1, 0.15], f: [2, 1] };
    const network = networkOf(places, { A: "abc", B: "def" });
    [1, 4].forEach((node, rank) => (network.nodes[node].station = { label: names[rank], interchange: "x" }));
    return drawPicture(network, unsolvedLayout(network));
  }

  test.each([
    [["Central", "Central"], "Central"],
    [["Central", "Central Station"], "Central Station"],
    [["Lima", "Avenida de Mayo"], "Lima / Avenida de Mayo"],
  ])("of %j has two marks, a tie between them, and one name", (names, name) => {
    const { svg, warnings } = pictureWith(names);
    const picture = readSvg(svg);
    expect(textsOf(picture, "data-label-for").sort()).toEqual([name, "a", "c", "d", "f"].sort());
    expect([warnings, labelFaults(picture)]).toEqual([[], []]);
    const centres = picture.having("data-interchange").map((mark) => {
      const [x, y, width, height] = numbersOf(mark, "x", "y", "width", "height");
      return [x + width / 2, y + height / 2];
    });
    const ends = picture
      .having("data-tie")[0]
      .getAttribute("d")
      .match(/-?[\d.]+/g);
    expect(ends.map(Number)).toEqual(
      centres
        .reverse()
        .flat()
        .map((value) => expect.closeTo(value, 1)),
    );
  });
});

test("a value that very many stations share ties none of them, with a warning", () => {
  const names = "abcdefghijklmnopqrstuvwxyzABCDEF";
  const network = networkOf(inRow(names), { 1: names });
  for (const { station } of network.nodes) station.interchange = "yes";
  const { svg, warnings } = drawPicture(network, unsolvedLayout(network));
  expect(readSvg(svg).having("data-label-for")).toHaveLength(names.length);
  expect(warnings).toEqual([expect.stringContaining('"yes" has more than 30 stations')]);
});

describe("arrows", () => {
  function oneWay(directions) {
    const routes = Object.fromEntries(Object.keys(directions).map((id) => [id, "abcdefghijklmnop"]));
    const network = networkOf(inRow("abcdefghijklmnop"), routes);
    for (const track of network.tracks)
      for (const line of track.lines) line.direction = track[directions[line.id]];
    return network;
  }
  /** An arrow's first corner is its tip. */
  function arrowsOf(picture) {
    return picture.having("data-arrow").map((arrow) => {
      const [tip, , , notch] = arrow.getAttribute("d").slice(1).split("L").map(parseFloat);
      return `${JSON.parse(arrow.getAttribute("data-arrow")).sort().join("")} ${tip > notch ? "east" : "west"}`;
    });
  }

  test.each([
    [{ A: "to" }, ["A east"]],
    [{ A: "from", B: "from" }, ["AB west"]],
    [{ A: "to", B: "from", C: "both" }, ["A east", "B west"]],
    [{ A: "both" }, []],
  ])("for %j point the way, on some tracks only", (directions, kinds) => {
    const arrows = arrowsOf(draw(oneWay(directions)));
    expect([...new Set(arrows)].sort()).toEqual(kinds);
    expect(arrows.length).toBeLessThanOrEqual(5 * kinds.length);
  });

  test("can be left out", () => {
    expect(arrowsOf(draw(oneWay({ A: "to" }), { arrows: false }))).toEqual([]);
  });
});

describe("badges", () => {
  test.each([
    ["Metro A Line (Blue)|Metro B Line (Red)|Metro K Line (Crenshaw)", "A|B|K"],
    ["AV Line|91-PV Line", "AV|91-PV"],
    ["New Haven|New Canaan|Hudson|Harlem", "New Haven|New Canaan|Hudson|Harlem"],
    ["RE 1|RE 2|RE 7", "RE 1|RE 2|RE 7"],
    ["1|Night 1|Night 2|Night 7", "1|Night 1|Night 2|Night 7"],
    ["1 (tram)|1 (bus)|2 (bus)", "1 (tram)|1 (bus)|2"],
    ["Route 12: Zoo to Harbour|Hoboken - World Trade Center|Flughafenschnellbahn", "12|H–WTC|Flu"],
    ["Airport - Harbour|Airport - Zoo|Airport - Park", "A–H|Airport - Zoo|Airport - Park"],
  ])("of %s say %s", (names, texts) => {
    expect(badgeTexts(names.split("|")).join("|")).toBe(texts);
  });

  test("differ wherever the names do, and stay short", () => {
    const starts = ["Regional Express to ", "Regional Express via ", "x".repeat(30), "🚇".repeat(20)];
    const ends = ["Northern Junction East", "Northern Junction West", "Northern", "1", "🚋", "🚌"];
    const names = starts.flatMap((start) => ends.map((end) => start + end));
    const texts = badgeTexts([...names, names[0]]);
    expect(new Set(texts).size).toBe(names.length);
    expect(texts.at(-1)).toBe(texts[0]);
    expect(
      texts.filter((text) => Array.from(text).length > 16 || !text.isWellFormed() || text.includes("…")),
    ).toEqual([]);
  });

  const badgesOf = (picture) =>
    Array.from(
      picture
        .having("id")
        .find((layer) => layer.getAttribute("id") === "badges")
        .getElementsByTagName("text"),
    )
      .map((text) => text.textContent)
      .sort();

  test("stand beside a line that has no end", () => {
    const ring = networkOf({ a: [0, 0], b: [1, 0], c: [1, 1], d: [0, 1] }, { R: "abcda" });
    expect(badgesOf(draw(ring))).toEqual(["R"]);
  });

  test("mark the ends on a map without stations", () => {
    const network = networkOf({ ...inRow("abc"), d: [2, 1] }, { A: "abc", B: "abd" });
    for (const node of network.nodes) delete node.station;
    const picture = draw(network);
    expect(picture.having("data-station")).toEqual([]);
    expect(badgesOf(picture)).toEqual(["A", "A", "B", "B"]);
    expect(labelFaults(picture)).toEqual([]);
  });
});

test("a line's own width moves its neighbours, and its dashes are in its widths", () => {
  const network = networkOf(inRow("ab"), { A: "ab", B: "ab", C: "ab" });
  Object.assign(network.lines[1], { width: 2, dashes: [3, 1] });
  const layout = [{ from: "a", to: "b", atFrom: ["A", "B", "C"], atTo: ["A", "B", "C"] }];
  const picture = readSvg(drawSvg(network, layout, { lineWidth: 4, lineSpacing: 1 }));
  const strokes = picture.having("data-line");
  expect(strokes.map((path) => path.getAttribute("stroke-width"))).toEqual(["4", "8", "4"]);
  expect(strokes.map((path) => path.getAttribute("stroke-dasharray"))).toEqual([null, "24 8", null]);
  const [a, b, c] = strokesOf(picture).map(({ runs }) => runs[0][0][1]);
  expect([b - a, c - b]).toEqual([7, 7]);
});

test.each([{ width: 0 }, { width: "2" }, { dashes: [1, -1] }, { dashes: "1 1" }])(
  "a line with %j is refused",
  (look) => {
    const network = networkOf(inRow("ab"), { A: "ab" });
    Object.assign(network.lines[0], look);
    expect(() => draw(network)).toThrow(`lines[0].${Object.keys(look)[0]}: must be`);
  },
);

test("the credit is shown as text, with or without a legend", () => {
  const credit = `© <City> & "Friends" ${"of open data ".repeat(20).trim()}`;
  const picture = draw({ ...networkOf(inRow("ab"), { A: "ab" }), credit }, { legend: false });
  const layer = picture.having("id").find((element) => element.getAttribute("id") === "credit");
  const rows = Array.from(layer.getElementsByTagName("text")).map((row) => row.textContent);
  expect(rows.join("")).toBe(credit);
  expect(rows.length).toBeGreaterThan(1);
});

describe("for a page", () => {
  const cross = networkOf(
    { w: [0, 1], m: [1, 1], e: [2, 1], n: [1, 2], s: [1, 0], p: [1.5, 2], q: [1.5, 0] },
    { A: "wme", B: "nms", C: "pq" },
  );

  test("each track has a handle with its order", () => {
    const layout = [{ from: "1", to: "2", atFrom: ["A", "B"], atTo: ["B", "A"] }];
    const picture = readSvg(drawSvg(corridorOf([1, 2], [1, 2]), layout, { trackHandles: true }));
    const [handle] = picture.having("data-at-from");
    const values = ["track", "from", "to", "at-from", "at-to"].map((name) =>
      handle.getAttribute(`data-${name}`),
    );
    expect(values).toEqual(["0", "1", "2", '["A","B"]', '["B","A"]']);
    const [a, b] = strokesOf(picture).map(({ runs }) => runs[0][0]);
    expect(
      handle
        .getAttribute("d")
        .match(/-?[\d.]+/g)
        .slice(0, 2)
        .map(Number),
    ).toEqual([a[0], expect.closeTo((a[1] + b[1]) / 2, 1)]);
  });

  test("termini and forks outrank plain stops", () => {
    const ranks = valuesOf(
      draw(networkOf({ ...inRow("abcd"), e: [3, 1] }, { A: "abcd", B: "abce" })),
      "data-rank",
    );
    const [terminus, stop, fork] = ranks.map(Number);
    expect([terminus > fork, fork > stop]).toEqual([true, true]);
  });

  test("a crossroads and a bridge are ringed apart from the counted crossings", () => {
    const picture = draw(cross, { markCrossings: true });
    expect(picture.root.getAttribute("data-fixed-crossings")).toBe("2");
    expect([picture.having("data-fixed-crossing").length, picture.having("data-crossing").length]).toEqual([
      2, 0,
    ]);
  });

  test("changed pairs get a halo on their track, and must lie on it", () => {
    const corridor = corridorOf([1, 3], [2, 3]);
    const halos = draw(corridor, { markChanges: [{ track: 1, lines: ["B", "A"] }] }).having(
      "data-changed-track",
    );
    expect(halos.map((halo) => [halo.getAttribute("data-changed-track"), halo.textContent])).toEqual([
      ["1", "Changed sides: B and A"],
    ]);
    for (const pair of [
      { track: 0, lines: ["A", "B"] },
      { track: 7, lines: ["A", "B"] },
      { track: 1 },
      null,
    ]) {
      expect(() => draw(corridor, { markChanges: [pair] })).toThrow("markChanges[0]: must name a track");
    }
  });

  test.each([400, 700, 1200])("a corridor folds to %i pixels", (foldWidth) => {
    const corridor = corridorOf([1, 40], [3, 25], [10, 40]);
    const picture = draw(corridor, { foldWidth });
    const [width] = numbersOf(picture.root, "width");
    expect(width).toBeLessThanOrEqual(foldWidth);
    expect(width).toBeGreaterThan(0.6 * foldWidth);
    expect(labelFaults(picture)).toEqual([]);
  });
});

test("at true positions, the bounds put each station where it is", () => {
  const places = {
    a: [1300, 5200],
    b: [1301, 5200.1],
    c: [1301.05, 5200.1],
    d: [1303, 5202],
    e: [1340, 5230],
  };
  const network = networkOf(places, { A: "abcde" });
  const picture = draw(network, { truePositions: true, paper: "A3" });
  const [west, south, east, north] = picture.root.getAttribute("data-bounds").split(" ").map(Number);
  const [, , width, height] = picture.root.getAttribute("viewBox").split(" ").map(Number);
  const map = picture.having("id").find((element) => element.getAttribute("id") === "map");
  const [dx, dy] = map.getAttribute("transform").match(/-?\d+/g).map(Number);
  const mercator = (latitude) => Math.asinh(Math.tan((latitude * Math.PI) / 180));
  const misses = picture.having("data-station").map((mark, node) => {
    const [longitude, latitude] = network.nodes[node].position;
    const [x, y, markWidth, markHeight] = numbersOf(mark, "x", "y", "width", "height");
    return Math.hypot(
      x + markWidth / 2 + dx - (width * (longitude - west)) / (east - west),
      y +
        markHeight / 2 +
        dy -
        (height * (mercator(north) - mercator(latitude))) / (mercator(north) - mercator(south)),
    );
  });
  expect(Math.max(...misses)).toBeLessThan(0.1);
  expect(() => draw(corridorOf([1, 2]), { truePositions: true })).toThrow("a corridor has no true positions");
});

test("empty land between two towns is drawn in, and each keeps its side", () => {
  const [first, second] = ["abcdefgh", "ijklmnop"];
  const far = Object.entries(inRow(second)).map(([name, [x]]) => [name, [x + 40, -30]]);
  const network = networkOf({ ...inRow(first), ...Object.fromEntries(far) }, { A: first, B: second });
  const marks = draw(network)
    .having("data-station")
    .map((mark) => numbersOf(mark, "x", "y"));
  const hop = marks[1][0] - marks[0][0];
  const [gapX, gapY] = [0, 1].map((axis) => (marks[8][axis] - marks[7][axis]) / hop);
  expect([gapX > 1, gapX < 28, gapY > 1, gapY < 26]).toEqual([true, true, true, true]);
});
