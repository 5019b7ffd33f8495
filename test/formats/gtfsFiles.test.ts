import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import iconv from "iconv-lite";
import { readInstance, readInstanceFile } from "../../src/formats/readInstance.js";
import { feedOf, tracksOf, zipOf } from "../support/feed.js";

const FEED = feedOf(
  { a: [0, 0, "Aß – Süd"], b: [1000, 0, "Bridge"], c: [2000, 0, "Castle"], d: [1000, 1000, "Dock"] },
  {
    L: {
      trips: ["a b c", "a b d"],
      shape: [
        [0, 0],
        [500, 200],
        [1000, 0],
        [2000, 0],
      ],
    },
    X: { trips: ["c b d"], oneWay: true },
  },
);
const read = async (files, options) => readInstance(await zipOf(files), options);
const { instance: clean, warnings: usual } = await read(FEED);
const unusual = (warnings) => warnings.filter((warning) => !usual.includes(warning));

const mapFiles = (change) =>
  Object.fromEntries(Object.entries(FEED).map(([name, text]) => [name, change(text)]));
const mapRows = (change) =>
  mapFiles((text) => {
    const [header, ...rows] = text.trimEnd().split("\n");
    return [header, ...change(rows)].join("\n");
  });
const inFolder = (folder) =>
  Object.fromEntries(Object.entries(FEED).map(([name, text]) => [folder + name, text]));
const edited = (name, from, to) => ({ ...FEED, [name]: FEED[name].replace(from, to) });
const onlyStopTimes = (files) => ({ ...FEED, "stop_times.txt": files["stop_times.txt"] });
const bySequence = (rows) => rows.toSorted((a, b) => b.split(",")[2] - a.split(",")[2]);

describe("a feed reads as the clean one does", () => {
  test.each([
    ["with byte-order marks and CRLF", mapFiles((text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`)],
    ["with CR alone", mapFiles((text) => text.replaceAll("\n", "\r"))],
    ["in UTF-16", mapFiles((text) => iconv.encode(text, "utf-16"))],
    ["with spaces around values", mapFiles((text) => text.replaceAll(",", " , "))],
    ["with every value in quotes", mapFiles((text) => text.replace(/[^,\n]+/g, ' "$&"'))],
    ["with quotes and CR alone", mapFiles((text) => text.replace(/[^,\n]+/g, '"$&"').replaceAll("\n", "\r"))],
    ["with semicolons", mapFiles((text) => text.replaceAll(",", ";"))],
    ["with a sep= line", mapFiles((text) => `sep=;\n${text.replaceAll(",", ";")}`)],
    ["with a title above each header", mapFiles((text) => `Export; May\n\n${text}`)],
    ["with short and empty rows", mapFiles((text) => text.replace(/,*\n/g, "\n\n"))],
    ["with a quote that never closes", edited("stops.txt", "Bridge", '"Bridge')],
    ["with two such quotes", edited("stops.txt", /Bridge|Dock/g, '"$&')],
    ["with rows in reverse", onlyStopTimes(mapRows((rows) => rows.toReversed()))],
    ["with the rows of trips mixed", onlyStopTimes(mapRows(bySequence))],
    [
      "in a folder, with what macOS adds",
      { ...inFolder("My feed/"), "__MACOSX/My feed/stops.txt": "\0", "._stops.txt": "\0" },
    ],
    ["beside an older copy", { ...FEED, "old/stops.txt": "" }],
  ])("%s", async (_, files) => {
    expect((await read(files)).instance).toEqual(clean);
  });

  test("in a zip inside a zip, or with bytes after the zip's end", async () => {
    expect((await read({ "x/feed.zip": await zipOf(FEED), "README.txt": "" })).instance).toEqual(clean);
    expect((await readInstance(Buffer.concat([await zipOf(FEED), Buffer.alloc(99)]))).instance).toEqual(
      clean,
    );
  });

  test("from a file or a folder", async () => {
    const folder = await mkdtemp(join(tmpdir(), "uncross-feed-"));
    try {
      await mkdir(join(folder, "feed"));
      for (const [name, text] of Object.entries(FEED)) await writeFile(join(folder, "feed", name), text);
      await writeFile(join(folder, "download"), await zipOf(FEED));
      for (const path of ["", "feed", "download"]) {
        expect((await readInstanceFile(join(folder, path))).instance).toEqual(clean);
      }
      await expect(readInstanceFile(join(folder, "none"))).rejects.toThrow(/none": no such file/);
    } finally {
      await rm(folder, { recursive: true });
    }
  });
});

test.each([
  ['The "Old" Bridge', 'The "Old" Bridge'],
  ['"The "Old" Bridge, east"', 'The "Old" Bridge, east'],
  ['"The ""Old"" Bridge"', 'The "Old" Bridge'],
  ['"Old" Bridge', '"Old" Bridge'],
  ['"Pier 5""', 'Pier 5"'],
  [' "Old, east" ', "Old, east"],
  ['"Old\nBridge"', "Old\nBridge"],
  ["__proto__", "__proto__"],
])("the name %j reads as %j", async (cell, label) => {
  const { instance } = await read(edited("stops.txt", "Bridge", cell));
  expect(instance.nodes.map(({ station }) => station.label)).toEqual(["Aß – Süd", label, "Castle", "Dock"]);
});

describe("a fault is named with file and row", () => {
  const { "trips.txt": _, ...withoutTrips } = FEED;
  test.each([
    [withoutTrips, "trips.txt: this required file is missing"],
    [{ ...FEED, "stops.txt": "" }, "stops.txt: is empty"],
    [edited("stops.txt", "stop_lat", "lat"), "stops.txt, row 1: the required column stop_lat is missing"],
    [edited("stop_times.txt", "L-0,b,5", "L-0,b,"), 'stop_times.txt, row 3: stop_sequence "" is no number'],
    [edited("stops.txt", "Bridge,50", "Bridge,500"), "stops.txt, row 3: "],
    [edited("stops.txt", /\n(c,.*)\n(d,.*)/, "\n$1d\n$2c"), "go round in a circle"],
    [{ ...inFolder("bus/"), ...inFolder("rail/"), "rail/stops.txt": "" }, "rail/stops.txt: is empty"],
    [{ "photo.jpg": "" }, 'It holds "photo.jpg"'],
  ])("%#: $1", async (files, message) => {
    await expect(read(files)).rejects.toMatchObject({
      code: "INVALID_INPUT",
      message: expect.stringContaining(message),
    });
  });

  test("in a zip that is cut short or changed", async () => {
    const zip = await zipOf(FEED, { compress: false });
    await expect(readInstance(zip.subarray(0, -40))).rejects.toThrow("The zip is damaged or incomplete");
    zip.write("Fridge", zip.indexOf("Bridge"));
    await expect(readInstance(zip)).rejects.toThrow(/stops.txt: .*wrong checksum/);
  });
});

describe("what has no place on a map is left out with a warning", () => {
  test.each([",,", ",0,0"])("a stop at %j", async (coordinates) => {
    const { instance, warnings } = await read(edited("stops.txt", /Dock,[^,]*,[^,]*/, `Dock${coordinates}`));
    expect(tracksOf(instance)).toEqual({ "a-b": "L", "b-c": "L X>b" });
    expect(unusual(warnings)).toEqual(['stops.txt, row 5: stop "d" has no coordinates, and is left out.']);
  });

  test("a call at an unknown stop, but not one of a mode that is left out anyway", async () => {
    const { instance, warnings } = await read(edited("stop_times.txt", "L-0,c", "L-0,nowhere"));
    expect(tracksOf(instance)["b-c"]).toBe("L X>b");
    expect(unusual(warnings)).toEqual([
      'stop_times.txt, row 4: stop_id "nowhere" is not in stops.txt, so this call of trip "L-0" is left out.',
      'Taken to run both ways, as many of their trips lack stops: "L".',
    ]);
    const broken = {
      ...edited("stop_times.txt", "X-0,c,0", "X-0,c,first"),
      "routes.txt": FEED["routes.txt"].replace("X,X,,1", "X,X,,3,plaid"),
    };
    expect(unusual((await read(broken)).warnings)).toEqual([expect.stringMatching(/^Left out: 1 bus route/)]);
  });

  test("shapes that no trip names, and a file of no use", async () => {
    const files = { ...edited("shapes.txt", /^L,/gm, "M,"), "frequencies.txt": "trip_id\nL-0\n" };
    expect(unusual((await read(files)).warnings)).toEqual([
      expect.stringMatching(/^frequencies.txt, row 1: .*start_time.*left out/),
      'Not used: 1 shape that no shape_id in trips.txt names ("M").',
      expect.stringMatching(/^The trips have no shapes/),
    ]);
  });

  test("calls in on-demand zones, and unknown trips", async () => {
    const files = edited(
      "stop_times.txt",
      "stop_sequence\n",
      "stop_sequence,location_id\nL-0,,2,zone\nL-0,,3,zone\nghost,a,1\n",
    );
    const { instance, warnings } = await read(files);
    expect(instance).toEqual(clean);
    expect(unusual(warnings)).toEqual([
      expect.stringMatching(/^stop_times.txt, row 2: .*on-demand.* Likewise 1 more row.$/),
      expect.stringMatching(/^stop_times.txt, row 4: trip "ghost"/),
    ]);
  });
});

test("several feeds make one network, each with its own ids and default modes", async () => {
  const buses = feedOf(
    { a: [2000, 0, "Castle"], b: [3000, 0, "East"] },
    { L: { name: "8", type: 3, trips: ["a b"] } },
  );
  const { instance, contents } = await read({ "rail.zip": await zipOf(FEED), "bus.zip": await zipOf(buses) });
  expect(instance.lines.map(({ id }) => id).sort()).toEqual(["8", "L", "X"]);
  expect(instance.nodes.map(({ station }) => station.label).sort()).toEqual([
    "Aß – Süd",
    "Bridge",
    "Castle",
    "Dock",
    "East",
  ]);
  expect(contents.lines.flatMap(({ routes }) => routes).sort()).toEqual(["bus:L", "rail:L", "rail:X"]);
});

describe("a large feed", () => {
  const copies = Array.from({ length: 8000 }, (_, index) => `süd-${index}`);
  const large = {
    ...FEED,
    "trips.txt": FEED["trips.txt"] + copies.map((id) => `L,${id}\n`).join(""),
    "stop_times.txt":
      FEED["stop_times.txt"] + copies.map((id) => `${id},a,1,"two\r\nlines"\r\n${id},b,2\r\n`).join(""),
  };

  test("is read across the borders of its blocks, with rising progress", async () => {
    const fractions = [];
    const result = await read(large, { onProgress: (fraction) => fractions.push(fraction) });
    expect(result).toMatchObject({ format: "gtfs", contents: { lines: [{ trips: 8004 }, { trips: 1 }] } });
    expect(tracksOf(result.instance)).toEqual({ "a-b": "L", "b-c": "X>b", "b-d": "X>d" });
    expect(fractions.length).toBeGreaterThan(5);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    const broken = { ...large, "stop_times.txt": `${large["stop_times.txt"]}L-0,a,ninth` };
    await expect(read(broken)).rejects.toThrow("stop_times.txt, row 16017:");
  });

  test("can be given up", async () => {
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0.5 && controller.abort();
    await expect(read(large, { signal: controller.signal, onProgress })).rejects.toMatchObject({
      name: "AbortError",
    });
  });
});

describe("limits", () => {
  const refused = { code: "LIMIT_EXCEEDED" };

  test("a zip that expands too far is refused unread, also inside another", async () => {
    const fractions = [];
    const options = { maxExpandedBytes: 100_000, onProgress: (fraction) => fractions.push(fraction) };
    const padded = { ...FEED, "stops.txt": FEED["stops.txt"] + "\n".repeat(100_000) };
    await expect(read(padded, options)).rejects.toMatchObject(refused);
    await expect(read({ "inner.zip": await zipOf(padded) }, options)).rejects.toMatchObject(refused);
    expect(fractions).toEqual([]);
    await expect(read({ ...FEED, "stops.txt": Buffer.alloc(40 * 2 ** 20, "\n") })).rejects.toThrow(
      /This zip expands to/,
    );
  });

  test("so are an endless row and endless nesting", async () => {
    await expect(read({ ...FEED, "stops.txt": "x".repeat(2 ** 21) })).rejects.toMatchObject(refused);
    let zip = await zipOf(FEED);
    for (let level = 0; level < 4; level++) zip = await zipOf({ "inner.zip": zip });
    await expect(readInstance(zip)).rejects.toMatchObject(refused);
  });

  test("a zip that understates its size is not expanded", async () => {
    const zip = await zipOf({ ...FEED, "routes.txt": FEED["routes.txt"] + "\n".repeat(100_000) });
    zip.writeUInt32LE(50, zip.indexOf("PK\x01\x02") + 24);
    await expect(readInstance(zip)).rejects.toThrow(/routes.txt: .*too many bytes/);
  });
});
