import { readFile } from "node:fs/promises";
import { describe, expect, test } from "@jest/globals";
import { readInstance, readInstanceFile } from "../../src/formats/readInstance.js";
import { TABLE_SHAPES } from "../../src/formats/reading.js";
import { tracksOf, zipOf } from "../support/feed.js";

describe("JSON", () => {
  const text = (name) => `{"stations": ["${name}", "Castle"],\n "lines": [{"id": "A", "from": 1, "to": 2}]}`;
  const NAME = "Hämeenkylä – “Süd” 2 €";

  test.each([
    ['{"stations": 3,\n  "lines": [}', "line 2, column 13: the JSON is not valid"],
    ['// a note\n{"stations": 3}', "line 1, column 1: the JSON is not valid"],
    ["[".repeat(50), "JSON is not valid"],
    ['{"type": "Point"}', 'It is JSON with "type". It must be one of: a GTFS feed'],
    [" \n", "The input is empty"],
    ["PK\x03\x04", "a zip that was read as text"],
    [Buffer.concat([Buffer.from(text(NAME)), Buffer.of(0xe9)]), "line 2: this is not UTF-8"],
    [Buffer.from("8950e4470d0a1a0a0000", "hex"), "neither text, a zip nor an xlsx workbook"],
  ])("fault %#: $1", async (content, message) => {
    await expect(readInstance(content)).rejects.toMatchObject({
      code: "INVALID_INPUT",
      message: expect.stringContaining(message),
    });
  });

  test("a choice of modes is not ignored silently", async () => {
    const { warnings } = await readInstance(text(NAME), { modes: ["tram"] });
    expect(warnings).toEqual([
      expect.stringMatching(/^The option modes does not apply to .*, and was not used/),
    ]);
  });
});

test.each([
  ["SQLite format 3\0".padEnd(68, "\0") + "GPKG", /a GeoPackage.*ogr2ogr/],
  ["\0\0\0\r\n\tOSMHeader\x18", /\.osm\.pbf.*osmium/],
  ["\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", /\.xls\).*Save it as/],
  [
    { mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>" },
    /\.ods.*Save it as/,
  ],
  [{ "city/routes.gpkg": "SQLite" }, /a GeoPackage/],
  ["\0\0'\n\0\0\0\0", /\.shp part.*zip/],
  ['<?xml version="1.0"?><gpx/>', /a GPX file/],
  ["<!DOCTYPE html><html><br>", /a web page/],
  ['<?xml version="1.0"?><!-- <kml> --><plan/>', /root element is "plan"/],
])("a file that is not read is named: %#", async (content, message) => {
  const bytes = typeof content === "string" ? Buffer.from(content, "latin1") : await zipOf(content);
  await expect(readInstance(bytes)).rejects.toMatchObject({
    code: "INVALID_INPUT",
    message: expect.stringMatching(message),
  });
});

test("a zip with one table in it is read as that", async () => {
  const { format } = await readInstance(
    await zipOf({ "map/lines.csv": "line,from,to\nA,1,3", "README.md": "Hello" }),
  );
  expect(format).toBe("table");
});

test("every wrong option is named", async () => {
  const options = { date: "2031-02-30", shape: "round", minShare: 101, ignoreColumns: "a" };
  const { faults } = await readInstance("{}", options).catch((error) => error);
  expect(faults.map(({ place }) => place).sort()).toEqual(Object.keys(options).sort());
});

test("an unknown option is refused, and the right one named", async () => {
  await expect(readInstance("{}", { mode: ["tram"] })).rejects.toThrow("did you mean modes?");
  await expect(readInstanceFile("none", { merge_distance: 5 })).rejects.toThrow(
    "did you mean mergeDistance?",
  );
});

test.each([
  ["line,from,to\nA,1,3", { sheet: "Lines" }, /^The option sheet .* a CSV table/],
  ["line,from,to\nA,1,3", { routes: ["A"] }, /^The option routes .* a CSV table/],
  [
    'line,WKT\nA,"LINESTRING (7 48, 7.1 48)"',
    { routes: ["A"], shape: "hops" },
    /^The option shape .* CSV with WKT/,
  ],
])("an option that the format has no use for is named: %#", async (content, options, warning) => {
  expect((await readInstance(content, options)).warnings).toEqual([expect.stringMatching(warning)]);
});

describe("the examples of docs/formats.md", () => {
  const page = readFile(new URL("../../docs/formats.md", import.meta.url), "utf8");
  const readUnder = async (heading, options?) => {
    const section = (await page).split(/^#+ /m).find((part) => part.split("\n")[0].endsWith(heading));
    return Promise.all(
      [...section.matchAll(/```\w+\n([^`]*)```/g)].map(([, text]) => readInstance(text, options)),
    );
  };
  const SPANS = [
    { id: "A", from: 1, to: 3 },
    { id: "B", from: 2, to: 4 },
  ];

  test.each(Object.keys(TABLE_SHAPES))("%s is the same corridor, read without a doubt", async (shape) => {
    const results = await readUnder(`: \`${shape}\``, shape === "literal" ? { shape } : {});
    expect(results.length).toBeGreaterThan(0);
    for (const result of results)
      expect(result).toMatchObject({ instance: { lines: SPANS }, reading: { shape }, warnings: [] });
  });

  test("the others are as described", async () => {
    const instanceUnder = async (heading) => (await readUnder(heading))[0].instance;
    expect((await instanceUnder("Corridor JSON")).lines).toMatchObject(SPANS);
    expect(tracksOf(await instanceUnder("Line graph"))).toEqual({ "h-m": "A B>m" });
    expect(tracksOf(await instanceUnder("With coordinates"))).toEqual({
      "Harbour-Market": "A",
      "Castle-Market": "A",
      "Airport-Market": "B",
    });
    expect((await instanceUnder("GIS files")).lines).toMatchObject([{ id: "A", color: "#d62728" }]);
  });
});
