import { readFile } from "node:fs/promises";
import { describe, expect, test } from "@jest/globals";
import iconv from "iconv-lite";
import { readInstance } from "../../src/formats/readInstance.js";
import { solve } from "../../src/solvers/solve.js";
import { tracksOf, zipOf } from "../support/feed.js";

describe("JSON", () => {
  const text = (name) => `{"stations": ["${name}", "Castle"],\n "lines": [{"id": "A", "from": 1, "to": 2}]}`;
  const NAME = "Hämeenkylä – “Süd” 2 €";

  test.each(["utf-8", "utf-16", "utf-16le", "utf-16be", "utf-32", "windows-1252"])(
    "is read in %s",
    async (encoding) => {
      const { instance, warnings } = await readInstance(iconv.encode(text(NAME), encoding));
      expect(instance.stations[0]).toBe(NAME);
      expect(warnings).toHaveLength(encoding === "windows-1252" ? 1 : 0);
    },
  );

  test.each([
    ['{"stations": 3,\n  "lines": [}', "line 2, column 13: the JSON is not valid"],
    ['// a note\n{"stations": 3}', "line 1, column 1: the JSON is not valid"],
    ["[".repeat(100_000), "JSON is not valid"],
    ['{"type": "Point"}', "neither a corridor"],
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
    expect(warnings).toEqual([expect.stringContaining("was read whole")]);
  });
});

describe("the examples of docs/formats.md", () => {
  const page = readFile(new URL("../../docs/formats.md", import.meta.url), "utf8");
  const blocksUnder = async (heading) => {
    const section = (await page).split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`));
    return [...section.matchAll(/```\w+ ?(.*)\n([^`]*)```/g)].map(([, name, text]) => ({ name, text }));
  };
  const instancesUnder = async (heading) =>
    Promise.all((await blocksUnder(heading)).map(async ({ text }) => (await readInstance(text)).instance));

  test("the corridors are all the same, and solve to the result shown", async () => {
    const corridors = (
      await Promise.all(["Corridor JSON", "A line per row", "A station per row"].map(instancesUnder))
    ).flat();
    expect(corridors).toHaveLength(4);
    for (const { lines } of corridors)
      expect(lines).toMatchObject([
        { id: "A", from: 1, to: 3 },
        { id: "B", from: 2, to: 4 },
      ]);
    const [result] = await blocksUnder("Result JSON");
    expect(await solve(corridors[0])).toMatchObject(JSON.parse(result.text));
  });

  test("the networks are as described", async () => {
    expect((await instancesUnder("Line graph")).map(tracksOf)).toEqual([{ "h-m": "A B>m" }]);
    expect((await instancesUnder("A stop per row")).map(tracksOf)).toEqual([
      { "Harbour-Market": "A", "Castle-Market": "A", "Airport-Market": "B" },
    ]);
    const feed = Object.fromEntries((await blocksUnder("GTFS")).map(({ name, text }) => [name, text]));
    expect(tracksOf((await readInstance(await zipOf(feed))).instance)).toEqual({
      "h-m": "L>m X>m",
      "c-m": "L>c X>c",
    });
  });
});
