import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { packageFile } from "../../src/package.js";

const folder = mkdtempSync(join(tmpdir(), "uncross-maps-"));
afterAll(() => rmSync(folder, { recursive: true }));
const read = (name) => readFileSync(join(folder, name), "utf8");
const json = (name) => JSON.parse(read(name));
const write = (name, value) => writeFileSync(join(folder, name), JSON.stringify(value));

const run = (words) =>
  spawnSync(process.execPath, [packageFile("bin/uncross.js"), ...words.split(" ")], {
    cwd: folder,
    encoding: "utf8",
  });

function uncross(words) {
  const { status, stdout, stderr } = run(words);
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

beforeAll(() => {
  copyFileSync("examples/riverton-feed.zip", join(folder, "feed.zip"));
  uncross(
    "solve feed.zip --modes all --style schematic --no-legend --model free --save-map city.json -o first.svg",
  );
});

/** The share of the first map's stations, of those that are left, that stay where they were. */
function stayingAfter(source, edits) {
  write("next.json", { ...json("city.json"), ...edits });
  uncross(`solve ${source} --map next.json --save-map next.json -o next.svg`);
  const [before, after] = [json("city.json").positions, json("next.json").positions];
  const both = Object.keys(before).filter((name) => name in after);
  expect(both.length).toBeGreaterThan(0.7 * Object.keys(before).length);
  return both.filter((name) => `${before[name]}` === `${after[name]}`).length / both.length;
}

test("a saved map holds the flags, and gives the same bytes again", () => {
  expect(json("city.json")).toMatchObject({
    read: { modes: ["all"] },
    solve: { model: "free" },
    look: { style: "schematic", legend: false },
  });
  expect(uncross("solve feed.zip --map city.json --save-map again.json -f svg")).toBe(read("first.svg"));
  expect(read("again.json")).toBe(read("city.json"));
});

test("a rename moves nothing, and notes outlast saving over the same file", () => {
  const edits = {
    note: "Summer",
    stations: { Market: { label: "The Old Cattle Market", note: "from May" } },
  };
  expect(stayingAfter("feed.zip", edits)).toBe(1);
  expect(json("next.json")).toEqual({ ...json("city.json"), ...edits });
  expect(read("next.svg")).toContain("Cattle");
});

test("nine in ten stations stay when a line is dropped, or a station added", () => {
  expect(stayingAfter("feed.zip", { lines: { 21: { hidden: true } } })).toBeGreaterThanOrEqual(0.9);

  const graph = JSON.parse(uncross("convert feed.zip --map city.json"));
  const end = graph.features.find(({ properties }) => properties.station_label === "Lighthouse");
  const { lines } = graph.features.find(({ properties: { from, to } }) =>
    [from, to].includes(end.properties.id),
  ).properties;
  const [from, to] = [0, 0.005].map((shift) =>
    end.geometry.coordinates.with(0, end.geometry.coordinates[0] + shift),
  );
  const feature = (type, coordinates, properties) => ({
    type: "Feature",
    geometry: { type, coordinates },
    properties,
  });
  graph.features.push(
    feature("Point", to, { id: "pier", station_id: "pier", station_label: "Pier" }),
    feature("LineString", [from, to], { from: end.properties.id, to: "pier", lines }),
  );
  write("longer.geojson", graph);
  expect(stayingAfter("longer.geojson", { read: {} })).toBeGreaterThanOrEqual(0.9);
  expect(json("next.json").positions).toHaveProperty("Pier");
});

test("a flag overrides the file, and --edits adds to it", () => {
  const orders = [{ between: ["University", "Market"], left: "1", right: "2" }];
  write("base.json", {
    lines: { 1: { label: "One" } },
    orders,
    solve: { model: "free", weights: { stationSwap: 7 } },
  });
  write("edits.json", { lines: { 1: { color: "#123456" } }, orders });
  const flags =
    "--map base.json --edits edits.json --model weighted --weights junctionSwap=9 --save-map both.json";
  const solution = JSON.parse(uncross(`solve feed.zip ${flags} -f json`));
  expect(solution).toMatchObject({ model: "WEIGHTED", weights: { stationSwap: 7, junctionSwap: 9 } });
  expect(json("both.json")).toMatchObject({ lines: { 1: { label: "One", color: "#123456" } }, orders });
});

test("a switch undoes the file's, either way", () => {
  write("bare.json", { look: { labels: false, legend: false, arrows: false, markCrossings: true } });
  const flags = "--labels --legend --arrows --no-mark-crossings";
  expect(uncross(`solve feed.zip --map bare.json ${flags} --save-map full.json -f svg`)).toBe(
    uncross("solve feed.zip -f svg"),
  );
  expect(json("full.json").look).toEqual({ labels: true, legend: true, arrows: true, markCrossings: false });
});

test("no time limit is saved as none, and opens again", () => {
  const first = uncross("solve feed.zip -t none --save-map endless.json -f svg");
  expect(json("endless.json").solve).toEqual({ timeLimitSeconds: "none" });
  expect(uncross("solve feed.zip --map endless.json -f svg")).toBe(first);
});

test.each(["solve", "check"])("%s places conflicting wishes among the file's orders", (name) => {
  write("three.json", { stations: 3, lines: ["A", "B", "C"].map((id) => ({ id, from: 1, to: 3 })) });
  const order = (left, right) => ({ between: [1, 3], left, right });
  write("clash.json", { orders: [order("A", "X"), order("A", "B"), order("A", "C"), order("B", "A")] });
  const { stderr } = run(`${name} three.json --map clash.json`);
  expect(stderr.match(/\S+(?=: .* cannot hold)/g)).toEqual(["map.orders[1]", "map.orders[3]"]);
});

test.each([
  [100_001, "-f svg -t none", /^error: picture: 100,001 nodes are more than/],
  [
    90_000,
    "-f pdf -t 5",
    /^error: time limit: the pdf of an input this large needs a limit of at least \d+ s/,
  ],
])("%d stations with %s are refused before the search", (stations, flags, message) => {
  // The search would refuse these wishes.
  const wishes = ["AB", "BA"].map(([left, right]) => ({ between: [1, 2], left, right }));
  write("long.json", { stations, lines: ["A", "B"].map((id) => ({ id, from: 1, to: stations })), wishes });
  expect(run(`solve long.json ${flags}`).stderr).toMatch(message);
});

test("other commands take the file's edits and model", () => {
  write("strip.json", { stations: 3, lines: ["A", "B", "C"].map((id) => ({ id, from: 1, to: 3 })) });
  write("strip.map.json", { lines: { C: { hidden: true } }, solve: { model: "free" } });
  write("strip.edits.json", { lines: { C: { hidden: true } } });
  expect(uncross("export strip.json --map strip.map.json")).toBe(
    uncross("export strip.json --edits strip.edits.json --model free"),
  );
});

test.each([
  ["--map city.json -o city.json", /cannot write city.json: this command reads it/],
  ["--save-map feed.zip -o new.svg", /cannot write feed.zip: this command reads it/],
  ["--save-map new.svg -o ./new.svg", /need a file each/],
  ["--save-map nowhere/new.json -o new.svg", /its folder does not exist/],
  ["--map faulty.json --save-map faulty.json -o new.svg", /faulty.json, map.look.theme: expected one of/],
  ["--map stale.json --save-map stale.json -o new.svg", /map.look.highlight\[0\]: there is no line "99"/],
])("%s is refused, and changes no file", (flags, message) => {
  write("faulty.json", { look: { theme: "blue" } });
  write("stale.json", { look: { highlight: [99] } });
  const contents = () => ["feed.zip", "city.json", "faulty.json", "stale.json"].map(read);
  const before = contents();
  const { status, stderr } = run(`solve feed.zip ${flags}`);
  expect([status > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
  expect([contents(), existsSync(join(folder, "new.svg"))]).toEqual([before, false]);
});
