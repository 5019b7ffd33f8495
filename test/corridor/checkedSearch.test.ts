import { expect, test } from "@jest/globals";
import { topologyOf } from "../../src/core/model/topology.js";
import { CheckedSearch } from "../../src/core/solvers/checkedSearch.js";
import { splitCorridor } from "../../src/core/solvers/corridor/corridorPart.js";
import { runToEnd } from "../../src/core/solvers/steps.js";
import { resolveOptions } from "../../src/core/solvers/solveOptions.js";
import { corridorOf } from "../support/randomCorridor.js";

const corridor = corridorOf([1, 2, "TOP"], [1, 2, "BOTTOM"]);

function finish(cost, orders, bound) {
  const search = new CheckedSearch(corridor, resolveOptions(corridor), topologyOf(corridor));
  search.offer(cost, () => orders);
  search.prove(bound);
  return search.finish("FPT");
}

const [straight, crossed, upsideDown] = ["01 01", "01 10", "10 10"].map((ports) =>
  ports.split(" ").map((order) => [...order].map(Number)),
);

test("OPTIMAL needs a bound that meets the recounted cost", async () => {
  expect((await finish(0, straight, 0)).status).toBe("OPTIMAL");
  expect((await finish(1, crossed, 0)).status).toBe("FEASIBLE");
});

test("a solver's false claims never leave the search", async () => {
  await expect(finish(0, crossed, 0)).rejects.toThrow("costs 1, not 0");
  await expect(finish(0, upsideDown, 0)).rejects.toThrow("pinned TOP");
  await expect(finish(1, straight, 1)).rejects.toThrow("above the cost");
});

test("a part's bound above its cost fails, though another part's gap would hide it in the sum", () => {
  const twice = corridorOf(
    [1, 2, "TOP", "BOTTOM"],
    [1, 2, "BOTTOM", "TOP"],
    [2, 3, "TOP", "BOTTOM"],
    [2, 3, "BOTTOM", "TOP"],
  );
  const [first, second] = runToEnd(splitCorridor(twice.lines));
  expect(() => first.prove(2)).toThrow("2 is above the cost 1");
  second.prove(1);
  expect(() => second.offer(0, second.best)).toThrow("1 is above the cost 0");
});
