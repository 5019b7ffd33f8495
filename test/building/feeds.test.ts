import { describe, expect, test } from "@jest/globals";
import { readInstance } from "../../src/formats/readInstance.js";
import { networkFromGeoJson } from "../../src/core/json/lineGraphReader.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { readSvg } from "../drawing/readSvg.js";
import { feedOf, metresOf, tracksOf, zipOf } from "../support/feed.js";
import { bundlesAt, junctionsOf, offsetFrom, turnsOf } from "../support/ground.js";

const read = async (stops, routes, options) => readInstance(await zipOf(feedOf(stops, routes)), options);
const networkOf = async (stops, routes, options) => (await read(stops, routes, options)).instance;
const withFiles = async (stops, routes, files, options) =>
  readInstance(await zipOf({ ...feedOf(stops, routes), ...files }), options);
const tracks = async (stops, routes, options) => tracksOf(await networkOf(stops, routes, options));
const labelsOf = ({ nodes }) => nodes.flatMap(({ station }) => station?.label ?? []).sort();
const idsOf = ({ lines }) => lines.map(({ id }) => id);

const ROW = { a: [0, 0], b: [1000, 100], c: [2000, -100], d: [3000, 0] };

describe("stations", () => {
  const twoStops = (first, second, metres) =>
    networkOf(
      { p: [0, 0, first], q: [0, metres, second], east: [3000, 0], west: [-3000, 0] },
      { A: { trips: ["p east"] }, B: { trips: ["q west"] } },
    );

  test.each([
    ["Market", "MARKET", 150, "Market"],
    ["Market NB", "Market SB", 150, "Market"],
    ["Market Platform 1", "Market Platform 2", 50, "Market"],
    ["Market (Bay A)", "Market (Bay C)", 50, "Market"],
    ["Kauppatori E", "Kauppatori P", 120, "Kauppatori"],
    ["Hidalgo_1", "Hidalgo_1_2", 120, "Hidalgo"],
    ["Oak St & Elm Ave", "Elm Avenue at Oak Street", 40, "Oak St & Elm Ave"],
    ["Metro Hidalgo", "Hidalgo", 40, "Hidalgo"],
    ["新宿", "新宿", 100, "新宿"],
    ["Birch 01", "Birch 02", 300, "Birch"],
    ["Oak NB & Elm FS", "Oak SB & Elm NS", 90, "Oak & Elm"],
    ["Certosa", "Certosa A RICHIESTA", 0, "Certosa"],
  ])("%s and %s merge at %d m", async (first, second, metres, label) => {
    expect(labelsOf(await twoStops(first, second, metres))).toEqual([label, "east", "west"].sort());
  });

  test.each([
    ["23 St", "23 St", 260],
    ["23 St", "28 St", 20],
    ["High Street 12", "High Street 40", 200],
    ["Museum", "Town Hall", 10],
    ["Avenue H", "Avenue I", 100],
    ["Metro Hidalgo", "Hidalgo", 150],
  ])("%s and %s stay apart at %d m", async (first, second, metres) => {
    expect((await twoStops(first, second, metres)).nodes).toHaveLength(4);
  });

  test("alike stops at which a trip calls in a row stay apart", async () => {
    const stops = { p: [0, 0, "Park North"], q: [0, -150, "Park South"], r: [0, -900] };
    expect((await networkOf(stops, { A: { trips: ["p q r"] } })).nodes).toHaveLength(3);
  });

  test("platforms become their topmost parent, and two parents stay two", async () => {
    const stops = {
      hall: [0, 0, "Central"],
      platform: [300, 0, "Track 1", "hall"],
      area: [310, 0, "Front", "platform"],
      other: [0, 50, "Central"],
      below: [0, 50, "Central", "other"],
      z: [2000, 0],
    };
    const routes = { A: { trips: ["area z"] }, B: { trips: ["below z"] }, C: { trips: ["platform area z"] } };
    expect(await tracks(stops, routes)).toEqual({ "hall-z": "A C", "other-z": "B" });
  });

  test("a line that passes is recorded, and a point where nobody gets on or off is no station", async () => {
    const routes = {
      L: { trips: ["a b c d"], oneWay: true },
      X: { trips: ["a d"] },
      Y: { trips: ["a b c d"], oneWay: true },
    };
    const { "stop_times.txt": plain } = feedOf(ROW, routes);
    const calls = plain
      .replace("stop_sequence", "stop_sequence,pickup_type,drop_off_type")
      .replace(/^(L-0,c|Y-0,b|Y-0,c),\d+$/gm, "$&,1,1");
    const { nodes } = (await withFiles(ROW, routes, { "stop_times.txt": calls })).instance;
    expect(nodes.map(({ id, notServing }) => [id, notServing])).toEqual([
      ["a", undefined],
      ["b", ["X", "Y"]],
      ["d", undefined],
    ]);
  });

  test("transfers tie stations within a short walk, under the name with most trips", async () => {
    const stops = {
      a: [-1000, 0],
      p: [0, 0, "Square"],
      q: [60, 200, "Bus Terminal"],
      r: [-60, 100, "Square West"],
      far: [0, 900],
      b: [60, 2000],
      c: [-2000, 100],
      d: [900, 900],
    };
    const routes = {
      A: { trips: ["a p", "a p"] },
      B: { trips: ["q b"] },
      C: { trips: ["r c"] },
      D: { trips: ["far d"] },
    };
    const transfers = "from_stop_id,to_stop_id,transfer_type\nq,p,2\np,far,2\np,r,3\nnowhere,p,0\n";
    const { nodes } = (await withFiles(stops, routes, { "transfers.txt": transfers })).instance;
    expect(
      nodes.flatMap(({ id, station }) => (station.interchange ? [[id, station.interchange]] : [])),
    ).toEqual([
      ["p", "Square"],
      ["q", "Square"],
    ]);
  });

  test("a stop far from its neighbours is named, and put between them if it cannot be right", async () => {
    const at = (north) =>
      read({ ...ROW, b: [1000, north, "Birch"], e: [4000, 0] }, { L: { trips: ["a b c d e"] } });
    expect((await at(30_000)).warnings).toContainEqual(
      expect.stringMatching(/^Far from its neighbours: "Birch" \(30 km\)/),
    );
    const { instance, warnings } = await at(900_000);
    expect(warnings).toContainEqual(expect.stringMatching(/put between them: "Birch"/));
    expect(offsetFrom(metresOf(instance.nodes[1].position), [ROW.a, ROW.c])).toBeLessThan(10);
    expect((await at(3000)).warnings.join()).not.toContain("Birch");
  });
});

describe("lines", () => {
  test.each([
    ["are one line", ["d y b x a"], 1],
    ["stay two if one runs both ways", ["d y b x a", "a b d"], 2],
  ])("East and West with other stops on the way back %s", async (_, trips, count) => {
    const stops = { ...ROW, x: [500, 50], y: [2500, -50] };
    const routes = {
      E: { name: "Local-East", trips: ["a b c d"], oneWay: true },
      W: { name: "Local-West", trips, oneWay: true },
    };
    expect((await networkOf(stops, routes)).lines).toHaveLength(count);
  });

  test("where colours stand for kinds of service, two lines of a small kind are told apart too", async () => {
    const colors = [...Array(7).fill("4DFF8A"), "FFB84D", "FFB84D", "D48DFF"];
    const { lines } = await networkOf(ROW, { ...colors.map((color) => ({ color, trips: ["a b"] })) });
    expect(new Set(lines.map(({ color }) => color)).size).toBe(10);
    expect(lines[9].color).toBe("#d48dff");
  });

  const out = { trips: ["a b c d"], oneWay: true };
  const back = { trips: ["d c b a"], oneWay: true };

  test.each([
    [{ name: "Red-N" }, { name: "Red-S" }, "Red"],
    [{ name: "7 Inbound" }, { name: "7 Outbound" }, "7"],
    [{ name: "7" }, { name: "7" }, "7"],
    [{ name: "", longName: "Alp to Dale" }, { name: "", longName: "Dale to Alp" }, "Alp to Dale"],
    [{ name: "11", color: "FF0000" }, { name: "12", color: "FF0000" }, "11/12"],
  ])("the directions %j and %j are one line", async (first, second, id) => {
    const network = await networkOf(ROW, { one: { ...out, ...first }, two: { ...back, ...second } });
    expect(tracksOf(network)).toEqual({ "a-b": id, "b-c": id, "c-d": id });
  });

  test("routes stay apart if they share nothing, run the same way or run both ways", async () => {
    expect(idsOf(await networkOf(ROW, { A: out, B: back }))).toEqual(["A", "B"]);
    expect(idsOf(await networkOf(ROW, { "A-N": out, "A-S": out }))).toEqual(["A-N", "A-S"]);
    const both = { trips: ["a b c d"], color: "FF0000" };
    expect(idsOf(await networkOf(ROW, { B: both, Bx: both }))).toEqual(["B", "Bx"]);
  });

  test("a line keeps its long name, mode and place in the legend, and the map its credit", async () => {
    const files = {
      "routes.txt":
        "route_id,route_short_name,route_long_name,route_type,route_sort_order\nA,A,Alp Line,0,0\nB,B,,3,",
      "attributions.txt": "organization_name,route_id\nOpen Data Office,\nTram Works,A\nBus Works,B",
    };
    const { instance } = await withFiles(ROW, { A: out, B: back }, files);
    for (const network of [instance, networkFromGeoJson(toLineGraph(instance))]) {
      expect(network.lines).toMatchObject([{ id: "A", longName: "Alp Line", mode: "tram", sortOrder: 0 }]);
      expect(network.credit).toBe("Data: Open Data Office, Tram Works");
    }
  });

  test("a repeated name gets what tells it apart", async () => {
    const route = { trips: ["a b"], name: "1" };
    const routes = { p: { ...route, type: 0, color: "D62728" }, q: route, r: route };
    const { lines } = await networkOf(ROW, routes, { group: "route" });
    expect(lines).toMatchObject([
      { id: "1 (tram)", label: "1", color: "#d62728" },
      { id: "1 (q)", label: "1" },
      { id: "1 (r)", label: "1" },
    ]);
  });

  test("variants and periods are one line, but not namesakes in another town or mode", async () => {
    const stops = { ...ROW, x: [40_000, 0], y: [41_000, 0] };
    const routes = {
      long: { name: "1", trips: ["a b c d"] },
      short: { name: "1", trips: ["b c"] },
      summer: { name: "1 (from 1 June)", trips: ["a b c"] },
      town: { name: "1", trips: ["x y"] },
      tram: { name: "1", trips: ["a b"], type: 0 },
    };
    const { instance, warnings, contents } = await read(stops, routes);
    expect(idsOf(instance)).toEqual(["1 (long)", "1 (town)", "1 (tram)"]);
    expect(contents.lines[0]).toMatchObject({ routes: ["long", "short", "summer"], trips: 6 });
    expect(warnings).toContain('3 routes are variants of 1 line: "1". --group route keeps them apart.');
    expect(idsOf(await networkOf(stops, routes, { group: "name" }))).toEqual(["1 (subway)", "1 (tram)"]);
    expect((await networkOf(stops, routes, { group: "route" })).lines).toHaveLength(5);
  });

  test("an operator's initials make no line of its routes, but a line's name does", async () => {
    const stops = { ...ROW, e: [2000, 2000] };
    const labelsWith = async (name, calls) => {
      const routes = {
        p: { name, longName: "Dale Line", trips: ["a b c d"] },
        q: { name, longName: "Elm Line", trips: [calls] },
      };
      return (await networkOf(stops, routes)).lines.map(({ label }) => label);
    };
    expect(await labelsWith("VRT", "a e")).toEqual(["Dale Line", "Elm Line"]);
    expect(await labelsWith("VRT", "a b c e")).toEqual(["VRT"]);
    expect(await labelsWith("7", "a e")).toEqual(["7"]);
  });

  test.each([
    ["VAL", "VALX", "b c d", ["VAL"]],
    ["VAL", "VALX", "b c e", ["VAL"]],
    ["VAL", "VALX", "d e", ["VAL", "VALX"]],
    ["N", "W", "b c d", ["N", "W"]],
  ])("%s and %s along %s, of one long name and colour, are %j", async (first, second, calls, ids) => {
    const alike = { longName: "Valley Line", color: "E66859" };
    const routes = { [first]: { ...alike, trips: ["a b c d"] }, [second]: { ...alike, trips: [calls] } };
    expect(idsOf(await networkOf({ ...ROW, e: [3000, 2000] }, routes))).toEqual(ids);
  });

  test("single trains make a line for each pair of termini, and those that turn short join it", async () => {
    const patterns = ["a b c d", "d c b a", "a c d", "d a", "a b c", "c b a", "a b e", "e b a", "a e", "e a"];
    const routes = Object.fromEntries(
      patterns.map((calls, index) => [
        `t${index}`,
        { name: 4700 + index, type: 2, trips: [calls], oneWay: true },
      ]),
    );
    expect(idsOf(await networkOf({ ...ROW, e: [1500, 2000] }, routes))).toEqual(["a – d", "a – e"]);
  });

  test("routes of one colour can be made one line", async () => {
    const routes = {
      A: { trips: ["a b"], color: "0000FF" },
      C: { trips: ["b c"], color: "0000FF" },
      G: { trips: ["c d"], color: "00AA00" },
    };
    expect(idsOf(await networkOf(ROW, routes, { group: "color" }))).toEqual(["A/C", "G"]);
  });

  test.each([
    ["all alike", "FF0000 FF0000 FF0101", {}, 3, 0],
    ["all white", "FFFFFF FFFFFF", {}, 2, 0],
    ["one white", "FFFFFF 0000FF", {}, 2, 1],
    ["by trunk", "0000FF 0000FF 0000FF FF0000 FF0000 FF0000 00AA00", {}, 3, 7],
    ["wanted as they are", "FF0000 FF0000", { colors: "feed" }, 1, 2],
    ["not wanted", "FF0001 0000FE", { colors: "palette" }, 2, 0],
  ])("colours that are %s", async (_, colors, options, distinct, kept) => {
    const given = colors.split(" ");
    const routes = Object.fromEntries(given.map((color, index) => [`L${index}`, { trips: ["a b"], color }]));
    const { instance, warnings } = await read(ROW, routes, options);
    expect(new Set(instance.lines.map(({ color }) => color)).size).toBe(distinct);
    expect(
      instance.lines.filter(({ color }, index) => color === `#${given[index].toLowerCase()}`),
    ).toHaveLength(kept);
    expect(warnings.join().includes("--colors feed")).toBe(kept < given.length && !options.colors);
  });

  test("lines on separate tracks still get a colour each while the palette lasts", async () => {
    const ids = Array.from({ length: 24 }, (_, index) => index);
    const stops = Object.fromEntries(
      ids.flatMap((id) => [
        [`p${id}`, [0, 1000 * id]],
        [`q${id}`, [1000, 1000 * id]],
      ]),
    );
    const routes = Object.fromEntries(
      ids.map((id) => [`L${id}`, { trips: [`p${id} q${id}`, "p0 q0"].slice(0, 1 + (id % 2)) }]),
    );
    expect(new Set((await networkOf(stops, routes)).lines.map(({ color }) => color)).size).toBe(24);
  });

  const MIXED = Object.fromEntries(
    Object.entries({ T: 900, S: 109, U: 1, B: 3, E: 702, F: 4 }).map(([id, type]) => [
      id,
      { type, trips: ["a b"] },
    ]),
  );

  test.each([
    [{}, "T S U"],
    [{ modes: ["all"] }, "T S U B E F"],
    [{ modes: ["Tram", "bus"] }, "T B E"],
    [{ modes: ["2", "702"] }, "S E"],
    [{ modes: ["700"] }, "E"],
    [{ routes: ["f", "U"] }, "U F"],
    [{ routes: ["F", "U"], modes: ["ferry"] }, "F"],
  ])("%j chooses %s", async (options, ids) => {
    expect(idsOf((await read(ROW, MIXED, options)).instance).join(" ")).toBe(ids);
  });

  test("says what it leaves out, and what there is to choose from", async () => {
    expect((await read(ROW, MIXED)).warnings).toEqual([
      'Left out: 2 bus routes ("B", "E"); 1 ferry route ("F"). --modes all takes every route.',
      expect.stringMatching(/^The trips have no shapes/),
    ]);
    await expect(read(ROW, MIXED, { modes: ["zeppelin"] })).rejects.toThrow(/"zeppelin" is no mode.*tram/);
    await expect(read(ROW, MIXED, { modes: ["funicular"] })).rejects.toThrow(
      /no route matches.*1 tram route/,
    );
    await expect(read(ROW, MIXED, { routes: ["U", "Z"] })).rejects.toThrow(/"Z". There are "T"/);
  });
});

describe("rare trips", () => {
  const stops = { ...ROW, depot: [2000, 2000, "Depot"] };
  const usual = Array.from({ length: 12 }, () => "a b c d");
  const one = { type: 0, trips: [...usual, "a b c depot"] };

  test("make no branch, unless it is the only way to a station", async () => {
    const shared = await read(stops, { 1: one, 2: { type: 0, trips: ["c depot"] } });
    expect(tracksOf(shared.instance)["c-depot"]).toBe("2");
    expect(shared.warnings).toContainEqual(expect.stringMatching(/line "1" at "Depot".*--min-share 0/));
    expect(
      (await tracks(stops, { 1: one, 2: { type: 0, trips: ["c depot"] } }, { minShare: 0 }))["c-depot"],
    ).toBe("1 2");
    const alone = await read(stops, { 1: one });
    expect(tracksOf(alone.instance)["c-depot"]).toBe("1");
    expect(alone.warnings).toContainEqual(expect.stringMatching(/"Depot".*--min-share/));
    expect(labelsOf(await networkOf(stops, { 1: one }, { minShare: 10 }))).toEqual(["a", "b", "c", "d"]);
  });

  test.each([
    ["tram", 0, "2"],
    ["metro", 1, "1 2"],
    ["railway", 2, "1 2"],
  ])(
    "one in 13 to a second terminal on a %s (type %d) gives that branch the lines %s",
    async (_, type, lines) => {
      const found = await tracks(stops, { 1: { ...one, type }, 2: { type, trips: ["c depot"] } });
      expect(found["c-depot"]).toBe(lines);
    },
  );

  test("are regular on a busy railway if a train goes there and back each day", async () => {
    const trips = [...Array(99).fill("a b c d"), "a b c depot"];
    const found = await tracks(stops, { 1: { type: 2, trips }, 2: { type: 2, trips: ["c depot"] } });
    expect(found["c-depot"]).toBe("1 2");
  });

  test.each([
    [1, "2"],
    [2, "1 2"],
  ])("on a busy metro, %d there and back each day give a branch the lines %s", async (count, lines) => {
    const trips = [...Array(99).fill("a b c d"), ...Array(count).fill("a b c depot")];
    expect((await tracks(stops, { 1: { trips }, 2: { trips: ["c depot"] } }))["c-depot"]).toBe(lines);
  });

  test.each([
    ["turn round", "depot c b a", "1 2"],
    ["end at one stop and start at another", "gate depot c b a", "2"],
  ])("of a tram, one in seven, are judged by whether they %s", async (_, back, lines) => {
    const trips = [...Array(6).fill(["a b c d", "d c b a"]).flat(), "a b c depot", back];
    const routes = { 1: { type: 0, trips, oneWay: true }, 2: { type: 0, trips: ["c depot gate"] } };
    expect((await tracks({ ...stops, gate: [2000, 2500] }, routes))["c-depot"]).toBe(lines);
  });

  test("keep a station that enough of them reach by several ways", async () => {
    const ends = { a: [0, 0], z: [1000, 0], hill: [500, 500], far: [500, 2000] };
    const trips = [...usual.map(() => "a z"), "a hill", "z hill"];
    const found = await tracks(ends, { 1: { type: 0, trips }, 2: { type: 0, trips: ["hill far"] } });
    expect(found["a-hill"] ?? found["hill-z"]).toBe("1");
  });

  const onDays = (
    usualDays,
    otherDays,
    [usualCalls, otherCalls] = ["a b c d", "a b c depot"],
    options = {},
  ) => {
    const routes = {
      1: { type: 0, oneWay: true, trips: [...usual.map(() => usualCalls), ...Array(4).fill(otherCalls)] },
    };
    const trips = routes[1].trips.map(
      (_, index) => `1,1-${index},${index < usual.length ? "usual" : "other"}`,
    );
    const files = {
      "trips.txt": ["route_id,trip_id,service_id", ...trips].join("\n"),
      "calendar.txt": `service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
usual,1,1,1,1,1,1,1,${usualDays}
other,${otherDays}`,
    };
    return withFiles(stops, routes, files, options);
  };
  const TEN_DAYS = "1,1,1,1,1,1,1,20260201,20260210";

  test.each([
    ["on ten days of a year", "20260101,20261231", TEN_DAYS, false],
    ["on ten days of a quarter", "20260101,20260331", TEN_DAYS, false],
    ["on ten days of all time", "20000101,99991231", TEN_DAYS, false],
    ["on ten days, spelt otherwise", "2026/1/1,2026-12-31", "1,1,1,1,1,1,1,2026.02.01,2026-02-10", false],
    ["on each Sunday", "20260101,20261231", "0,0,0,0,0,0,1,20260101,20261231", true],
    ["all summer", "20260101,20261231", "1,1,1,1,1,1,1,20260601,20260831", true],
    ["all through a short feed", "20260201,20260210", TEN_DAYS, true],
  ])("%s", async (_, usualDays, otherDays, stays) => {
    const { instance, warnings } = await onDays(usualDays, otherDays);
    expect(labelsOf(instance).includes("Depot")).toBe(stays);
    expect(warnings.some((warning) => /diversions.*line "1" at "Depot"/.test(warning))).toBe(!stays);
  });

  test("add no call for a few days, unless all trips are wanted", async () => {
    const labelsWith = async (options) =>
      labelsOf((await onDays("20260101,20261231", TEN_DAYS, ["a c d", "a b c d"], options)).instance);
    expect(await labelsWith({})).toEqual(["a", "c", "d"]);
    expect(await labelsWith({ minShare: 0 })).toEqual(["a", "b", "c", "d"]);
  });

  test("are kept, with a warning, if their dates cannot be read", async () => {
    const { instance, warnings } = await onDays("20260101,20261231", "1,1,1,1,1,1,1,1/2/2026,10/2/2026");
    expect(labelsOf(instance)).toContain("Depot");
    expect(warnings).toContainEqual(expect.stringMatching(/row 3: the date "1\/2\/2026"/));
  });

  test("stay where they hold a line together", async () => {
    const trips = [...usual.map(() => "a b"), ...usual.map(() => "c d"), "a b c d"];
    expect(await tracks(ROW, { 1: { trips } }, { minShare: 10 })).toEqual({
      "a-b": "1",
      "b-c": "1",
      "c-d": "1",
    });
  });

  test("are weighed by frequencies.txt", async () => {
    const routes = { 1: { trips: ["a b c d", "a b c depot"], oneWay: true } };
    const frequencies = "trip_id,start_time,end_time,headway_secs\n1-0,6:00:00,25:00:00,600\n";
    const { instance, contents } = await withFiles(
      stops,
      routes,
      { "frequencies.txt": frequencies },
      { minShare: 5 },
    );
    expect(labelsOf(instance)).not.toContain("Depot");
    expect(contents.lines[0].trips).toBe(19 * 6 + 1);
  });
});

describe("a day", () => {
  const routes = { W: { trips: ["a b"], oneWay: true }, S: { trips: ["b c"], oneWay: true } };
  const files = {
    "trips.txt": "route_id,trip_id,service_id\nW,W-0,week\nS,S-0,sunday\n",
    "calendar.txt": `service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20260101,20261231
sunday,0,0,0,0,0,0,1,20260101,20260630`,
    "calendar_dates.txt": "service_id,date,exception_type\nweek,20260501,2\nsunday,20260501,1\n",
  };
  test.each([
    [undefined, ["W", "S"]],
    ["2026-04-30", ["W"]],
    ["2026-05-03", ["S"]],
    ["2026-05-01", ["S"]],
  ])("%s has %j", async (date, ids) => {
    const { instance, contents } = await withFiles(ROW, routes, files, { date });
    expect(idsOf(instance)).toEqual(ids);
    expect(contents).toMatchObject({ firstDate: "2026-01-01", lastDate: "2026-12-31" });
  });

  test("without service, or that does not exist, is refused", async () => {
    await expect(withFiles(ROW, routes, files, { date: "2026-07-05" })).rejects.toThrow(
      /no trip runs on 2026-07-05.*2026-01-01 to 2026-12-31/,
    );
    await expect(withFiles(ROW, routes, files, { date: "2026-02-30" })).rejects.toThrow(/date: .*2026-02-30/);
  });
});

describe("tracks without shapes", () => {
  test("a train between cities that lists only its ends follows the main line as far as it leads", async () => {
    const stops = {
      a: [0, 0],
      b: [30_000, 14_000],
      c: [60_000, 14_000],
      d: [90_000, 14_000],
      e: [75_000, -8000],
    };
    const found = await tracks(stops, { 1: { type: 2, trips: ["a b c d", "a e"] } });
    expect(Object.keys(found).sort()).toEqual(["a-b", "b-c", "c-d", "c-e"]);
  });

  test("a bus keeps to the road of others until it must turn off", async () => {
    const stops = {
      a: [0, 0],
      b: [1500, 900],
      c: [3000, 1200],
      d: [4500, 900],
      far: [5200, -200],
      e: [6000, 1500],
    };
    const found = await tracks(stops, {
      L: { type: 3, trips: ["a b c d e"] },
      X: { type: 3, trips: ["a far"] },
    });
    expect(found).toEqual({ "a-b": "L X", "b-c": "L X", "c-d": "L X", "d-e": "L", "d-far": "X" });
  });

  test("an express runs on the local tracks", async () => {
    const routes = { L: { trips: ["a b c d"] }, X: { trips: ["a d", "a c"] } };
    expect(await tracks(ROW, routes)).toEqual({ "a-b": "L X", "b-c": "L X", "c-d": "L X" });
  });

  test("an express runs over two locals that meet end to end", async () => {
    const routes = { L: { trips: ["a b"] }, M: { trips: ["b c d"] }, X: { trips: ["a d"] } };
    expect(await tracks(ROW, routes)).toEqual({ "a-b": "L X", "b-c": "M X", "c-d": "M X" });
  });

  test("random skip-stop patterns on a winding railway give its tracks and no others", async () => {
    for (let seed = 1; seed <= 20; seed++) {
      const random = seededRandom(seed);
      const ids = Array.from({ length: 15 }, (_, index) => `s${index + 10}`);
      const stops = Object.fromEntries(ids.map((id, index) => [id, [2000 * index, 900 * random()]]));
      const skipping = () => ids.filter((_, index) => index % 14 === 0 || random() < 0.4).join(" ");
      const routes = {
        L: { type: 2, trips: [ids.join(" ")] },
        X: { type: 2, trips: [skipping(), skipping()], oneWay: true },
      };
      expect(Object.values(await tracks(stops, routes))).toEqual(ids.slice(1).map((id) => `L X>${id}`));
    }
  });

  test("a train follows its own line round a bend, but not where it would reverse", async () => {
    const routes = { R: { type: 2, trips: ["a b c d e", "a b d e"] } };
    const through = (c) => tracks({ a: [-3000, 0], b: [0, 0], c, d: [6000, 0], e: [9000, 0] }, routes);
    const found = { "a-b": "R", "b-c": "R", "c-d": "R", "d-e": "R" };
    expect(await through([3000, 4000])).toEqual(found);
    expect(await through([8000, 2000])).toEqual({ ...found, "b-d": "R" });
  });

  test("trains that take turns to skip stations share their tracks, though none calls at all", async () => {
    const stops = { a: [0, 0], b: [1000, 50], c: [2000, 0], d: [3000, -50], e: [4000, 0], f: [5000, 0] };
    const found = await tracks(stops, { S: { type: 2, trips: ["a c e f", "a b d f"] } });
    expect(found).toEqual({ "a-b": "S", "b-c": "S", "c-d": "S", "d-e": "S", "e-f": "S" });
  });

  test("a real shortcut stays a track, and so does a metro under a tram", async () => {
    const bend = { a: [0, 0], b: [0, 2000], c: [2000, 2000], d: [2000, 0] };
    expect(await tracks(bend, { L: { trips: ["a b c d"] }, X: { trips: ["a d"] } })).toMatchObject({
      "a-d": "X",
    });
    const routes = { T: { trips: ["a b c d"], type: 0 }, U: { trips: ["a d"] } };
    expect(await tracks(ROW, routes)).toMatchObject({ "a-d": "U", "b-c": "T" });
  });

  test("a one-way loop survives, however narrow", async () => {
    const stops = { a: [0, 0], b: [500, 0], c: [800, 140], d: [1100, 0] };
    const loop = { "a-b": "T", "b-c": "T>c", "c-d": "T>d", "b-d": "T>b" };
    expect(await tracks(stops, { T: { type: 0, trips: ["a b c d b a"], oneWay: true } })).toEqual(loop);
    expect(await tracks(stops, { T: { type: 0, trips: ["a b c d", "d b a"], oneWay: true } })).toEqual(loop);
  });

  test("the two sides of a street are one row of tracks", async () => {
    const stops = { a: [0, 0], b: [200, 8], c: [400, -8], d: [600, 8], e: [800, 0] };
    const found = await tracks(stops, { B: { type: 3, trips: ["a c e", "e d b a"], oneWay: true } });
    expect(found).toEqual({ "a-b": "B", "b-c": "B", "c-d": "B", "d-e": "B" });
  });

  test("a line does not run from one of its branches to the other, but runs round its ring", async () => {
    const stops = { a: [0, 0], b: [1000, 0], c: [2000, 900], d: [2000, -900] };
    const { nodes } = await networkOf(stops, { Y: { trips: ["a b c", "a b d"] }, O: { trips: ["b c d b"] } });
    expect(
      nodes.flatMap(({ id, excludedConnections = [] }) => excludedConnections.map((entry) => [id, entry])),
    ).toEqual([["b", { line: "Y", from: "c", to: "d" }]]);
  });
});

describe("tracks with shapes", () => {
  const ARC = { a: [0, 0], b: [0, 2000], c: [2000, 2000], d: [2000, 0] };
  const arc = [
    [0, 0],
    [-200, 1000],
    [0, 2000],
    [1000, 2200],
    [2000, 2000],
    [2200, 1000],
    [2000, 0],
  ];
  const local = { trips: ["a b c d"], shape: arc };

  test("an express follows its shape, however far round", async () => {
    const found = await tracks(ARC, { L: local, X: { trips: ["a d"], shape: arc } });
    expect(found).toEqual({ "a-b": "L X", "b-c": "L X", "c-d": "L X" });
  });

  test("a local without a shape shares the track of an express that has one", async () => {
    const stops = { a: [0, 0], b: [1000, 10], c: [2000, 0] };
    const express = {
      trips: ["a c"],
      shape: [
        [0, 0],
        [1000, 0],
        [2000, 0],
      ],
    };
    expect(await tracks(stops, { L: { trips: ["a b c"] }, X: express })).toEqual({
      "a-b": "L X",
      "b-c": "L X",
    });
  });

  test("a bypass stays a track, however little it saves", async () => {
    const bypass = {
      trips: ["a d"],
      shape: [
        [0, 0],
        [1000, -500],
        [2000, -500],
        [3000, 0],
      ],
    };
    expect(await tracks(ROW, { L: { trips: ["a b c d"] }, X: bypass })).toMatchObject({
      "a-d": "X",
      "b-c": "L",
    });
  });

  test("an express keeps to the local tracks until it turns off", async () => {
    const express = { trips: ["a e"], shape: [...arc.slice(0, 5), [5000, 2000]] };
    const found = await tracks({ ...ARC, e: [5000, 2000] }, { L: local, X: express }, { mergeDistance: 0 });
    expect(found).toEqual({ "a-b": "L X", "b-c": "L X", "c-d": "L", "c-e": "X" });
  });

  test("a ring's shape is cut at its stations, and each piece meets them", async () => {
    const ring = { trips: ["a b c d a"], oneWay: true, shape: [...arc, [1000, -200], [0, 0]] };
    const network = await networkOf(ARC, { O: ring });
    expect(tracksOf(network)).toEqual({ "a-b": "O>b", "b-c": "O>c", "c-d": "O>d", "a-d": "O>a" });
    const bends = [
      [-200, 1000],
      [1000, 2200],
      [2200, 1000],
      [1000, -200],
    ];
    network.tracks.forEach(({ from, to, course }, index) => {
      expect([course[0], course.at(-1)]).toEqual(
        [from, to].map((id) => network.nodes.find((node) => node.id === id).position),
      );
      expect(offsetFrom(bends[index], course.map(metresOf))).toBeLessThan(10);
    });
  });

  test.each([
    ["lies elsewhere", arc.map(([x, y]) => [x + 9000, y]), /"L"\) whose stops lie far away/],
    ["is shuffled", [3, 0, 5, 1, 6, 2, 4, 0, 6].map((index) => arc[index]), /"L"\) whose points jump/],
  ])("a shape that %s is named, and not used", async (_, shape, warning) => {
    const { instance, warnings } = await read(ARC, { L: { ...local, shape } });
    expect(instance.tracks.map(({ course }) => course.length)).toEqual([2, 2, 2]);
    expect(warnings).toContainEqual(expect.stringMatching(warning));
  });

  test("a station far from its shape is named", async () => {
    const { warnings } = await read({ ...ARC, b: [-900, 2900, "Birch"] }, { L: local });
    expect(warnings).toEqual([expect.stringMatching(/from a trip's shape.*: "Birch" on line "L"\./)]);
  });

  test("a railway's shape that only joins the stations follows one that bends", async () => {
    const chords = [ARC.a, ARC.b, ARC.c, [2000, 1000], ARC.d];
    const found = await tracks(ARC, { L: local, S: { trips: ["a b c d", "a b c d"], shape: chords } });
    expect(found).toEqual({ "a-b": "L S", "b-c": "L S", "c-d": "L S" });
  });

  test.each([
    [200, {}, 1],
    [900, {}, 5],
    [200, { minShare: 0 }, 5],
  ])("one-way streets %d m apart without a stop, with %j, are %d tracks", async (north, options, count) => {
    const [a, z] = [
      [0, 0],
      [2000, 0],
    ];
    const way = { name: "1", type: 3, oneWay: true };
    const routes = {
      out: { ...way, trips: ["a z"], shape: [a, [1000, 0], z] },
      back: { ...way, trips: ["z a"], shape: [z, [1500, 0], [1500, north], [500, north], [500, 0], a] },
    };
    expect((await networkOf({ a, z }, routes, options)).tracks).toHaveLength(count);
  });

  test.each([
    [200, ["a-m", "a-west", "east-z", "m-z"]],
    [900, ["a-m", "a-west", "a-z", "east-z", "m-z"]],
  ])("one-way streets %d m apart with a stop in one give the tracks %j", async (north, expected) => {
    const stops = { west: [-900, 0], a: [0, 0], m: [1000, north], z: [2000, 0], east: [2900, 0] };
    const way = { name: "1", type: 3, oneWay: true };
    const routes = {
      out: { ...way, trips: ["west a z east"], shape: [stops.west, stops.a, [1000, 0], stops.z, stops.east] },
      back: {
        ...way,
        trips: ["east z m a west"],
        shape: [stops.east, stops.z, [2000, north], [0, north], stops.a, stops.west],
      },
    };
    expect(Object.keys(await tracks(stops, routes)).sort()).toEqual(expected);
  });

  test.each([
    ["a spur in mid-route is no terminus", "a b spur b c d"],
    ["the far end of a round trip is one", "a b spur b c d c b a"],
  ])("%s, also in a saved line graph", async (_, trip) => {
    const built = await networkOf({ ...ROW, spur: [1000, 900] }, { A: { trips: [trip], oneWay: true } });
    const { instance } = await readInstance(Buffer.from(JSON.stringify(toLineGraph(built))));
    expect(instance.nodes.filter(({ reversing }) => reversing).map(({ id }) => id)).toEqual(["spur"]);
    const picture = readSvg(drawSvg(instance, unsolvedLayout(instance), { legend: false }));
    expect(picture.having("data-line-part").filter(({ tagName }) => tagName === "g")).toHaveLength(2);
  });

  test("a line that steps aside to a station runs through it", async () => {
    const stops = { a: [-1000, 0], hub: [0, 150], z: [1000, 0] };
    const shape = [stops.a, [0, 0], stops.hub, [0, 0], stops.z];
    expect(await tracks(stops, { A: { trips: ["a hub z"], shape } })).toEqual({ "a-hub": "A", "hub-z": "A" });
  });

  describe.each([
    [
      "a short straight stretch",
      [
        [0, 20],
        [700, 20],
      ],
    ],
    [
      "a long bend",
      [
        [0, 20],
        [3000, 20],
        [3000, 6000],
        [9000, 6000],
      ],
    ],
  ])("kept apart, two tracks that share %s", (_, shared) => {
    test.each([1, -1])("leave their station in the order in which they part (%d)", async (side) => {
      const [x, y] = shared.at(-1);
      const [p, q] = [
        [x + 900, y + 500 * side],
        [x + 900, y - 500 * side],
      ];
      const network = await networkOf(
        { west: [-1000, 0], hub: [0, 0], p, q },
        {
          P: { trips: ["west hub p"], shape: [[-1000, 20], ...shared, p] },
          Q: { trips: ["west hub q"], shape: [[-1000, 20], ...shared, q] },
        },
        { mergeDistance: 0 },
      );
      const { ports } = topologyOf(network).nodes.find(({ id }) => id === "hub");
      const farEnds = ports.map((port) => network.tracks[port >> 1][port & 1 ? "from" : "to"]);
      const leftmostExit = farEnds[(farEnds.indexOf("west") + 1) % 3];
      expect(leftmostExit).toBe(side > 0 ? "p" : "q");
    });
  });
});

describe("shared roads", () => {
  /** A route along these points, with a stop at each end alone. */
  function along(ways) {
    const entries = Object.entries(ways).map(([id, way]) => [id, Array.isArray(way) ? { shape: way } : way]);
    const stops = entries.flatMap(([id, { shape }]) => [
      [`${id}from`, shape[0]],
      [`${id}to`, shape.at(-1)],
    ]);
    const routes = entries.map(([id, route]) => [id, { type: 3, trips: [`${id}from ${id}to`], ...route }]);
    return [Object.fromEntries(stops), Object.fromEntries(routes)];
  }
  const road = (north, side) => [
    [-1000, 800 * side],
    [0, north],
    [1000, north + 100],
    [2000, north],
    [3000, 800 * side],
  ];

  test.each([
    [0, {}, ["A B"], 2],
    [40, {}, ["A B"], 2],
    [90, {}, ["A", "B"], 0],
    [90, { mergeDistance: 120 }, ["A B"], 2],
    [40, { mergeDistance: 20 }, ["A", "B"], 0],
    [0, { mergeDistance: 0 }, ["A", "B"], 0],
  ])("%d m apart, with %j, are %j", async (apart, options, bundles, junctions) => {
    const network = await networkOf(...along({ A: road(apart, 1), B: road(0, -1) }), options);
    expect(bundlesAt(network, [1000, 100 + apart / 2])).toEqual(bundles);
    expect(junctionsOf(network)).toHaveLength(junctions);
  });

  test.each([
    ["a bus and a tram share a street", 3, 0, 0, ["A B"]],
    ["a bus and a metro do not", 3, 1, 0, ["A", "B"]],
    ["nor do a train and a ferry", 2, 4, 0, ["A", "B"]],
    ["two metros share a tunnel", 1, 1, 5, ["A B"]],
    ["but not two tunnels side by side", 1, 1, 35, ["A", "B"]],
  ])("%s", async (_, first, second, apart, bundles) => {
    const ways = { A: { shape: road(apart, 1), type: first }, B: { shape: road(0, -1), type: second } };
    expect(bundlesAt(await networkOf(...along(ways), { modes: ["all"] }), [1000, 100])).toEqual(bundles);
  });

  test.each([90, 45, 30])("roads that cross at %d degrees stay apart", async (degrees) => {
    const [x, y] = [Math.cos, Math.sin].map((of) => 1000 * of((degrees * Math.PI) / 180));
    const network = await networkOf(
      ...along({
        A: [
          [-1000, 0],
          [5, 0],
          [1000, 0],
        ],
        B: [
          [-x, -y],
          [0, 0],
          [x, y],
        ],
      }),
    );
    expect(tracksOf(network)).toEqual({ "Afrom-Ato": "A", "Bfrom-Bto": "B" });
  });

  test.each([20, 45, 75])("a roundabout with a radius of %d m is one junction", async (radius) => {
    const at = (turns, metres) => [Math.cos, Math.sin].map((of) => metres * of(2 * Math.PI * turns));
    const through = (entry, exit) => {
      const ring = Array.from({ length: 4 * (exit - entry) + 1 }, (_, step) =>
        at(entry / 4 + step / 16, radius),
      );
      return {
        shape: [at(entry / 4, 900), ...ring, at(exit / 4, 900)],
        trips: [`s${entry % 4} s${exit % 4}`],
        type: 3,
        oneWay: true,
      };
    };
    const stops = Object.fromEntries([0, 1, 2, 3].map((arm) => [`s${arm}`, at(arm / 4, 900)]));
    const network = await networkOf(stops, {
      A: through(0, 2),
      B: through(2, 5),
      C: through(1, 4),
      D: through(3, 5),
    });
    expect(junctionsOf(network)).toHaveLength(1);
    expect(network.tracks).toHaveLength(4);
    expect(turnsOf(network)).toHaveLength(2 * 4);
  });

  test("a loop through a bus station leaves a station on the road", async () => {
    const stops = { a: [-1000, 0], hub: [0, 45], z: [1000, 0] };
    const loop = [
      [-1000, 0],
      [40, 0],
      [40, 45],
      [-40, 45],
      [-40, 0],
      [1000, 0],
    ];
    const network = await networkOf(stops, {
      A: { type: 3, trips: ["a hub z"], oneWay: true, shape: loop },
      X: {
        type: 3,
        trips: ["a z", "a z"],
        shape: [
          [-1000, 0],
          [0, 0],
          [1000, 0],
        ],
      },
    });
    expect(tracksOf(network)).toEqual({ "a-hub": "A>hub X", "hub-z": "A>z X" });
    expect(network.nodes.find(({ id }) => id === "hub").notServing).toEqual(["X"]);
  });

  test("a station beside a busy road stays on its line's way, and gets no spur", async () => {
    const stops = { a: [-1500, 0], pier: [0, 110], z: [1500, 0] };
    const bay = [
      [-1500, 0],
      [-350, 0],
      [-200, 110],
      [200, 110],
      [350, 0],
      [1500, 0],
    ];
    const network = await networkOf(stops, {
      A: { type: 4, trips: ["a pier z"], shape: bay },
      X: {
        type: 4,
        trips: ["a z", "a z", "a z"],
        shape: [
          [-1500, 0],
          [0, 0],
          [1500, 0],
        ],
      },
    });
    expect(tracksOf(network)).toEqual({ "a-pier": "A X", "pier-z": "A X" });
  });

  test("a line's branches that share a road do not run into each other", async () => {
    const [stops, routes] = along({ A: road(0, 1), B: road(0, -1) });
    const network = await networkOf(
      stops,
      { A: { ...routes.A, name: "1" }, B: { ...routes.B, name: "1" } },
      { group: "name" },
    );
    expect(network.tracks).toHaveLength(5);
    expect(turnsOf(network)).toHaveLength(2 * 4);
  });
});
