import { describe, expect, test } from "@jest/globals";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { corridorOf } from "../support/randomCorridor.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { labelFaults } from "./labelFaults.js";
import { numbersOf, readSvg, strokesOf } from "./readSvg.js";

const draw = (instance, options?) => readSvg(drawSvg(instance, unsolvedLayout(instance), options));
const valuesOf = (picture, name) => picture.having(name).map((element) => element.getAttribute(name));

function onOneRoute(positions, lines = [{ id: "A" }], names = positions.map((_, index) => `Stop ${index}`)) {
  return networkFromRoutes({
    stations: positions.map((position, index) => ({ id: names[index], position })),
    lines: lines.map((line) => ({ ...line, stations: names })),
  });
}

const inRow = (count) => Array.from({ length: count }, (_, index) => [index / 100, 0]);

const groupNames = (picture) =>
  picture
    .having("inkscape:label")
    .filter((group) => !group.hasAttribute("inkscape:groupmode"))
    .map((group) => group.getAttribute("inkscape:label"));

describe("users' text", () => {
  const texts = [
    `<img src=x onerror="alert(1)">`,
    "A & 'B'",
    "]]><!--",
    "__proto__",
    "a b",
    "a-b",
    "a.b",
    "a\tb",
    "Москва",
    "🚇",
  ];
  const lines = texts.map((id) => ({ id, from: 1, to: texts.length }));
  const corridor = { kind: "corridor", name: texts[0], stations: texts, lines };

  test.each([
    ["corridor", corridor],
    [
      "network",
      onOneRoute(
        inRow(texts.length),
        texts.map((id) => ({ id })),
        texts,
      ),
    ],
  ])("stays text in a %s, and makes valid ids that differ", (_, instance) => {
    const picture = draw(instance, { endHandles: true, markCrossings: true });
    expect(valuesOf(picture, "data-line")).toEqual(texts);
    expect(valuesOf(picture, "data-station")).toEqual(texts);
    expect(groupNames(picture)).toEqual([...texts, ...texts]);
    const tags = new Set(picture.elements.map(({ tagName }) => tagName));
    expect([...tags].filter((tag) => !/^(svg|g|rect|path|circle|text|tspan|title)$/.test(tag))).toEqual([]);
    expect(picture.having("style")).toEqual([]);
    const ids = valuesOf(picture, "id");
    expect(new Set(ids).size).toBe(ids.length);
    expect(ids.filter((id) => !/^[a-z][\p{L}\d_.-]*$/u.test(id))).toEqual([]);
    expect(ids).toContain("station-Москва");
  });

  test("loses only the characters that XML forbids", () => {
    const instance = { ...corridorOf([1, 2]), stations: ["bell\u0007", "end\uFFFF"] };
    expect(valuesOf(draw(instance), "data-station")).toEqual(["bell\uFFFD", "end\uFFFD"]);
  });
});

test.each([
  ["a single track", inRow(2)],
  ["a level line", inRow(12)],
  ["an upright line", inRow(12).map(([x]) => [0, x])],
  [
    "stations at one spot",
    [
      [5, 5],
      [5, 5],
      [5, 5],
    ],
  ],
  [
    "a line that doubles back",
    [
      [0, 0],
      [0.02, 0],
      [0.01, 0],
    ],
  ],
  ["one station a world away", [...inRow(6), [170, 80]]],
])("%s draws at a sensible size, with all its names", (_, positions) => {
  const picture = draw(onOneRoute(positions, [{ id: "A" }, { id: "B" }]));
  for (const side of numbersOf(picture.root, "width", "height")) expect(side).toBeLessThan(4000);
  expect(strokesOf(picture).map(({ runs }) => runs.length)).toEqual([1, 1]);
  expect(picture.having("data-label-for")).toHaveLength(positions.length);
  expect(labelFaults(picture)).toEqual([]);
});

test("forks, loops, one-way lines and parallel tracks all draw", () => {
  for (let seed = 1; seed <= 25; seed++) {
    const network = randomNetwork(seed, { lines: 5, oddities: 0.5 });
    const svg = drawSvg(network, unsolvedLayout(network), { markCrossings: true, endHandles: true });
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
    expect(strokesOf(readSvg(svg)).filter(({ runs }) => runs[0].length > 1)).toHaveLength(
      network.lines.length,
    );
  }
});

test("stations keep their geographic places where there is room", () => {
  const marks = draw(
    onOneRoute([
      [0, 0],
      [0.01, 0.01],
      [0.03, 0.03],
    ]),
  ).having("data-station");
  const [a, b, c] = marks.map((mark) => numbersOf(mark, "x", "y"));
  expect((c[0] - a[0]) / (b[0] - a[0])).toBeCloseTo(3, 1);
  expect((c[1] - a[1]) / (c[0] - a[0])).toBeCloseTo(-1, 1);
});

test.each([
  ["light", "#ffffff"],
  ["dark", "#000000"],
])("on %s paper, a line of %s gets an outline", (theme, color) => {
  const picture = draw(
    onOneRoute(inRow(2), [
      { id: "pale", color },
      { id: "red", color: "#e02020" },
    ]),
    { theme },
  );
  const paper = picture.having("fill")[0].getAttribute("fill");
  const [pale, red] = picture.having("data-line").map((path) => path.previousSibling.getAttribute("stroke"));
  expect([paper, color]).not.toContain(pale);
  expect(red).toBe(paper);
});

test("a line whose id is a memory address goes by its termini", () => {
  const picture = draw(onOneRoute(inRow(3), [{ id: "0x1785c10" }]));
  expect(groupNames(picture)[0]).toBe("Stop 0 – Stop 2");
  expect(picture.root.textContent).not.toContain("0x1785c10");
});

describe("options", () => {
  const corridor = corridorOf([1, 3, "BOTTOM"], [1, 2], [2, 3]);

  test("set the width and the spacing of lines", () => {
    const picture = draw(corridor, { lineWidth: 8, lineSpacing: 3 });
    expect(picture.having("data-line")[0].getAttribute("stroke-width")).toBe("8");
    const [first, second] = strokesOf(picture).map(({ runs }) => runs[0][0][1]);
    expect(first - second).toBeCloseTo(11, 1);
  });

  test("leave out all text", () => {
    expect(draw(corridor, { labels: false, legend: false }).root.getElementsByTagName("text")).toHaveLength(
      0,
    );
  });

  test("fade all lines but the highlighted ones, which lie on top", () => {
    const groups = draw(corridor, { highlight: ["A"] }).having("data-line-group");
    const fading = groups.map((group) => [
      group.getAttribute("data-line-group"),
      group.hasAttribute("opacity"),
    ]);
    expect(fading).toEqual([
      ["B", true],
      ["C", true],
      ["A", false],
    ]);
  });

  test("add a handle at each end that says what a click would pin", () => {
    const names = ["data-end-line", "data-track", "data-port", "data-pin", "data-side", "data-top-angle"];
    const handles = (instance) =>
      draw(instance, { endHandles: true })
        .having("data-end-line")
        .map((handle) => names.map((name) => handle.getAttribute(name)).join());
    expect(handles(corridor).slice(0, 4)).toEqual([
      "A,0,from,BOTTOM,BOTTOM,-90",
      "A,1,to,,BOTTOM,-90",
      "B,0,from,,TOP,-90",
      "B,0,to,,TOP,-90",
    ]);
    const northwards = onOneRoute([
      [0, 0],
      [0.0001, 0.01],
      [0.0002, 0.02],
    ]);
    expect(handles(northwards).map((handle) => handle.split(".")[0])).toEqual([
      "A,0,from,,TOP,-179",
      "A,1,to,,TOP,-179",
    ]);
  });

  test.each([
    [{ style: "schematic" }, /style: .*schematize.*writeResult/],
    [{ pixelRatio: 3 }, /pixelRatio: .*writeResult/],
    [{ linewidth: 3 }, /did you mean lineWidth/],
  ])("that it does not have, such as %j, are refused with the right one", (options, message) => {
    expect(() => draw(corridor, options)).toThrow(message);
  });

  test("are refused all at once, each by its name", () => {
    const options = {
      lineWidth: 0,
      scale: "2",
      theme: "blue",
      labels: 1,
      highlight: ["A", "Z"],
      legend: null,
    };
    const faults = ["lineWidth", "scale", "labels", "theme", "highlight[1]"].map((place) =>
      expect.objectContaining({ place }),
    );
    expect(() => draw(corridor, options)).toThrow(expect.objectContaining({ code: "INVALID_INPUT", faults }));
  });
});

test("a layout that lacks a line is refused", () => {
  const layout = [{ from: "1", to: "2", atFrom: ["A", "B"], atTo: ["A"] }];
  expect(() => drawSvg(corridorOf([1, 2], [1, 2]), layout)).toThrow('tracks[0].atTo: line "B" is missing');
});

test("a picture past the limit is refused", () => {
  expect(() => drawSvg(corridorOf([1, 100_001]), [])).toThrow(
    "picture: 100,001 nodes are more than the limit",
  );
});
