// The networks that real and made-up feeds give.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import { Grid } from "../../src/geometry/grid.js";
import { distance } from "../../src/geometry/point.js";
import { planeAround } from "../../src/core/model/projection.js";
import { sampleEvery } from "../../src/geometry/reshape.js";
import { colorDistance } from "../../src/colors/colorMath.js";
import { groupBy, mapOfSets } from "../../src/core/model/collections.js";
import { sum } from "../../src/core/model/numbers.js";
import { solve } from "../../src/host/solve.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { readSvg } from "../drawing/readSvg.js";
import { pathOf, read, rowsOf } from "./reading.js";

const { doubled } = await import(pathOf("../measure/doubled.mjs"));
const { oddities } = await import(pathOf("../measure/oddities.mjs"));

const real = async (name, options) => (await read(`feeds/${name}.zip`, options)).instance;
const small = (name, options) => read(`small-feeds/${name}`, options);

const labelsOf = ({ nodes }) => nodes.flatMap(({ station }) => station?.label ?? []).sort();
const stationOf = ({ nodes }, label) => nodes.find(({ station }) => station?.label === label);
const colorsOf = ({ lines }) => [...new Set(lines.map(({ color }) => color))];
const callsAt = (network, line, label) => isServed(network, line, stationOf(network, label));
const isServed = (network, line, { id, notServing = [] }) => {
  const isThere = network.tracks.some(
    ({ from, to, lines }) => [from, to].includes(id) && lines.some((entry) => entry.id === line),
  );
  return isThere && !notServing.includes(line);
};
const pictureOf = (network) => readSvg(drawSvg(network, unsolvedLayout(network)));
const textsOf = (network) =>
  pictureOf(network)
    .elements.filter(({ tagName }) => tagName === "text")
    .map(({ textContent }) => textContent);

const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];

/** How often each trip goes in all the feed's calendar. */
async function departuresOf(feed) {
  const timeOf = (date) => Date.parse(date.replace(/(....)(..)/, "$1-$2-"));
  const days = mapOfSets();
  for (const row of await rowsOf(feed, "calendar.txt")) {
    for (let time = timeOf(row.start_date), end = timeOf(row.end_date); time <= end; time += 86_400_000)
      if (row[WEEKDAYS[new Date(time).getUTCDay()]] === "1") days.of(row.service_id).add(time);
  }
  for (const row of await rowsOf(feed, "calendar_dates.txt"))
    days.of(row.service_id)[row.exception_type === "1" ? "add" : "delete"](timeOf(row.date));
  const secondsOf = (time) => time.split(":").reduce((seconds, part) => 60 * seconds + Number(part), 0);
  const periods = groupBy(await rowsOf(feed, "frequencies.txt"), (row) => row.trip_id);
  const repeatsOf = (row) => (secondsOf(row.end_time) - secondsOf(row.start_time)) / row.headway_secs;
  return (trip) => days.of(trip.service_id).size * sum(periods.get(trip.trip_id)?.map(repeatsOf) ?? [1]);
}

/** For each line, the stops at which a tenth of its departures call, or on a railway a twentieth. */
async function regularStopsOf(feed, lines) {
  const stops = new Map((await rowsOf(feed, "stops.txt")).map((row) => [row.stop_id, row]));
  const calls = (await rowsOf(feed, "stop_times.txt")).filter(
    (row) => row.pickup_type !== "1" || row.drop_off_type !== "1",
  );
  const callsOf = groupBy(calls, (row) => row.trip_id);
  const [trips, departures] = [await rowsOf(feed, "trips.txt"), await departuresOf(feed)];
  return lines.flatMap(({ id, mode, routes }) => {
    const own = trips.filter((trip) => routes.includes(trip.route_id));
    const served = new Map();
    for (const trip of own) {
      const platforms = (callsOf.get(trip.trip_id) ?? []).flatMap((row) => stops.get(row.stop_id) ?? []);
      for (const stop of new Set(platforms.map((row) => stops.get(row.parent_station) ?? row)))
        served.set(stop, (served.get(stop) ?? 0) + departures(trip));
    }
    const least = sum(own.map(departures)) / (["rail", "subway"].includes(mode) ? 20 : 10);
    return [...served].filter(([, count]) => count >= least).map(([stop]) => ({ line: id, stop }));
  });
}

/** For each line, the share of its trips' shapes that lies within 75 m of a track with the line. */
async function coverageOf(feed, { instance, contents }) {
  const { toPoint } = planeAround(instance.nodes.map(({ position }) => position));
  const shapes = groupBy(await rowsOf(feed, "shapes.txt"), (row) => row.shape_id);
  const trips = await rowsOf(feed, "trips.txt");
  return contents.lines
    .filter(({ chosen }) => chosen)
    .map(({ id, routes }) => {
      const grid = new Grid(75);
      for (const { course, lines } of instance.tracks) {
        if (lines.some((line) => line.id === id))
          for (const point of sampleEvery(course.map(toPoint), 8)) grid.add(point, point);
      }
      const used = new Set(
        trips.filter((trip) => routes.includes(trip.route_id)).map((trip) => trip.shape_id),
      );
      const samples = [...used].flatMap((shape) => {
        const rows = shapes.get(shape).toSorted((a, b) => a.shape_pt_sequence - b.shape_pt_sequence);
        return sampleEvery(
          rows.map((row) => toPoint([Number(row.shape_pt_lon), Number(row.shape_pt_lat)])),
          25,
        );
      });
      const near = samples.filter((sample) =>
        grid.around(sample).some((point) => distance(point, sample) <= 75),
      );
      return { id, share: near.length / samples.length };
    });
}

describe("tracks", () => {
  test.each([
    ...["bart", "washington", "caltrain", "porto", "mexico-city"].map((name) => [`gtfs/${name}.zip`, {}]),
    ...["cairns", "chii-bus", "riga", "venice", "buenos-aires", "dabrowka"].map((name) => [
      `feeds/${name}.zip`,
      {},
    ]),
    ["raw-graphs/zurich-tram.json", { mergeDistance: 50 }],
  ])("at most 1%% of %s is doubled", async (name, options) => {
    expect(doubled(toLineGraph((await read(name, options)).instance)).doubledPercent).toBeLessThanOrEqual(1);
  });

  test.each([
    ["feeds/cairns.zip", undefined, 201],
    ["feeds/chii-bus.zip", undefined, 55],
    ["feeds/riga.zip", ["trolleybus"], 104],
    ["feeds/venice.zip", undefined, undefined],
  ])("%s with all its trips keeps to its shapes", async (feed, modes, peerKm) => {
    const reading = await read(feed, { modes, minShare: 0 });
    expect((await coverageOf(feed, reading)).filter(({ share }) => !(share >= 0.99))).toEqual([]);
    const { trackKm } = doubled(toLineGraph(reading.instance));
    if (peerKm) expect(Math.abs(trackKm / peerKm - 1)).toBeLessThanOrEqual(0.1);
  });

  test("a raw line graph is kept as it is with a warning, and merges to LOOM's length with all its stations", async () => {
    const [raw, merged] = await Promise.all(
      [{}, { mergeDistance: 50 }].map((options) => read("raw-graphs/zurich-tram.json", options)),
    );
    expect(raw.instance.tracks).toHaveLength(560);
    expect(raw.warnings).toContainEqual(expect.stringMatching(/doubled.*--merge-distance/));
    expect(Math.abs(doubled(toLineGraph(merged.instance)).trackKm / 82 - 1)).toBeLessThanOrEqual(0.1);
    expect(new Set(labelsOf(merged.instance))).toEqual(new Set(labelsOf(raw.instance)));
    expect((await read("networks/freiburg.json")).warnings).toEqual([]);
  });
});

describe("feeds as they are", () => {
  const plain = async (name) => (await read(`gtfs/${name}.zip`, { mergeDistance: 0, minShare: 0 })).instance;

  test.each([
    ["bart", { stations: 50, tracks: 51, lines: 6 }],
    ["washington", { stations: 98, tracks: 100, lines: 6 }],
    ["caltrain", { stations: 31, tracks: 30, lines: 3 }],
    ["porto", { stations: 85, tracks: 84, lines: 7 }],
    ["spec-sample", { stations: 9, tracks: 8, lines: 5 }],
    ["mexico-city", { lines: 14 }],
    ["kuopio", { lines: 46 }],
  ])("%s, with nothing merged or left out, converts to %j", async (name, counts) => {
    const { nodes, tracks, lines } = await plain(name);
    expect({ stations: nodes.length, tracks: tracks.length, lines: lines.length }).toMatchObject(counts);
  });

  test("Washington's Yellow line has the bridge to itself", async () => {
    const { nodes, tracks } = await plain("washington");
    const labelOf = (id) => nodes.find((node) => node.id === id).station.label;
    const bridge = tracks.find(({ from, to }) =>
      /^L'Enfant Plaza,Pentagon$/.test([from, to].map(labelOf).sort().join()),
    );
    expect(bridge.lines).toEqual([{ id: "Y" }]);
  });
});

describe("real feeds", () => {
  test.each(
    ["feeds", "gtfs"].flatMap((folder) => readdirSync(pathOf(folder)).map((name) => `${folder}/${name}`)),
  )("no line of %s loses a station that it serves regularly", async (feed) => {
    const { instance, contents } = await read(feed);
    const { toPoint } = planeAround(instance.nodes.map(({ position }) => position));
    const stations = instance.nodes.filter(({ station }) => station);
    const regular = await regularStopsOf(
      feed,
      contents.lines.filter(({ chosen }) => chosen),
    );
    const lost = regular.filter(({ line, stop }) => {
      const point = toPoint([Number(stop.stop_lon), Number(stop.stop_lat)]);
      // A stop that was merged into another has lost its id.
      const own = stations.filter(({ id }) => id === stop.stop_id);
      const near =
        own.length > 0 ? own : stations.filter(({ position }) => distance(toPoint(position), point) < 300);
      return !near.some((node) => isServed(instance, line, node));
    });
    expect(regular.length).toBeGreaterThanOrEqual(stations.length / 2);
    expect(lost.map(({ line, stop }) => [line, stop.stop_name])).toEqual([]);
  });

  test.each([
    ["los-angeles", 0],
    ["metro-north", 0],
    ["sao-paulo", 0],
    // By day the E takes the express tunnel under Northern Boulevard, and by night it calls at Steinway St and 46 St.
    ["new-york", 1],
  ])("%s has %d bubbles", async (name, bubbles) => {
    expect(oddities(toLineGraph(await real(name)))).toMatchObject({ bubbles });
  });

  test("São Paulo's line 1 runs through Luz", async () => {
    const { tracks } = await real("sao-paulo");
    const ofLine = tracks.filter(({ lines }) => lines.some(({ id }) => id === "METRÔ L1"));
    const tracksAt = groupBy(
      ofLine.flatMap(({ from, to }) => [from, to]),
      (node) => node,
    );
    expect([...tracksAt.values()].map(({ length }) => length).filter((count) => count !== 2)).toEqual([1, 1]);
  });

  test.each([
    ["cairns", 22],
    ["chii-bus", 8],
    ["riga", 8],
    ["septa", 13],
    ["dabrowka", 5],
  ])("%s has %d lines that can be told apart", async (name, count) => {
    const network = await real(name);
    const colors = colorsOf(network);
    expect([network.lines.length, colors.length]).toEqual([count, count]);
    expect(
      Math.min(...colors.flatMap((a, index) => colors.slice(0, index).map((b) => colorDistance(a, b)))),
    ).toBeGreaterThan(3);
  });

  test("Riga's tram 2 loses the branch that few of its trips take, and no station goes with it", async () => {
    const [usual, all] = [await real("riga"), await real("riga", { minShare: 0 })];
    const stopsOf = (network) => labelsOf(network).filter((label) => callsAt(network, "2", label));
    expect(stopsOf(usual).length).toBeLessThan(stopsOf(all).length);
    const ends = usual.nodes.filter(
      ({ id }) =>
        usual.tracks.filter(
          ({ from, to, lines }) => [from, to].includes(id) && lines.some((line) => line.id === "2"),
        ).length === 1,
    );
    expect(ends.length).toBeLessThanOrEqual(2);
    expect(labelsOf(usual)).toEqual(labelsOf(all));
  });

  test("New York's 2 keeps its daily trains to New Lots, and Riga's trams lose their way to the depot", async () => {
    expect(callsAt(await real("new-york"), "2", "New Lots Av")).toBe(true);
    const riga = await real("riga");
    expect(["5", "10", "7"].map((line) => callsAt(riga, line, "Katoļu iela"))).toEqual([false, false, true]);
  });

  test("Venice has 22 lines, none white, and Israel's railway a few", async () => {
    expect((await real("venice")).lines).toHaveLength(22);
    expect(colorsOf(await real("venice"))).not.toContain("#ffffff");
    expect((await real("israel-rail")).lines.length).toBeLessThanOrEqual(20);
  });

  test("Buenos Aires has an interchange for each of its transfers", async () => {
    const { nodes } = await real("buenos-aires");
    const parents = new Map(
      (await rowsOf("feeds/buenos-aires.zip", "stops.txt")).map((row) => [
        row.stop_id,
        row.parent_station || row.stop_id,
      ]),
    );
    const interchangeOf = (stop) => nodes.find(({ id }) => id === parents.get(stop)).station.interchange;
    const transfers = await rowsOf("feeds/buenos-aires.zip", "transfers.txt");
    expect(
      transfers.filter(
        (row) =>
          !interchangeOf(row.from_stop_id) ||
          interchangeOf(row.from_stop_id) !== interchangeOf(row.to_stop_id),
      ),
    ).toEqual([]);
  });

  test("PATH has five lines, and YEL does not call at Hoboken", async () => {
    const network = await real("path");
    expect(network.lines).toHaveLength(5);
    expect(["YEL", "ATW"].map((line) => callsAt(network, line, "Hoboken"))).toEqual([false, true]);
  });

  test("Dąbrówka has a station for each pair of kerbs", async () => {
    const labels = labelsOf(await real("dabrowka"));
    expect(labels.filter((label) => / 0\d$/.test(label))).toEqual([]);
    expect(labels.length).toBeLessThanOrEqual(64);
  });

  test("Metrolink's unused shapes are named, and Chii Bus has one-way loops", async () => {
    expect((await read("feeds/metrolink.zip")).warnings).toContainEqual(
      expect.stringMatching(/Not used: 16 shapes/),
    );
    expect(pictureOf(await real("chii-bus")).having("data-arrow").length).toBeGreaterThan(8);
  });
});

describe("small feeds", () => {
  test("shared-road", async () => {
    const { instance } = await small("shared-road");
    const shared = instance.tracks.filter(({ lines }) => lines.length > 1);
    expect(shared.map(({ lines }) => lines.length)).toEqual([3]);
    expect(instance.nodes.filter(({ station }) => !station).map(({ id }) => id)).toEqual([
      shared[0].from,
      shared[0].to,
    ]);
    expect(await solve(instance)).toMatchObject({ status: "OPTIMAL", crossings: 3 });
  });

  test.each([
    ["route-per-variant", 2],
    ["route-per-train", 1],
    ["long-names", 2],
    ["two-feeds.zip", 3],
  ])("%s has %d lines", async (name, count) => {
    expect((await small(name)).instance.lines).toHaveLength(count);
  });

  test.each([
    ["depot-run", /"Depot".*--min-share/],
    ["one-colour-for-all", /--colors feed/],
    ["one-unknown-stop", /"zz"/],
    ["stop-far-away", /"Birch"/],
    ["shapes-not-linked", /Not used: 2 shapes/],
  ])("%s warns", async (name, warning) => {
    expect((await small(name)).warnings).toContainEqual(expect.stringMatching(warning));
  });

  test.each([
    ["depot-run", {}, "Alder Birch Cedar Damson Depot Elm"],
    ["depot-run", { minShare: 5 }, "Alder Birch Cedar Damson Elm"],
    ["pole-numbers", {}, "Alder Birch Cedar"],
    ["shift-jis", { encoding: "shift_jis" }, "中央駅 北浜 大学 市役所前 港"],
    ["two-feeds.zip", {}, "Alder Birch Cedar Damson Elm"],
  ])("%s with %j has the stations %s", async (name, options, labels) => {
    expect(labelsOf((await small(name, options)).instance).join(" ")).toBe(labels);
  });

  test("lines that pass do not call", async () => {
    const { instance } = await small("express");
    expect(["Alder", "Birch", "Cedar"].map((label) => stationOf(instance, label).notServing)).toEqual([
      undefined,
      ["X"],
      ["X"],
    ]);
    expect(callsAt((await small("shortcut-through-terminus")).instance, "D", "Pier Terminal")).toBe(false);
  });

  test("the two Centrals are one interchange, with one name", async () => {
    const { instance } = await small("interchange-in-transfers");
    expect(instance.nodes.flatMap(({ station }) => station?.interchange ?? [])).toEqual([
      "Central",
      "Central",
    ]);
    expect(textsOf(instance).filter((text) => text === "Central")).toHaveLength(1);
  });

  test("colours and arrows", async () => {
    expect(colorsOf((await small("one-colour-for-all")).instance)).toHaveLength(3);
    expect(colorsOf((await small("one-colour-for-all", { colors: "feed" })).instance)).toEqual(["#ff0000"]);
    expect(pictureOf((await small("one-way-loop")).instance).having("data-arrow").length).toBeGreaterThan(0);
  });
});
