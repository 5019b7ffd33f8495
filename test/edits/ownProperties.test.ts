import { describe, expect, test } from "@jest/globals";
import { applyEdits } from "../../src/building/edits/applyEdits.js";
import { corridorFromJson, corridorToJson } from "../../src/core/json/corridorJson.js";
import { networkFromGeoJson } from "../../src/core/json/lineGraphReader.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { withPins } from "../../src/core/model/pins.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import { readInstance } from "../../src/formats/readInstance.js";
import { schematize } from "../../src/schematic/schematize.js";
import { randomNetwork } from "../support/randomNetwork.js";

const stored = (value) => JSON.parse(JSON.stringify(value));

describe("a line graph", () => {
  // a ── b ── j ── c, with a branch from the junction j to d, and e beside c.
  const AT = { a: [7, 48], b: [7.01, 48], j: [7.02, 48], c: [7.03, 48], d: [7.03, 48.01], e: [7.03, 48.001] };
  const TRACKS = { ab: "A B C", bj: "A B C", cj: "A", jd: "B", je: "C" };
  const COLORS = { A: "ff0000", B: "00ff00", C: "0000ff" };
  const FILE = {
    type: "FeatureCollection",
    license: "CC0",
    properties: { lines: [{ id: "A", color: "ff0000", dashes: [2, 1], since: 1901 }, { id: "B" }] },
    wishes: [{ between: ["a", "b"], left: "A", right: "C", note: "as on the platform" }],
    features: [
      ...Object.entries(AT).map(([id, coordinates]) => ({
        type: "Feature",
        id: `node/${id}`,
        geometry: { type: "Point", coordinates },
        properties: { id, ...(id !== "j" && { station_label: id.toUpperCase() + id }), zone: `zone ${id}` },
      })),
      ...Object.entries(TRACKS).map(([[from, to], lines]) => ({
        type: "Feature",
        id: `way/${from}${to}`,
        surveyed: true,
        geometry: { type: "LineString", coordinates: [AT[from], AT[to]] },
        properties: {
          from,
          to,
          gauge: `${from}${to}`,
          lines: lines
            .split(" ")
            .map((id) => ({ id, color: COLORS[id], operator: `${id} Ltd`, on: from + to })),
        },
      })),
    ],
  };
  const edited = (edits) => toLineGraph(stored(applyEdits(networkFromGeoJson(FILE), edits).instance));
  const featureIn = ({ features }, id) => features.find((feature) => feature.id === id);

  /** Each feature and each entry of a line has what the file had for it. */
  function expectOwnProperties(written, ids) {
    expect(written.license).toBe("CC0");
    expect(written.features.map(({ id }) => id.replace(/.*\//, "")).join(" ")).toBe(ids);
    for (const { id, surveyed, properties } of written.features) {
      const { zone, gauge } = featureIn(FILE, id).properties;
      expect([surveyed, properties.zone, properties.gauge]).toEqual([gauge && true, zone, gauge]);
      for (const line of properties.lines ?? [])
        expect(line).toMatchObject({ operator: `${line.id} Ltd`, on: expect.any(String) });
    }
  }
  const ALL = "a b j c d e ab bj cj jd je";

  test.each([
    ["a colour", { lines: { A: { color: "#123456", label: "One" } } }, ALL],
    ["a name", { stations: { Bb: { label: "Birch" } } }, ALL],
    [
      "a wish and a pin",
      {
        orders: [{ between: ["a", "b"], left: "A", right: "B" }],
        ends: [{ line: "A", at: "a", side: "left" }],
      },
      ALL,
    ],
    ["a hidden line", { lines: { B: { hidden: true } } }, "a b j c e ab bj cj je"],
    [
      "hidden lines, which join tracks",
      { lines: { B: { hidden: true }, C: { hidden: true } } },
      "a b c ab bj",
    ],
    ["a hidden terminus", { stations: { d: { hidden: true } } }, "a b j c e ab bj cj je"],
    ["merged lines", { lines: { B: { mergeInto: "A" } } }, ALL],
    ["merged stations", { stations: { e: { mergeInto: "c" } } }, "a b j c d ab bj cj jd"],
  ])("keeps the user's properties through %s", (_, edits, ids) => {
    expectOwnProperties(edited(edits), ids);
  });

  test.each([
    ["are joined", { lines: { B: { hidden: true }, A: { hidden: true } } }, "way/bj"],
    ["are merged", { stations: { e: { mergeInto: "c" } } }, "way/cj"],
  ])("two tracks that %s keep the properties of both", (_, edits, id) => {
    const file = structuredClone(FILE);
    featureIn(file, "way/je").properties.tunnel = true;
    const written = toLineGraph(applyEdits(networkFromGeoJson(file), edits).instance);
    expect(featureIn(written, id).properties).toMatchObject({ tunnel: true, gauge: id.slice(-2) });
  });

  test("an entry moves with its line, to another track or into another line", () => {
    const entriesOn = (edits, id) => featureIn(edited(edits), id).properties.lines;
    expect(entriesOn({ stations: { e: { mergeInto: "c" } } }, "way/cj")).toEqual(
      expect.arrayContaining([expect.objectContaining({ id: "C", on: "je" })]),
    );
    expect(entriesOn({ lines: { B: { mergeInto: "A" } } }, "way/jd")).toEqual([
      { id: "A", color: "ff0000", operator: "A Ltd", on: "jd" },
    ]);
  });

  test("the list at its head and its wishes follow the edits", () => {
    const written = edited({ lines: { A: { color: "#123456", dashes: [] }, B: { hidden: true } } });
    expect(written.properties.lines).toEqual([{ id: "A", color: "123456", since: 1901 }]);
    expect(written.wishes).toEqual(FILE.wishes);
    expect(stored(networkFromGeoJson(written).lines[0])).toEqual({ id: "A", color: "#123456" });
  });

  test("is put back whole, though it styles one line by the track", () => {
    const file = structuredClone(FILE);
    Object.assign(featureIn(file, "way/cj").properties.lines[0], { color: "ffaaaa", width: 0.5 });
    featureIn(file, "node/b").properties.not_serving = [{ id: "B", since: 2020 }];
    expect(toLineGraph(networkFromGeoJson(file))).toEqual(file);
  });

  test("keeps them through pins, other colours and a schematic", async () => {
    const network = networkFromGeoJson(FILE);
    const pinned = withPins(network, [{ line: "A", track: 0, port: "FROM", side: "TOP" }]);
    const recolored = (await readInstance(JSON.stringify(FILE), { colors: "palette" })).instance;
    for (const instance of [pinned, recolored, (await schematize(network)).network])
      expectOwnProperties(toLineGraph(instance), ALL);
    expect(networkFromGeoJson(toLineGraph(recolored)).lines[0].color).not.toBe("#ff0000");
  });

  test("keeps those of the file, its stations and its lines when tracks are merged", async () => {
    const text = JSON.stringify({ ...FILE, invented_positions: true });
    const written = toLineGraph((await readInstance(text, { mergeDistance: 20 })).instance);
    expect(written).toMatchObject({ license: "CC0", invented_positions: true });
    for (const id of "abcde") expect(featureIn(written, `node/${id}`).properties.zone).toBe(`zone ${id}`);
    const entries = written.features.flatMap(({ properties }) => properties.lines ?? []);
    expect(new Set(entries.map(({ id, operator, on }) => [id, operator, on].join()))).toEqual(
      new Set(["A,A Ltd,", "B,B Ltd,", "C,C Ltd,"]),
    );
  });

  test("says whether its positions were invented", () => {
    const written = toLineGraph({ ...randomNetwork(1), inventedPositions: true });
    expect(written.invented_positions).toBe(true);
    expect(networkFromGeoJson(written).inventedPositions).toBe(true);
    expect(networkFromGeoJson(FILE)).not.toHaveProperty("inventedPositions");
  });

  test("reads back as the edited network, whatever was hidden and merged", () => {
    for (let seed = 1; seed <= 80; seed++) {
      const network = networkFromGeoJson(stored(toLineGraph(randomNetwork(seed, { oddities: 0.4 }))));
      const [line, other] = network.lines.map(({ id }) => id);
      const [node, next] = [seed, 3 * seed + 1].map((at) => network.nodes[at % network.nodes.length].id);
      if (other === undefined) continue;
      const { instance } = applyEdits(network, {
        lines: { [line]: seed % 2 ? { mergeInto: other } : { label: "New" } },
        stations: { [node]: { mergeInto: next } },
      });
      const written = toLineGraph(instance);
      const reread = networkFromGeoJson(stored(written));
      expect(topologyOf({ ...reread, lines: instance.lines })).toEqual(topologyOf(instance));
      const idsOf = (features) => features.map(({ properties }) => properties.id);
      expect(idsOf(written.features)).toEqual(idsOf(instance.source.features));
    }
  });
});

describe("a corridor", () => {
  const FILE = {
    license: "CC0",
    stations: ["a", "b", "c", "d", "e"],
    lines: [
      { id: "X", from: 1, to: 5, skips: [2, 4], operator: { name: "X Ltd" } },
      { id: "L", from: 3, to: 5 },
    ],
  };
  const edited = (edits) => corridorToJson(applyEdits(corridorFromJson(FILE), edits).instance);

  test("is written as it was read, and keeps its other keys through edits", () => {
    expect(corridorToJson(stored(corridorFromJson(FILE)))).toEqual(FILE);
    expect(edited({ lines: { X: { color: "red" }, L: { hidden: true } } })).toEqual({
      ...FILE,
      lines: [{ ...FILE.lines[0], color: "#ff0000" }],
    });
  });

  test("names the stations that a line skips as it names its ends", () => {
    const withSkips = (skips) => corridorFromJson({ ...FILE, lines: [{ id: "X", from: 5, to: "a", skips }] });
    expect(withSkips(["d", 2, "b"]).lines[0].skips).toEqual([2, 4]);
    expect(withSkips([]).lines[0]).not.toHaveProperty("skips");
    expect(() => withSkips(["f"])).toThrow(/^lines\[0\].skips: there is no station "f"$/);
    expect(() => withSkips(["e"])).toThrow("lines[0].skips: expected a list of stations between 1 and 5");
  });

  test("tells a line graph what its lines skip", () => {
    const { license, features } = toLineGraph(corridorFromJson(FILE));
    expect(license).toBe("CC0");
    expect(features.slice(0, 5).map(({ properties }) => properties.not_serving?.join() ?? "-")).toEqual([
      ..."-X-X-",
    ]);
  });

  test.each([
    ["a hidden station that it skips", { stations: { b: { hidden: true } } }, [1, 4, [3]]],
    ["a hidden terminus", { stations: { a: { hidden: true } } }, [2, 4, [3]]],
    ["a station merged with one where it calls", { stations: { c: { mergeInto: "b" } } }, [1, 4, [3]]],
    ["a merged line that calls", { lines: { L: { mergeInto: "X" } } }, [1, 5, [2]]],
    ["being merged into such a line", { lines: { X: { mergeInto: "L" } } }, [1, 5, [2]]],
  ])("an express after %s", (_, edits, expected) => {
    const [{ from, to, skips }] = edited(edits).lines;
    expect([from, to, skips]).toEqual(expected);
  });
});
