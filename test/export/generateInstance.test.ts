import { createHash } from "node:crypto";
import { expect, test } from "@jest/globals";
import { validateInstance } from "../../src/core/model/validateInstance.js";
import {
  describeInstance,
  generateCorridor,
  generateInstance,
  lineEnds,
  readInstance,
  solve,
  writeInstance,
} from "../../src/index.js";

const SIZES = [[1, 1], [2, 1], [9, 9], [60, 1], [60, 4], [150, 20]]; // prettier-ignore
const turn = (a, b, c) =>
  Math.sign(Math.round(1e9 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))));
const cross = ([a, b], [c, d]) => turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;

test.each(["tree", "planar"])(
  "a %s network is connected and plane, with paths as lines and the sizes asked for",
  (family) => {
    for (const [seed, [lines, multiplicity]] of SIZES.entries()) {
      const network = generateInstance({ family, lines, multiplicity, seed });
      const { nodes, tracks } = network;
      validateInstance(network);
      expect([network.lines.length, describeInstance(network).multiplicity]).toEqual([lines, multiplicity]);
      const reached = new Set([nodes[0].id]);
      for (const id of reached)
        for (const { from, to } of tracks) if (from === id || to === id) reached.add(from).add(to);
      expect(reached.size).toBe(nodes.length);
      expect(tracks.some((a) => tracks.some((b) => cross(a.course, b.course)))).toBe(false);
      if (family === "tree") expect(tracks.length).toBe(nodes.length - 1);
      else if (lines >= 60) expect(tracks.length).toBeGreaterThan(nodes.length);
      expect(lineEnds(network).length).toBe(2 * lines);
    }
  },
);

test("its file has the same optimum", async () => {
  const network = generateInstance({ family: "PLANAR", lines: 15 });
  const { instance, warnings } = await readInstance(Buffer.from(writeInstance(network)));
  const { cost } = await solve(network, { model: "PERIPHERY" });
  expect([cost > 0, warnings]).toEqual([true, []]);
  expect((await solve(instance, { model: "PERIPHERY" })).cost).toBe(cost);
});

// People cite an instance by its options.
test.each([
  ["tree", "8206007bfa158730"],
  ["planar", "8e91930ef5e0ee22"],
])("a seed keeps its %s", (family, digest) => {
  const { nodes, tracks } = generateInstance({ family, lines: 50, seed: 7 });
  expect(
    createHash("sha256")
      .update(JSON.stringify([nodes, tracks]))
      .digest("hex")
      .slice(0, 16),
  ).toBe(digest);
});

test("corridors are those of generateCorridor, and wrong options are refused", () => {
  expect(generateInstance({ family: "band", lines: 20 })).toEqual(
    generateCorridor({ family: "band", lines: 20 }),
  );
  expect(() => generateInstance({ family: "tree", lines: 100_001 })).toThrow(/^lines/);
  expect(() => generateInstance({ family: "planar", lines: 3, multiplicity: 4 })).toThrow(/^multiplicity/);
  expect(() => generateCorridor({ family: "tree", lines: 3 })).toThrow(/^family/);
});
