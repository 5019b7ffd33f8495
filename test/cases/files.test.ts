import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { UncrossError } from "../../src/core/model/errors.js";
import { callsOf } from "../formats/calls.js";
import { pathOf, read } from "./reading.js";

const FILES = Object.entries(JSON.parse(readFileSync(pathOf("files/expected.json"), "utf8")));

const stationsOf = (instance) => instance.stations ?? instance.nodes.flatMap(({ station }) => station ?? []);

/** How many separate places bear this name. */
function placesCalled(instance, name) {
  const namesakes = stationsOf(instance).filter(({ label }) => label === name);
  return new Set(namesakes.map((station) => station.interchange ?? station)).size;
}

const CHECKS = {
  lines: ({ lines }, count) => expect(lines).toHaveLength(count),
  stations: (instance, count) => expect(stationsOf(instance)).toHaveLength(count),
  tracks: ({ tracks }, count) => expect(tracks).toHaveLength(count),
  twoWay: ({ tracks }) =>
    expect(tracks.flatMap(({ lines }) => lines).filter(({ direction }) => direction)).toEqual([]),
  unbranched({ nodes, tracks }) {
    const tracksAt = ({ id }) => tracks.filter(({ from, to }) => from === id || to === id);
    expect(nodes.filter((node) => tracksAt(node).length > 2)).toEqual([]);
  },
  lineStations(instance, lines) {
    for (const [id, names] of Object.entries(lines)) expect(callsOf(instance)[id]).toEqual(names.toSorted());
  },
  tied: (instance, name) => expect(placesCalled(instance, name)).toBe(1),
  untied: (instance, name) => expect(placesCalled(instance, name)).toBe(2),
  near({ nodes }, [x, y]) {
    for (const { position } of nodes) expect(Math.hypot(position[0] - x, position[1] - y)).toBeLessThan(0.05);
  },
};

async function check(file, { message, orWarningNames, ...expected }) {
  const { instance, warnings } = await read(`files/${file}`).catch((error) => {
    if (!message || !(error instanceof UncrossError)) throw error;
    return { warnings: [error.message] };
  });
  if (message) expect(warnings.join("\n")).toMatch(new RegExp(message));
  if (orWarningNames && warnings.join().includes(orWarningNames)) return;
  for (const [key, value] of Object.entries(expected)) if (key !== "what") CHECKS[key](instance, value);
}

for (const [file, expected] of FILES) test(file, () => check(file, expected));
