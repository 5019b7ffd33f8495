/** Files of a kind that is easily read as another map, without a word. */
import { describe, expect, test } from "@jest/globals";
import writeXlsxFile from "write-excel-file/node";
import { toDegreesFrom } from "../../src/formats/gis/projections.js";
import { readInstance } from "../../src/formats/readInstance.js";
import { contentOf, openZip } from "../../src/formats/archives.js";
import { tracksOf, zipOf } from "../support/feed.js";
import { callsOf } from "./calls.js";

async function read(content, options) {
  const { instance, warnings } = await readInstance(content, options);
  return { instance, calls: callsOf(instance), said: warnings.join("\n") };
}

const AT = { Mill: [11, 50], Pier: [11.01, 50], Quay: [11.02, 50], Zoo: [11.03, 50.005] };
const NAMES = Object.keys(AT);
const feature = (type, coordinates, properties) => ({ properties, geometry: { type, coordinates } });
const line = (names, properties) =>
  feature(
    "LineString",
    names.map((name) => AT[name] ?? name),
    properties,
  );
const geoJson = (features, more) => JSON.stringify({ type: "FeatureCollection", ...more, features });
const points = NAMES.map((name) => feature("Point", AT[name], { name }));

describe("OpenStreetMap", () => {
  const node = (id, [lon, lat], tags) => ({ type: "node", id, lon, lat, tags });
  const member = (type, ref, role = "") => ({ type, ref, role });
  const relation = (id, tags, members) => ({ type: "relation", id, tags, members });
  const stop = (ref) => member("node", ref, "stop");
  const route = (id, ref, places) => relation(id, { route: "tram", ref }, [...places, member("way", 1)]);
  const area = (name, members) => relation(50, { public_transport: "stop_area", name }, members);
  const platform = (tags) => [
    node(21, [11.0098, 50.0001]),
    node(22, [11.0102, 50.0001]),
    { type: "way", id: 2, nodes: [21, 22], tags },
  ];
  /** The nodes 0 to 3 on one way, of which only `named` have tags. */
  function readOsm(named, more) {
    const nodes = NAMES.map((name, id) => node(id, AT[name], named.includes(name) ? { name } : undefined));
    return read(
      JSON.stringify({ elements: [...nodes, { type: "way", id: 1, nodes: [0, 1, 2, 3] }, ...more] }),
    );
  }
  const between = (...places) => route(1, "7", [stop(0), ...places, stop(3)]);
  const [asWay, ENDS] = [member("way", 2, "platform"), ["Mill", "Zoo"]];

  test.each([
    ["its stop area's station", ENDS, [between(stop(1)), node(9, AT.Pier, { railway: "station", name: "Pier" }), area(undefined, [stop(1), member("node", 9)])]],
    ["its platform's stop area", ENDS, [between(asWay), ...platform({ name: "Gleis 1" }), area("Pier", [asWay])]],
    ["its place on the track", NAMES, [between(stop(1), asWay), ...platform({ name: "Eastbound" })]],
    ["a multipolygon", ENDS, [between(member("relation", 8, "platform")), ...platform(), relation(8, { name: "Pier" }, [member("way", 2, "outer")])]],
  ])("a stop is named by %s", async (_, named, more) => {
    expect(await readOsm(named, more)).toMatchObject({ calls: { 7: ["Mill", "Pier", "Zoo"] }, said: "" });
  }); // prettier-ignore

  test("routes that share stops without tags all keep theirs", async () => {
    const { calls, said } = await readOsm([], [between(), route(2, "8", [0, 2].map(stop))]);
    expect(calls).toEqual({ 7: ["n0", "n3"], 8: ["n0", "n2"] });
    expect(said).toContain("out skel");
  });

  test.each([
    ["Coast", "Coast"],
    [undefined, "7/8"],
  ])("a master called %s is one line, whatever its routes' numbers", async (name, id) => {
    const master = relation(
      9,
      { type: "route_master", name },
      [1, 2].map((ref) => member("relation", ref)),
    );
    const { calls } = await readOsm(ENDS, [between(), route(2, "8", [3, 0].map(stop)), master]);
    expect(calls).toEqual({ [id]: ENDS });
  });

  test("an export as GeoJSON gives only routes, and the stops that each lists", async () => {
    const tags = (ref) => ({ "@id": `relation/${ref}`, route: "tram", ref, name: `Tram ${ref}: Mill → Zoo` });
    const listed = (role, refs) => ({ "@relations": refs.map((ref) => ({ role, reltags: tags(ref) })) });
    const outline = [11.005, 11.006].map((x) => [x, 50.002]);
    const { instance, calls } = await read(
      geoJson([
        feature("MultiLineString", [Object.values(AT), outline], tags("1")),
        line(NAMES, tags("2")),
        line(NAMES, { railway: "tram", name: "Coast track", ...listed("", ["1", "2"]) }),
        line(outline, listed("platform", ["1"])),
        ...NAMES.map((name) =>
          feature("Point", AT[name], {
            name,
            ref: "2",
            ...listed("stop", name === "Pier" ? ["1"] : ["1", "2"]),
          }),
        ),
        feature("Point", [11.015, 50], { railway: "switch", name: "W 12" }),
        feature("Point", AT.Pier, { railway: "station", name: "Pier" }),
      ]),
    );
    expect(calls).toEqual({ 1: NAMES, 2: ["Mill", "Quay", "Zoo"] });
    expect([instance.tracks.length, instance.credit]).toEqual([3, "© OpenStreetMap contributors"]);
  });
});

describe("a GIS file", () => {
  const inTwo = (first, second) =>
    geoJson([line(NAMES.slice(0, 3), { name: first }), line(NAMES.slice(2), { name: second }), ...points]);

  test.each([
    ["Linha 4: Mill - Quay", "Linha 4: Quay - Zoo", "Linha 4"],
    ["Coast (Mill – Quay)", "Coast (Quay – Zoo)", "Coast"],
    ["Route 9 Inbound", "Route 9 Outbound", "Route 9"],
    ["M2", "M2 phase 2", "M2"],
    ["Mill to Zoo", "Zoo to Mill", "Mill to Zoo"],
  ])("has one line in %j and %j", async (first, second, id) => {
    const { calls, said } = await read(inTwo(first, second));
    expect(calls).toEqual({ [id]: NAMES });
    expect(said).toContain("--group route");
    expect((await read(inTwo(first, second), { group: "route" })).instance.lines).toHaveLength(2);
  });

  test.each([
    ["Tram: Mill - Quay", "Tram: Quay - Zoo"],
    ["Line North", "Line South"],
    ["Line 1 (Red)", "Line 1 (Blue)"],
  ])("has two lines in %j and %j", async (first, second) => {
    expect(Object.keys((await read(inTwo(first, second))).calls)).toEqual([first, second]);
  });

  test("may name its lines by the features' ids, or list them on segments", async () => {
    const byId = ["S1", "S2"].map((id) => ({ id, ...line(NAMES, { stroke: "#102030" }) }));
    expect((await read(geoJson(byId))).calls).toEqual({ S1: [], S2: [] });
    const segment = line(NAMES, { from: "Mill", to: "Zoo", lines: "S1, S2" });
    expect((await read(geoJson([segment]))).calls).toEqual({ S1: [], S2: [] });
  });

  test("may have its layers as .json", async () => {
    const zip = await zipOf({ "a.json": geoJson([line(NAMES, { line: "A" })]), "b.json": geoJson(points) });
    expect((await read(zip)).calls).toEqual({ A: NAMES });
  });

  test("has colours of three numbers read, and bad ones named", async () => {
    const colors = ["16, 32, 48", "#12345"];
    const { instance, said } = await read(
      geoJson(colors.map((colour, at) => line(NAMES, { line: at, colour }))),
    );
    expect(instance.lines[0].color).toBe("#102030");
    expect(said).toMatch(/no colours.*"#12345"/);
  });

  test("has a point far off its line named, and swapped points", async () => {
    const leaping = line(["Mill", "Pier", [12, 50], "Quay"], { line: "A" });
    expect((await read(geoJson([leaping]))).said).toContain('"A" at [12,50]');
    const swapped = feature("Point", [50, 11], { name: "Mill" });
    expect((await read(geoJson([line(NAMES, { line: "A" }), swapped]))).said).toMatch(/swapped.*"Mill"/);
  });

  // Hong Kong publishes the shift of its 1980 datum as 5.5" south and 8.8" east.
  const prj = (datum) =>
    `GEOGCS["GCS",DATUM["${datum}",SPHEROID["International_1924",6378388.0,297.0]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`;
  test.each([prj("D_Hong_Kong_1980"), prj("Hong_Kong_1980"), "urn:ogc:def:crs:EPSG::4611"])(
    "is shifted from an older datum: %#",
    (system) => {
      const [x, y] = toDegreesFrom(system, [])([114.17, 22.3]);
      expect([3600 * (x - 114.17), 3600 * (y - 22.3)]).toEqual([
        expect.closeTo(8.8, 0),
        expect.closeTo(-5.5, 0),
      ]);
    },
  );

  test("says so if its datum is not known", () => {
    const warnings = [];
    toDegreesFrom(prj("D_Atlantis_1900"), warnings);
    expect(warnings).toEqual([expect.stringContaining("atlantis_1900")]);
  });

  test("with WKT has the projection of its SRID", async () => {
    const { instance } = await read('line,geom\nA,"SRID=6347;LINESTRING(500000 4427757.2,500000 4428000)"');
    expect(instance.nodes[0].position).toEqual([-75, 40]);
  });
});

describe("a table", () => {
  const placed = (rows) => ["line,station,lat,lon", ...rows].join("\n");
  const listed = (lines, header = "line,station") =>
    [
      header,
      ...Object.entries(lines).flatMap(([id, stops]) => stops.split("; ").map((stop) => `${id},${stop}`)),
    ].join("\n");
  const positionOf = ({ nodes }, name) => nodes.find(({ id }) => id === name).position;

  test("keeps a running order that zigzags", async () => {
    const rows = [..."gbfaech"].map((name, at) => `A,${name},${50 + 0.03 * (at % 2)},${11 + at / 500}`);
    const { instance } = await read(placed(rows));
    expect(Object.keys(tracksOf(instance)).sort()).toEqual(["a-e", "a-f", "b-f", "b-g", "c-e", "c-h"]);
  });

  test.each([",", "n/a,n/a", "50,", "NULL,NULL", "?,?"])(
    "places stations that have %j for coordinates",
    async (none) => {
      const rows = [
        "A,Mill,50,11",
        `A,Pier,${none}`,
        "A,Quay,50,11.02",
        "A,Park,50,11.03",
        "A,Dock,50,11.04",
        `A,Zoo,${none}`,
      ];
      const { instance, said } = await read(placed(rows));
      expect(["Pier", "Zoo"].map((name) => positionOf(instance, name))).toEqual([
        [11.01, 50],
        [11.05, 50],
      ]);
      expect(said).toContain('"Pier" (row 3), "Zoo" (row 7)');
    },
  );

  test("names a station whose latitude and longitude are swapped", async () => {
    const { instance, said } = await read(
      placed(["A,Mill,50,11", "A,Pier,11.01,50", "A,Quay,50,11.02", "A,Zoo,50,11.03"]),
    );
    expect(positionOf(instance, "Pier")).toEqual([11.01, 50]);
    expect(said).toMatch(/Far from.*"Pier"/);
  });

  test("drops the lines in brackets from an interchange, but not from places apart", async () => {
    const { calls } = await read(
      listed({ U1: "Mill (U1); Pier (U1); Zoo (North)", U2: "Pier [U2]; Zoo (South)" }),
    );
    expect(calls).toEqual({ U1: ["Mill (U1)", "Pier", "Zoo (North)"], U2: ["Pier", "Zoo (South)"] });
    const apart = await read(
      placed(["A,Mill,50,11", "A,23 St (A),50,11.01", "B,Mill,,", "B,23 St (B),50.01,11"]),
    );
    expect(apart.calls).toEqual({ A: ["23 St (A)", "Mill"], B: ["23 St (B)", "Mill"] });
  });

  test.each([
    ["of stations", "s1,Mill; s7,Quay; s8,Pier", 5],
    ["that each line has for itself", "s6,Mill; s7,Quay; s8,Pier", 4],
  ])("with ids %s", async (_, B, count) => {
    const { instance, said } = await read(
      listed({ A: "s1,Mill; s2,Pier; s3,Zoo", B }, "line,stop_id,stop_name"),
    );
    expect((instance.stations ?? instance.nodes).length).toBe(count);
    expect(said).toMatch(/Namesakes.*"Pier"/);
  });

  test.each([
    ["Mill; Pier; Quay; Park; Pier; Zoo", true],
    ["Mill; Pier; Quay; Park; Mill", false],
    ["Mill; Pier; Quay; Pier; Zoo", false],
  ])("asks whether %s has namesakes: %s", async (A, asks) => {
    expect((await read(listed({ A }))).said.includes("calls twice")).toBe(asks);
  });

  test("may have stations that are named like colours", async () => {
    const { calls } = await read("line,stations\nA,Mill,Pier,Orange,Zoo\nB,Dock,Pier,Red,Quay");
    expect(calls).toEqual({ A: ["Mill", "Orange", "Pier", "Zoo"], B: ["Dock", "Pier", "Quay", "Red"] });
  });

  test('does not take "n/a" for the lines "n" and "a"', async () => {
    const text = listed({ 1: "Pier; Quay", 2: "Pier; Quay; Zoo", "n/a": "Mill" });
    await expect(read(text)).rejects.toThrow('row 7: line "n/a"');
  });

  test("of typed lines is literal", async () => {
    const lines = { A: ["125", "Orange", "No", "59", "Gare - Nord"], Total: ["x", "Red", "-", "59", "1.0"] };
    const rows = Object.entries(lines).map(([id, names]) => `"${[id, ...names].join('","')}"\n`);
    const { calls } = await read(`Line,Stations\n${rows.join("")}`, { shape: "literal" });
    expect(calls).toEqual({ A: lines.A.toSorted(), Total: lines.Total.toSorted() });
  });

  test("that is literal gives a line that skips stations its own track, however it is saved", async () => {
    const text = "Line,Stations\nA,a,b,c,d,e\nB,a,c,e";
    const workbook = writeXlsxFile(text.split("\n").map((row) => row.split(","))).toBuffer();
    for (const content of [text, text.replaceAll(",", ";"), await workbook]) {
      const { instance } = await read(content, { shape: "literal" });
      expect(Object.keys(tracksOf(instance)).sort()).toEqual(["a-b", "a-c", "b-c", "c-d", "c-e", "d-e"]);
    }
    await expect(read("A,a,b\nB,b,c", { shape: "literal" })).rejects.toThrow("needs the header");
  });

  test.each([
    ["New York", [-74, 40.7], [-74, 40.7]],
    ["Delhi", [77.2, 28.6], [77.2, 28.6]],
    ["Longyearbyen, which is right", [78.2, 15.6], [15.6, 78.2]],
    ["Oslo, which is right", [59.9, 10.7], [10.7, 59.9]],
  ])("has swapped columns put right: %s", async (_, [lat, lon], position) => {
    const { instance, said } = await read(placed([`A,Mill,${lat},${lon}`, `A,Pier,${lat + 0.01},${lon}`]));
    expect(positionOf(instance, "Mill")).toEqual(position);
    expect(/swapped.*"Mill" \(row 2\)/.test(said)).toBe(position[0] === lat);
  });

  test("has swapped columns named where their hemispheres show it", async () => {
    await expect(read(placed(["A,Mill,11° E,50° N", "A,Pier,11.1° E,50° N"]))).rejects.toThrow("swapped");
  });

  test("in a workbook may have merged marks, and cells without references", async () => {
    const data = [
      ["Line", ...NAMES],
      ["A", { value: "x", columnSpan: 3 }, null, null, "-"],
      ["B", "-", "x", "x", "x"],
    ];
    const workbook = await writeXlsxFile(data).toBuffer();
    const expected = { A: NAMES.slice(0, 3), B: NAMES.slice(1) };
    expect((await read(workbook)).calls).toEqual(expected);
    const files = {};
    for (const file of (await openZip(workbook, Infinity)).files)
      files[file.path] = (await contentOf(file)).toString().replace(/ r="(?!E2)\w+"/g, "");
    expect((await read(await zipOf(files))).calls).toEqual(expected);
  });
});

test("JSON of another tool is refused with the forms that are read", async () => {
  await expect(readInstance('{"stations":{"a":{}},"lines":[]}')).rejects.toThrow("It must be one of");
});
