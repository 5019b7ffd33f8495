import { expect, test } from "@jest/globals";
import { countLayout, generateCorridor, openMap, solve } from "../../src/index.js";
import { inputOrders, layoutOf } from "../../src/core/model/portOrders.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { formatMap, parseMap } from "../../src/maps/mapFile.js";
import { settleMap } from "../../src/maps/stages.js";
import { randomNetwork } from "../support/randomNetwork.js";

const SEEDS = Array.from({ length: 25 }, (_, seed) => seed);
const instancesOf = (seed) => [
  randomNetwork(seed, { lines: 5, oddities: 0.2 }),
  generateCorridor({ family: "random", lines: 6, seed }),
];
const saved = async (map) => parseMap(formatMap(await map.settle()));

test.each(["weighted", "free"])(
  "under %s, a kept order comes back, by its digest or by names",
  async (model) => {
    for (const source of SEEDS.flatMap(instancesOf)) {
      const map = await openMap(source, { solve: { model } });
      const { tracks, cost } = await map.solve();
      const document = await saved(map);
      const again = await openMap(source, document);
      expect(again.kept.tracks).toEqual(tracks);
      expect(await again.solve()).toMatchObject({ tracks, cost, status: "OPTIMAL" });
      expect(await saved(again)).toEqual(document);

      const byNames = await openMap(source, { ...document, keep: { tracks: document.keep.tracks } });
      expect(await byNames.solve()).toMatchObject({ tracks, changedPairs: 0 });
      expect(byNames.warnings).toEqual([]);
    }
  },
);

test("a rename is the same problem, and a hidden line or another model is not", async () => {
  for (const source of instancesOf(3)) {
    const document = await saved(await openMap(source, {}));
    const [{ id }] = source.lines;
    const station = source.kind === "corridor" ? "2" : source.nodes.find((node) => node.station).id;
    const keptWith = async (edits) => (await openMap(source, { ...document, ...edits })).kept;
    const renames = {
      lines: { [id]: { label: "New", color: "red" } },
      stations: { [station]: { label: "New" } },
    };
    expect(await keptWith(renames)).toBeDefined();
    expect(await keptWith({ lines: { [id]: { hidden: true } } })).toBeUndefined();
    expect(await keptWith({ solve: { model: "free" } })).toBeUndefined();
  }
});

test("an order that is not the best stays, and is never called optimal", async () => {
  const source = randomNetwork(1, { lines: 6 });
  const topology = topologyOf(source);
  const layout = layoutOf(topology, inputOrders(source, topology));
  const [best, { cost }] = [await solve(source), countLayout(source, layout)];
  expect(cost).toBeGreaterThan(best.cost);
  const map = await openMap(source, settleMap(source, {}, { layout }));
  expect(await map.solve()).toMatchObject({
    tracks: layout,
    cost,
    lowerBound: best.cost,
    status: "FEASIBLE",
  });
  expect(map.warnings).toEqual([expect.stringContaining(`one of cost ${best.cost} was found`)]);
});

test("an order that cannot serve is left aside", async () => {
  const corridor = generateCorridor({ family: "random", lines: 6 });
  const { keep } = await saved(await openMap(corridor, {}));
  const elsewhere = { tracks: [{ between: ["Here", "There"], lines: ["x", "y"] }] };
  for (const document of [{ keep: elsewhere }, { keep, solve: { algorithm: "permutations" } }]) {
    const map = await openMap(corridor, document);
    expect((await map.solve()).status).toBe("OPTIMAL");
    expect(map.warnings).toEqual([expect.stringMatching(/^map.keep: left aside/)]);
  }
});

test("the model is the document's alone, so that the saved order is one of that model", async () => {
  const map = await openMap(generateCorridor({ family: "random", lines: 6 }), {});
  await expect(map.solve({ model: "free" })).rejects.toThrow(/^model: there is no such option/);
});
