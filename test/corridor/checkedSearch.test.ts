import { expect, test } from "@jest/globals";
import { CheckedSearch } from "../../src/solvers/checkedSearch.js";
import { resolveOptions } from "../../src/solvers/solveOptions.js";
import { corridorOf } from "../support/randomCorridor.js";

const corridor = corridorOf([1, 2, "TOP"], [1, 2, "BOTTOM"]);

function finish(cost, orders, bound) {
  const search = new CheckedSearch(corridor, resolveOptions(corridor), {});
  search.offer(cost, () => orders);
  search.prove(bound);
  return search.finish("FPT");
}

const [straight, crossed, upsideDown] = ["01 01", "01 10", "10 10"].map((ports) =>
  ports.split(" ").map((order) => [...order].map(Number)),
);

test("OPTIMAL needs a bound that meets the recounted cost", () => {
  expect(finish(0, straight, 0).status).toBe("OPTIMAL");
  expect(finish(1, crossed, 0).status).toBe("FEASIBLE");
});

test("a solver's false claims never leave the search", () => {
  expect(() => finish(0, crossed, 0)).toThrow("costs 1, not 0");
  expect(() => finish(0, upsideDown, 0)).toThrow("pinned TOP");
  expect(() => finish(1, straight, 1)).toThrow("above the cost");
});
