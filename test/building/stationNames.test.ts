import { describe, expect, test } from "@jest/globals";
import { applyEdits } from "../../src/building/edits/applyEdits.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { readInstance } from "../../src/formats/readInstance.js";
import { writeInstance } from "../../src/formats/writeInstance.js";
import { writeResult } from "../../src/outputs/writeResult.js";
import { tidyNames } from "../../src/words/tidyNames.js";
import { readSvg } from "../drawing/readSvg.js";
import { feedOf, zipOf } from "../support/feed.js";

const readFeed = async (stops, routes, files) =>
  readInstance(await zipOf({ ...feedOf(stops, routes), ...files }));
const readText = async (text) => (await readInstance(Buffer.from(text))).instance;
const stationsOf = ({ nodes }) => nodes.flatMap(({ station }) => station ?? []);
const labelsOf = (network) =>
  stationsOf(network)
    .map(({ label }) => label)
    .sort();
const tiedIn = (network) =>
  stationsOf(network)
    .flatMap(({ id, interchange }) => (interchange ? id : []))
    .sort();

/** The stops p and q lie side by side, each on a line of its own. */
const sideBySide = async (first, second, metres, { files = {}, type = 1 } = {}) => {
  const stops = { p: [0, 0, first], q: [0, metres, second], east: [3000, 0], west: [-3000, 0] };
  return (await readFeed(stops, { A: { trips: ["p east"], type }, B: { trips: ["q west"], type } }, files))
    .instance;
};

describe("merging", () => {
  test.each([
    ["12th & I Station (NB)", "12th & I Station (SB)", ["12th & I Station"]],
    ["Watt/I-80 West (EB)", "Watt/I-80 West (WB)", ["Watt/I-80 West"]],
    ["Union Station NB", "Union Station SB", ["Union Station"]],
    ["Mill (Museum) Bay 1", "Mill (Museum) Bay 2", ["Mill (Museum)"]],
    ["Perú", "Peru", ["Perú"]],
    ["8th & H Station", "8th & K Station", ["8th & H Station", "8th & K Station"]],
    ["Tân Phú", "Tân Phù", ["Tân Phù", "Tân Phú"]],
    ["かわぐち", "かわくち", ["かわくち", "かわぐち"]],
    ["ท่าไม้", "ท่าไม่", ["ท่าไม่", "ท่าไม้"]],
  ])("%s and %s give %j", async (first, second, labels) => {
    expect(labelsOf(await sideBySide(first, second, 70))).toEqual([...labels, "east", "west"].sort());
  });

  test("a number stays where it tells two stations apart", async () => {
    const stops = {
      a: [0, 0, "High St 1"],
      b: [0, 20, "High St 2"],
      c: [900, 0, "High St 71"],
      d: [900, 20, "High St 72"],
    };
    const { instance } = await readFeed(stops, { A: { trips: ["a c", "d b"], oneWay: true } });
    expect(labelsOf(instance)).toEqual(["High St 1", "High St 71"]);
  });

  test.each([
    ["line,station\nA,Tân Phú\nA,Chợ Lớn\nB,Tân Phù\nB,Cho Lon\nB,Kim Mã"],
    ["line,from,to\nA,Tân Phú,Chợ Lớn\nA,Chợ Lớn,Tân Phù\nB,Cho Lon,Kim Mã\nB,Kim Mã,Tân Phù"],
  ])("a table keeps tones apart, and forgives missing ones: %j", async (text) => {
    const read = await readText(text);
    expect(read.stations?.toSorted() ?? labelsOf(read)).toEqual(["Chợ Lớn", "Kim Mã", "Tân Phù", "Tân Phú"]);
  });

  test("a station that two feeds list is one", async () => {
    const feed = (name, north, end) => {
      const stops = { H: [0, north, "Harbour"], h: [0, north, "Harbour", "H"], [name]: [end, 0] };
      return Object.entries(feedOf(stops, { [name]: { trips: [`h ${name}`], type: 2 } })).map(
        ([file, text]) => [`${name}/${file}`, text],
      );
    };
    const { instance } = await readInstance(
      await zipOf(Object.fromEntries([...feed("east", 0, 3000), ...feed("west", 40, -3000)])),
    );
    expect(labelsOf(instance)).toEqual(["Harbour", "east", "west"]);
  });
});

describe("ties", () => {
  const transfers = (...rows) => ({
    "transfers.txt": ["from_stop_id,to_stop_id,transfer_type,from_route_id", ...rows].join("\n"),
  });

  test.each([
    ["railway stations side by side", "Museum", 130, {}, true],
    ["but not farther apart", "Museum", 170, {}, false],
    ["tram stops, if closer", "Museum", 90, { type: 0 }, true],
    ["but no bus stops", "Museum", 50, { type: 3 }, false],
    ["nor where the change is forbidden", "Museum", 130, { files: transfers("q,p,3") }, false],
    ["nor namesakes there", "Harbour", 100, { files: transfers("p,q,3") }, false],
    ["unless only to one route", "Museum", 130, { files: transfers("q,p,3,B") }, true],
    ["although other walks are listed", "Museum", 130, { files: transfers("east,west,2") }, true],
    [
      "but not if the list covers both",
      "Museum",
      130,
      { files: transfers("east,west,2", "p,p,2", "q,q,2") },
      false,
    ],
  ])("%s", async (_, name, metres, options, isTied) => {
    const network = await sideBySide("Harbour", name, metres, options);
    expect(stationsOf(network)).toHaveLength(4);
    expect(tiedIn(network)).toEqual(isTied ? ["p", "q"] : []);
  });

  test("namesakes in a table, without a word of their being far apart", async () => {
    const text =
      "line,station,lat,lon\nA,Pier,48,7.8\nA,Mill,48,7.81\nB,Mill,48.0023,7.81\nB,Fort,48.02,7.81";
    const { instance, warnings } = await readInstance(Buffer.from(text));
    expect(tiedIn(instance)).toEqual(["Mill", "Mill (2)"]);
    expect(warnings.join()).not.toMatch("far apart");
  });
});

test.each([
  ["Pico Station|Union Station|Lake Station|Airport", "Pico|Union Station|Lake|Airport"],
  ["U Mitte (Berlin)|S+U Zoo (Berlin)|U Tegel (Berlin)|Golm (Potsdam)", "Mitte|Zoo|Tegel|Golm (Potsdam)"],
  ["Pier, stop 12|Mill, stop 3|Fort, stop 4|Fort, stop 5", "Pier|Mill|Fort, stop 4|Fort, stop 5"],
  ["Bern, Bahnhof|Bern, Markt|Bern, Zoo|Köniz, Zoo", "Bahnhof|Markt|Zoo|Köniz, Zoo"],
  ["Pier Station (NB)|Mill Station|Fort Station|Fort", "Pier|Mill|Fort Station|Fort"],
  [
    "Gare Lachine|Gare de Laval|Gare Parc|Gare Centrale|Gare du Nord",
    "Lachine|Laval|Parc|Gare Centrale|Gare du Nord",
  ],
  ["田町駅|芝駅|新橋駅", "田町|芝|新橋"],
  [
    "KING'S CROSS|7TH ST & MLK BLVD|ISLE OF DOGS|PEDRO II|O'HARE|MCKEE",
    "King's Cross|7th St & MLK Blvd|Isle of Dogs|Pedro II|O'Hare|McKee",
  ],
  ["KADIKÖY|ŞİŞLİ|ПЛОЩАДЬ", "Kadıköy|Şişli|Площадь"],
  ["Oak Street|Elm Street|Ash Street|UCLA|Pier", undefined],
  ["KGX|EUS|PAD", undefined],
  ["Station 1|Station 2|Station 3", undefined],
  ["Pier Station|Mill|Fort|Zoo", undefined],
])("tidy names: %s", (given, shown) => {
  expect(tidyNames(given.split("|")).join("|")).toBe(shown ?? given);
});

describe("names in pictures", () => {
  const STOPS = { a: [0, 0, "Hafen Station"], b: [1000, 0, "Markt Station"], c: [2000, 0, "Zoo Station"] };
  const CURRENT = `table_name,field_name,language,translation,record_id,field_value
stops,stop_name,en-GB,Harbour,a,\nstops,stop_name,en-GB,Port,,Hafen Station
stops,stop_name,en-GB,Market,,Markt Station\nstops,stop_desc,en-GB,Cages,c,`;
  const OLDER = "trans_id,lang,translation\nHafen Station,EN,Harbour\nMarkt Station,EN,Market";
  const networkWith = async (text) =>
    (
      await readFeed(
        STOPS,
        { A: { trips: ["a b c"] } },
        { "translations.txt": text, "feed_info.txt": "feed_lang\nde" },
      )
    ).instance;
  const written = (network, format, options) =>
    writeResult(network, { tracks: unsolvedLayout(network) }, format, options);
  async function shown(network, options) {
    const { content } = await written(network, "svg", options);
    return [...content.matchAll(/<text data-label-for.*?<\/text>/gs)].map(([text]) =>
      text
        .replace(/<tspan[^>]*font-size="9.6"[^>]*>/, " _")
        .replace(/<[^>]*>/g, "")
        .replace(/\s+/g, " ")
        .replace("_ ", "_")
        .trim(),
    );
  }

  test.each([
    [{}, ["Hafen", "Markt", "Zoo"]],
    [{ names: "raw" }, ["Hafen Station", "Markt Station", "Zoo Station"]],
    [{ language: ["en"] }, ["Harbour", "Market", "Zoo"]],
    [
      { language: ["de", "en"], names: "raw" },
      ["Hafen Station _Harbour", "Markt Station _Market", "Zoo Station"],
    ],
    [{ language: ["de", "en"] }, ["Hafen _Harbour", "Markt _Market", "Zoo"]],
  ])("with %j, from both forms of translations.txt and from the line graph", async (options, names) => {
    const network = await networkWith(CURRENT);
    for (const one of [network, await networkWith(OLDER), await readText(writeInstance(network))])
      expect(await shown(one, options)).toEqual(names);
  });

  test("OpenStreetMap's name:xx is read from a stop, or else from its stop area", async () => {
    const node = (id, tags) => ({ type: "node", id, lat: 48, lon: 7.8 + id / 100, tags });
    const stop = (ref) => ({ type: "node", ref, role: "stop" });
    const elements = [
      node(1, { name: "Hafen", "name:en": "Harbour", "name:etymology": "Hof" }),
      node(2, { name: "Markt" }),
      { type: "way", id: 3, nodes: [1, 2] },
      {
        type: "relation",
        id: 4,
        tags: { type: "route", route: "tram", ref: "1" },
        members: [stop(1), stop(2), { type: "way", ref: 3, role: "" }],
      },
      {
        type: "relation",
        id: 5,
        tags: { public_transport: "stop_area", name: "Markt", "name:en": "Market" },
        members: [stop(2)],
      },
    ];
    const network = await readText(JSON.stringify({ elements }));
    expect(stationsOf(network).map(({ translations }) => translations)).toEqual([
      { en: "Harbour" },
      { en: "Market" },
    ]);
  });

  test("files of data take the language, and keep the spelling", async () => {
    const { content } = await written(await networkWith(CURRENT), "geojson", { language: ["en", "de"] });
    expect(labelsOf(await readText(content))).toEqual(["Harbour", "Market", "Zoo Station"]);
  });

  test("a language that the data lacks is told, and what is no code refused", async () => {
    const network = await networkWith(CURRENT);
    expect((await written(network, "svg", { language: ["fr"] })).warnings.join()).toMatch(/"fr".*de.*en-GB/);
    await expect(written(network, "svg", { language: ["English"] })).rejects.toThrow("language codes");
  });

  test.each([
    ["Mill", "Mill West Station"],
    ["Mill West", "Mill Station"],
  ])("an edit for %s leaves %s alone", async (key, other) => {
    const network = await sideBySide("Mill Station", "Mill West Station", 900);
    const { instance } = applyEdits(network, { stations: { [key]: { label: "M" } } });
    expect(labelsOf(instance)).toEqual(["M", other, "east", "west"]);
  });

  test("an edit finds a station with a word more or less, but not its neighbour", async () => {
    const network = await sideBySide("Mill Station", "Fort North", 900);
    const { instance, warnings } = applyEdits(network, {
      stations: { Mill: { label: "M" }, "east (EB)": { label: "E" }, "Fort South": { label: "F" } },
    });
    expect(labelsOf(instance)).toEqual(["E", "Fort North", "M", "west"]);
    expect(warnings).toEqual([expect.stringContaining('no station "Fort South"')]);
  });

  test('an edit finds a station without its "Station", and its label is shown as typed', async () => {
    const { instance, warnings } = applyEdits(await networkWith(CURRENT), {
      stations: { Hafen: { label: "Quay Station" } },
    });
    expect(warnings).toEqual([]);
    expect(await shown(instance, {})).toEqual(["Quay Station", "Markt", "Zoo"]);
    expect((await shown(instance, { language: ["en"] }))[0]).toBe("Quay Station");
  });
});

test.each([
  ["Hoboken Terminal Light Rail", "Hoboken"],
  ["Ferry", "Hoboken / Ferry"],
])("an interchange with the busier tram stop %s is named after its railway station", async (tram, shown) => {
  const stops = { p: [0, 0, tram], q: [0, 120, "Hoboken"], east: [3000, 0], west: [-3000, 0] };
  const routes = { A: { trips: ["p east", "p east"], type: 0 }, B: { trips: ["q west"], type: 2 } };
  const { instance } = await readFeed(stops, routes);
  expect(stationsOf(instance).flatMap(({ interchange }) => interchange ?? [])).toEqual([
    "Hoboken",
    "Hoboken",
  ]);
  const labels = readSvg(drawSvg(instance, unsolvedLayout(instance))).having("data-label-for");
  const letters = (text) => text.replace(/\s/g, "");
  expect(labels.map(({ textContent }) => letters(textContent))).toContain(letters(shown));
});
