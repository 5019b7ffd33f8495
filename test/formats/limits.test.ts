import { expect, test } from "@jest/globals";
import { parseJson, refuseLargeJson } from "../../src/formats/parseJson.js";
import { readInstance } from "../../src/formats/readInstance.js";

const listOf = (count, itemAt) => `[${Array.from({ length: count }, (_, index) => itemAt(index)).join()}]`;

test.each([
  ["nested lists", () => Buffer.alloc(60e6, "["), /nested deeper than the limit of 100 levels/],
  ["empty lists", () => Buffer.from(`[${"[],".repeat(40e6)}[]]`), /lists and objects .* 12,000,000/],
  [
    "empty elements",
    () => Buffer.from(`{"elements":[${"{},".repeat(11.9e6)}{}]}`),
    /objects of a list .* 5,000,000/,
  ],
])("a file of %s is refused before it is parsed", async (_, content, message) => {
  await expect(readInstance(content())).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(message),
  });
});

test("keys count once if objects share them, and each time if they do not", () => {
  const sharedKeys = listOf(1000, (index) => `{"id":"${index}","tags":{"name":"x"}}`);
  expect(() => refuseLargeJson(sharedKeys, 7200)).not.toThrow();
  const ownKeys = listOf(1000, (index) => `{"key ${index}":0}`);
  expect(() => refuseLargeJson(ownKeys, 7200)).toThrow(/different keys .* 200/);
  const oneObject = JSON.stringify(Object.fromEntries(Array.from({ length: 1000 }, (_, key) => [key, 0])));
  expect(() => refuseLargeJson(oneObject, 7200)).toThrow(/different keys/);
});

test.each([
  ["numbers in one list", listOf(2401, () => 0), /items of a list .* 2,400/],
  ["numbers in all", listOf(8, () => listOf(1000, () => 0)), /values .* 7,200/],
  ["different texts", listOf(2000, (index) => `"text ${index}"`), /different texts .* 1,200/],
  ["keys that are numbers", listOf(500, () => '{"34":0}'), /lists and objects .* 2,400/],
])("the limit holds for %s", (_, text, message) => {
  expect(() => refuseLargeJson(text, 7200)).toThrow(message);
});

test("a text counts once, however often it comes", () => {
  expect(() =>
    refuseLargeJson(
      listOf(2000, () => '"Harbour"'),
      7200,
    ),
  ).not.toThrow();
});

test("brackets, commas and escaped quotes in a text count for nothing", () => {
  const text = '[{,\\"'.repeat(500);
  expect(() => refuseLargeJson(JSON.stringify([text, `${text}\\`, text]), 30)).not.toThrow();
  expect(() => refuseLargeJson(`["\\\\",${"[".repeat(100)}`)).toThrow(/nested/);
  expect(() => refuseLargeJson("[".repeat(100) + "]".repeat(100))).not.toThrow();
});

const kmlOf = (inside) => `<kml><Document>${inside}</Document></kml>`;

test.each([
  ["XML elements", () => kmlOf("<a/>".repeat(13e6)), /XML elements.* 12,000,000/],
  ["children", () => kmlOf(`<Placemark>${"<a/>".repeat(2e6)}</Placemark>`), /holds more than .* 1000000/],
  ["placemarks", () => kmlOf("<Placemark/>".repeat(1_000_001)), /features .* 1,000,000/],
  ["KML points", () => kmlOf(`<coordinates>${"1,2 ".repeat(11e6)}</coordinates>`), /points .* 10,000,000/],
  ["OSM nodes", () => `<osm>${"<node/>".repeat(5_000_001)}`, /elements .* 5,000,000/],
  ["GeoJSON features", () => `{"features":[${"0,".repeat(1e6)}0]}`, /features .* 1,000,000/],
])("too many %s are refused", async (_, text, message) => {
  await expect(readInstance(text())).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(message),
  });
});

const TRACK = '{"properties":{"from":"a","to":"b","lines":["A"]}}';

// Each lacks its last brace, which only the parser would notice.
test.each([
  ["GIS features", () => `{"features":[${"{},".repeat(1e6)}{}]`, /1,000,001 features .* 1,000,000/],
  [
    "GIS points",
    () => `{"features":[{"geometry":{"coordinates":[${"[1,2],".repeat(1e7)}[1,2]]}}]`,
    /10,000,001 points/,
  ],
  ["nodes", () => `{"features":[${"{},".repeat(2e6 + 1)}${TRACK}]`, /2,000,001 nodes/],
  ["tracks", () => `{"features":[${'{"p":{"from":0}},'.repeat(4e6)}${TRACK}]`, /4,000,001 features/],
  ["lines", () => `{"stations":2,"lines":[${"{},".repeat(1e6)}{}]`, /1,000,001 lines/],
  ["stations", () => `{"stations":[${'"a",'.repeat(2e6)}"a"]`, /2,000,001 stations/],
])("too many %s are refused before the JSON is parsed", async (_, text, message) => {
  await expect(parseJson(text())).rejects.toThrow(message);
});

test("a line graph may have more features than a GIS layer", async () => {
  const { features } = await parseJson(`{"features":[${"{},".repeat(1.1e6)}${TRACK}]}`);
  expect(features.length).toBe(1_100_001);
});

test.each(["]".repeat(101), ""])(
  "a short text is held to the limit of nesting, valid or not",
  async (end) => {
    await expect(parseJson("[".repeat(101) + end)).rejects.toThrow(/nested deeper/);
  },
);

test("of a great many faults, the first thousand are named", async () => {
  const { faults } = await readInstance(`{"stations":3,"lines":[${"0,".repeat(900_000)}0]}`).catch((e) => e);
  expect(faults).toHaveLength(1000);
  expect(faults[0].place).toBe("lines[0]");
});
