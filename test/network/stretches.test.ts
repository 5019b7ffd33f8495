import { describe, expect, test } from "@jest/globals";
import { MODELS } from "../../src/core/model/costModel.js";
import * as kernel from "../../src/core/solvers/engines/localSearch/annealing/kernel.js";
import { Dice } from "../../src/core/solvers/engines/localSearch/annealing/numbers.js";
import { Rerouting } from "../../src/core/solvers/engines/localSearch/annealing/rerouting.js";
import { load } from "../../src/core/solvers/engines/localSearch/localSearch.js";
import { pairBound } from "../../src/core/solvers/engines/pairBound.js";
import { costOf } from "../../src/core/solvers/network/arrangements.js";
import { NetworkPart } from "../../src/core/solvers/network/networkPart.js";
import { reduceNetwork } from "../../src/core/solvers/network/reduction/reduceNetwork.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { countedCost, finish, randomProblem, shuffled } from "./oracle.js";

const SHAPE = { columns: 4, rows: 3, lines: 8, length: 6 };

describe.each(MODELS)("%s", (model) => {
  const problems = Array.from({ length: 50 }, (_, seed) => randomProblem(seed, model, SHAPE));

  test("the first layout is valid, and the parts price any change to it as the counter does", () => {
    for (const problem of problems) {
      const network = finish(reduceNetwork(problem.topology, problem));
      expect(countedCost(problem, finish(network.layOut(network.first)))).toBeLessThan(Infinity);
      const random = seededRandom(problem.seed);
      for (const share of [0, 0.05, 0.2, 1]) {
        const changed = network.first.map((orders) =>
          orders.map((order) => (random() < share ? shuffled(order, random) : order)),
        );
        const cost = network.parts.reduce(
          (sum, graph, part) => sum + costOf(graph, changed[part]),
          network.constant,
        );
        expect(countedCost(problem, finish(network.layOut(changed)))).toBe(cost);
      }
    }
  });

  test("no arrangement costs less than the pair bound plus the excess of one stretch", () => {
    for (const problem of problems) {
      const { parts, first } = finish(reduceNetwork(problem.topology, problem));
      parts.forEach((graph, part) => {
        const { bound, excess } = finish(pairBound(graph));
        const excesses = first[part].map((order, stretch) =>
          order
            .flatMap((left, at) => order.slice(at + 1).map((right) => excess(stretch, left, right)))
            .reduce((a, b) => a + b),
        );
        expect(bound + Math.max(...excesses)).toBeLessThanOrEqual(costOf(graph, first[part]));
      });
    }
  });

  test("a line lifted from both sides of a link is laid back in the best of all pairs of gaps", () => {
    for (const problem of problems.slice(0, 25)) {
      const { parts, first } = finish(reduceNetwork(problem.topology, problem));
      parts.forEach((graph, part) => {
        for (const link of graph.links) {
          const [[a, itemA], [b, itemB]] = link.sides.map(({ stretch, items }) => [stretch, items[0]]);
          const joins = ({ sides }) => sides.every(({ stretch }) => stretch === a || stretch === b);
          if (graph.links.filter(joins).length > 1) continue;
          // Shuffled orders have links with many swaps, but break the rules of the other models.
          const random = seededRandom(problem.seed);
          const start = first[part].map((order) => (model === "WEIGHTED" ? shuffled(order, random) : order));
          const { rows } = finish(load(kernel, new NetworkPart(graph, start), 1));
          const ordersNow = () => rows.map(({ order, count }) => order.slice(0, count));
          rows[a].lift(itemA);
          rows[b].lift(itemB);
          const lifted = ordersNow();
          const costs = [...first[part][a].keys()].flatMap((gapA) =>
            [...first[part][b].keys()].map((gapB) =>
              costOf(
                graph,
                lifted
                  .with(a, lifted[a].toSpliced(gapA, 0, itemA))
                  .with(b, lifted[b].toSpliced(gapB, 0, itemB)),
              ),
            ),
          );
          new Rerouting(SHAPE.lines, 2 ** 30, new Dice(1)).lay(rows[a], itemA, 1);
          expect(costOf(graph, ordersNow())).toBe(Math.min(...costs));
        }
      });
    }
  });
});
