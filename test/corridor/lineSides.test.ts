import { expect, test } from "@jest/globals";
import { countLayout, layoutFromSides, sidesOfLayout, solve } from "../../src/core/index.js";
import { corridorOf, randomCorridor } from "../support/randomCorridor.js";

test("a solution's sides give a layout of its cost, and are those of its tracks", async () => {
  for (let seed = 1; seed <= 100; seed++) {
    const corridor = randomCorridor(seed, { lines: 9, stations: seed % 2 ? 6 : 60, pins: (seed % 3) / 4 });
    const { sides, tracks, cost } = await solve(corridor);
    expect(sides.map(({ line }) => line)).toEqual(corridor.lines.map(({ id }) => id));
    expect(countLayout(corridor, layoutFromSides(corridor, sides.toReversed())).cost).toBe(cost);
    expect(sidesOfLayout(corridor, tracks)).toEqual(sides);
  }
});

test("an end between passing lines has no side", async () => {
  const { sides } = await solve(corridorOf([1, 4], [2, 3], [1, 4], [2, 3]), { model: "FREE" });
  expect(sides[1]).toEqual({ line: "B", from: null, to: null });
  expect(sides[3]).toEqual({ line: "D", from: "BOTTOM", to: "BOTTOM" });
});

const onTop = (line) => ({ line, from: "TOP", to: "TOP" });

test.each([
  [[onTop("A")], 'sides: line "B" is missing'],
  [[onTop("A"), onTop("A")], 'sides[1].line: line "A" does not exist, or is listed twice'],
  [[null], "sides[0].line: line nothing does not exist"],
  [[{ line: "A", from: "UP", to: "TOP" }], 'sides[0].from: expected TOP or BOTTOM, found "UP"'],
  [[onTop("A"), onTop("B")], "sides[1].to: this end is pinned BOTTOM"],
])("wrong sides are refused: %j", (sides, message) => {
  expect(() => layoutFromSides(corridorOf([1, 3], [2, 4, undefined, "BOTTOM"]), sides)).toThrow(message);
});
