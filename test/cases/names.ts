// The names and interchanges that real feeds give.
import { readdirSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { groupBy } from "../../src/core/model/collections.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import { tidyNames } from "../../src/words/tidyNames.js";
import { pathOf, read, rowsOf } from "./reading.js";

const { oddities } = await import(pathOf("../measure/oddities.mjs"));

const real = async (name) => (await read(`feeds/${name}.zip`)).instance;
const stationsOf = ({ nodes }) => nodes.flatMap(({ station }) => station ?? []);
// SEPTA's stops lie in archives within the archive.
const FEEDS = readdirSync(pathOf("feeds"))
  .map((file) => file.replace(".zip", ""))
  .filter((name) => name !== "septa");

test.each(FEEDS)("no station of %s loses a word that tells it from another", async (feed) => {
  const stops = await rowsOf(`feeds/${feed}.zip`, "stops.txt");
  // In Poland, all kerbs of one name are numbered through, as "Dąbrówka 01" to "08".
  const nameOf = new Map(stops.map((stop) => [stop.stop_id, stop.stop_name.replace(/ 0\d$/, "")]));
  const stations = stationsOf(await real(feed));
  const given = new Set(nameOf.values());
  // Stations may share a name only if a stop has it, or if their stops are namesakes too.
  const damaged = [...groupBy(stations, ({ label }) => label)].filter(
    ([label, alike]) => !given.has(label) && new Set(alike.map(({ id }) => nameOf.get(id))).size > 1,
  );
  expect(damaged).toEqual([]);
  const labels = [...new Set(stations.map(({ label }) => label))];
  expect(new Set(tidyNames(labels)).size).toBe(labels.length);
});

test("Sacramento keeps its lettered streets, and both stations on Watt Avenue", async () => {
  const shown = tidyNames(stationsOf(await real("sacramento")).map(({ label }) => label));
  for (const name of ["12th & I", "8th & O", "8th & K", "Watt/I-80", "Watt/I-80 West"])
    expect(shown.filter((other) => other === name)).toEqual([name]);
});

// New York lists its transfers, and has none at Rector Street, Wall Street, Cortlandt Street or Astor Place.
test.each([
  ["los-angeles", 0],
  ["metro-north", 0],
  ["sao-paulo", 0],
  ["new-york", 4],
])("%s has %d untied pairs", async (feed, untied) => {
  expect(oddities(toLineGraph(await real(feed))).untied).toBe(untied);
});
