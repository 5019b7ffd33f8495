import { describe, expect, test } from "@jest/globals";
import { corridorFromJson, openMap, readInstanceFile, writeInstance } from "../../src/index.js";
import { flatten, numbersOf, readSvg } from "../drawing/readSvg.js";

const { instance: city } = await readInstanceFile("examples/riverton-feed.zip");
const strip = corridorFromJson({
  stations: ["West Gate", "University", "Market", "Museum", "Town Hall"],
  lines: ["1", "2"].map((id) => ({ id, label: id, from: 1, to: 5 })),
});
const settled = await (await openMap(city, { look: { style: "schematic" } })).settle();

async function draw(source, document) {
  const map = await openMap(source, document);
  const { content, warnings } = await map.write("svg");
  const picture = readSvg(content);
  const markOf = (name) =>
    picture.having("data-name").find((mark) => mark.getAttribute("data-name") === name);
  function centreOf(name) {
    const [x, y, width, height] = numbersOf(markOf(name), "x", "y", "width", "height");
    return [x + width / 2, y + height / 2];
  }
  const labelOf = (name) =>
    picture
      .having("data-label-for")
      .find((label) => label.getAttribute("data-label-for") === markOf(name).getAttribute("data-station"));
  const texts = picture.elements.flatMap((one) => (one.tagName === "text" ? one.textContent : []));
  return { map, picture, markOf, centreOf, labelOf, texts, warnings: [...map.warnings, ...warnings] };
}

test("a new badge takes a line's code out of the legend, but not its name", async () => {
  const lines = [
    { id: "B", label: "B", longName: "Blue" },
    { id: "Victoria", label: "Victoria", longName: "Crosstown" },
  ];
  const source = { ...strip, lines: strip.lines.map((line, at) => ({ ...line, ...lines[at] })) };
  const { texts } = await draw(source, { lines: { B: { badge: "BL" }, Victoria: { badge: "V" } } });
  expect(texts).toEqual(expect.arrayContaining(["BL", "Blue", "V", "Victoria: Crosstown"]));
});

describe.each([
  ["a geographic map", city, {}],
  ["a schematic", city, settled],
  ["a strip map", strip, {}],
])("on %s", (_, source, base) => {
  test("a line has its badge and its legend entry, and a name its rows", async () => {
    const { texts, labelOf, warnings } = await draw(source, {
      ...base,
      lines: { 1: { badge: "<I>", legend: "Cross & town" } },
      stations: { University: { rows: ["Uni-", "versity"] } },
    });
    expect(texts.filter((text) => text === "<I>").length).toBeGreaterThan(2);
    expect(texts).toContain("Cross & town");
    expect(Array.from(labelOf("University").childNodes, (row) => row.textContent)).toEqual([
      "Uni-",
      "versity",
    ]);
    expect(warnings).toEqual([]);
  });

  test("a section is drawn between its stations, in place of the line, and is explained", async () => {
    const sections = [{ line: 1, between: ["Market", "West Gate"], legend: "Being built" }];
    const { picture, centreOf, texts } = await draw(source, { ...base, sections });
    const [dashed, ...others] = picture
      .having("data-line")
      .filter((path) => path.hasAttribute("stroke-dasharray"));
    const xsOf = (path) => flatten(path.getAttribute("d")).flatMap((run) => run.map(([x]) => x));
    const [west, middle, east] = ["West Gate", "University", "Market"].map((name) => centreOf(name)[0]);
    const isAt = (x, mark) => Math.abs(x - mark) < (east - west) / 5;
    expect(others).toEqual([]);
    expect([isAt(Math.min(...xsOf(dashed)), west), isAt(Math.max(...xsOf(dashed)), east)]).toEqual([
      true,
      true,
    ]);
    const plain = picture
      .having("data-line")
      .find((path) => path !== dashed && path.getAttribute("data-line") === dashed.getAttribute("data-line"));
    for (const run of flatten(plain.getAttribute("d")))
      expect(new Set(run.map(([x]) => x < middle)).size).toBe(1);
    expect(texts).toContain("Being built");
  });
});

describe.each([
  ["a geographic map", {}],
  ["a schematic", settled],
])("on %s", (_, base) => {
  test("a name goes to the side that is asked for", async () => {
    for (const [side, sign] of Object.entries({ n: -1, s: 1 })) {
      const { labelOf, centreOf, warnings } = await draw(city, {
        ...base,
        stations: { University: { side } },
      });
      expect(Math.sign(numbersOf(labelOf("University"), "y")[0] - centreOf("University")[1])).toBe(sign);
      expect(warnings).toEqual([]);
    }
  });

  test("stations are tied and untied", async () => {
    const names = ["University", "Market", "Museum"];
    async function groupsAfter(...ties) {
      const { markOf } = await draw(city, { ...base, ties });
      return names.map((name) => markOf(name).getAttribute("data-interchange"));
    }
    const ties = [{ between: names.slice(0, 2) }, { between: ["Museum", "Market"] }];
    const [group, ...others] = await groupsAfter(...ties);
    expect(group).toBeTruthy();
    expect(others).toEqual([group, group]);
    expect(await groupsAfter(...ties, { between: ["Market", "Museum"], tied: false })).toEqual([
      group,
      group,
      null,
    ]);
  });
});

test("what cannot be granted says why", async () => {
  const alongTrack = await draw(city, { stations: { University: { side: "e" } } });
  expect(alongTrack.warnings).toEqual([expect.stringMatching(/"University" is not on side e, because/)]);
  const { warnings } = await openMap(city, {
    stations: { Museum: { hidden: true } },
    ties: [{ between: ["Market", "Museum"] }, { between: ["Market", "University"], tied: false }],
    sections: [
      { line: 4, between: ["West Gate", "University"] },
      { line: 1, between: ["West Gate", "University"], width: 2 },
    ],
  });
  expect(warnings).toEqual([
    'map.ties[0]: left out, because "Museum" is no station of the map',
    'map.ties[1]: left out, because "Market" and "University" are not tied',
    'map.sections[0]: left out, because line "4" does not run from "West Gate" to "University"',
    'map.sections[1].width: drawn at 1, because line "1" has no wider lane',
  ]);
  const onStrip = await openMap(strip, { stations: { Market: { side: "s" } }, ties: [{ between: [1, 2] }] });
  expect(onStrip.warnings).toEqual([
    expect.stringContaining("names above"),
    expect.stringContaining("no interchanges"),
  ]);
});

test("corridor JSON gains no keys that its reader does not know", async () => {
  const edits = { lines: { 1: { label: "One", badge: "I" } }, sections: [{ line: 1, between: [1, 2] }] };
  const [line] = JSON.parse(await writeInstance((await openMap(strip, edits)).instance)).lines;
  expect(Object.keys(line).sort()).toEqual(["color", "from", "id", "label", "to"]);
});

test("a section follows later edits", async () => {
  const { instance } = await openMap(strip, { sections: [{ line: 1, between: ["Market", "Town Hall"] }] });
  const later = await openMap(instance, { stations: { University: { hidden: true } } });
  expect(later.instance.lines[0].sections).toEqual([{ along: ["2", "3", "4"], dashes: [2, 1] }]);
});
