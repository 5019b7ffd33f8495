import { afterEach, expect, jest, test } from "@jest/globals";
import { planTime } from "../../src/cli/timePlan.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { writeStrips } from "../../src/outputs/writeResult.js";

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

test("a PNG's pixels and the tries on paper are set aside too", () => {
  const seconds = (work) => planTime(city, 60, { isSchematic: false, ...work }).writingSeconds;
  const strips = { format: "strips", stripFormat: "png" };
  expect(seconds({ ...strips, paper: "A0" })).toBeGreaterThan(4 * seconds({ ...strips, paper: "A5" }));
  expect(seconds({ format: "png", pixelRatio: 8 })).toBeGreaterThan(3 * seconds({ format: "png" }));
  expect(seconds({ format: "svg", paper: "A4" })).toBeGreaterThan(2 * seconds({ format: "svg" }));
});

test("strips are stopped soon after a limit that was given, and never under the default", async () => {
  jest.useFakeTimers({ doNotFake: ["setImmediate"] });
  const [short, usual] = [1, 120].map((limit) =>
    planTime(city, limit, { format: "strips", isSchematic: false }),
  );
  const strips = writeStrips(city, { signal: short.signal });
  jest.advanceTimersByTime(6900);
  expect((await strips.next()).value.fileName).toBe("1.svg");
  jest.advanceTimersByTime(200);
  jest.useRealTimers();
  await expect(strips.next()).rejects.toThrow("--time-limit reached");
  expect(usual.signal).toBeUndefined();
});
