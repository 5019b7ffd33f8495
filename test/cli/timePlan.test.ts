import { afterEach, expect, jest, test } from "@jest/globals";
import { planTime } from "../../src/cli/timePlan.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";

const { instance: city } = await readInstanceFile("examples/harbour-city.geojson");
const schematic = { format: "svg", isSchematic: true };
const setClock = (seconds) => jest.spyOn(performance, "now").mockReturnValue(1000 * seconds);
afterEach(() => jest.restoreAllMocks());

test("the order gets what the schematic and the drawing leave", () => {
  setClock(100);
  const plan = planTime(city, 10, schematic);
  expect(plan.schematicSeconds).toBe(5);
  setClock(103);
  expect(plan.orderSeconds() + plan.writingSeconds).toBeLessThanOrEqual(7);
  expect(plan.orderSeconds()).toBeGreaterThan(6.5);
  setClock(111);
  expect(plan.orderSeconds()).toBe(1);
});

test("the default limit plans the schematic's own default, and none stays none", () => {
  expect(planTime(city, 120, schematic).schematicSeconds).toBe(60);
  expect(planTime(city, Infinity, schematic).orderSeconds()).toBe(Infinity);
});

test("every format gets the same schematic", () => {
  const shares = ["svg", "png", "geojson", "json"].map(
    (format) => planTime(city, 0.3, { ...schematic, format }).schematicSeconds,
  );
  expect(new Set(shares).size).toBe(1);
});

test("a refusal names the least limit that is taken, and a report keeps its whole limit", () => {
  const band = generateCorridor({ family: "band", lines: 30_000, multiplicity: 19 });
  const plan = (limit, format = "pdf") => planTime(band, limit, { format, isSchematic: false });
  let needed;
  try {
    plan(5);
  } catch ({ message }) {
    needed = Number(/at least (\d+) s/.exec(message)[1]);
  }
  expect(() => plan(needed - 1)).toThrow(`at least ${needed} s`);
  expect(plan(needed).writingSeconds).toBeLessThan(needed + 2);
  expect(plan(5, "json").orderSeconds()).toBe(5);
});
