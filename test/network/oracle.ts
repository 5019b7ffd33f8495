import { DEFAULT_WEIGHTS } from "../../src/core/model/costModel.js";
import { inspectOrders } from "../../src/core/model/countLayout.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { firstLayout } from "../../src/core/solvers/network/passages.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { runToEnd as finish } from "../../src/core/solvers/steps.js";
import { randomNetwork } from "../support/randomNetwork.js";

export function permutations(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}

export function shuffled(items, random) {
  const result = [];
  for (const item of items) result.splice(random() * (result.length + 1), 0, item);
  return result;
}

/** Calls `visit` with `orders` set to each combination. A choice is a list of [port, order]. */
function eachCombination(groups, orders, visit, next = 0) {
  if (next === groups.length) return visit();
  for (const choice of groups[next]) {
    for (const [port, order] of choice) orders[port] = order;
    eachCombination(groups, orders, visit, next + 1);
  }
}

const sizeOf = (groups) => groups.reduce((size, { length }) => size * length, 1);

/** The least cost of all valid layouts, by the model's counter; `undefined` if there are more than `limit`. */
export function bruteForce(topology, objective, limit = 600) {
  const ordersAt = (port) => permutations(topology.tracks[port >> 1].lines);
  const valid = finish(firstLayout(topology, objective.model));
  let groups;
  if (objective.model === "WEIGHTED") {
    groups = topology.tracks.map((_, track) =>
      ordersAt(2 * track).map((order) => [0, 1].map((end) => [2 * track + end, order])),
    );
  } else {
    // The rules concern one node each, so each node's valid choices can be listed on their own.
    const byNode = topology.nodes.map(({ ports }) =>
      ports.map((port) => ordersAt(port).map((order) => [[port, order]])),
    );
    if (byNode.some((choices) => sizeOf(choices) > limit)) return undefined;
    groups = byNode.map((choices, node) => {
      const [orders, kept] = [valid.slice(), []];
      eachCombination(choices, orders, () => {
        if (inspectOrders(topology, orders, objective).faults.length > 0) return;
        kept.push(topology.nodes[node].ports.map((port) => [port, orders[port]]));
      });
      return kept;
    });
  }
  if (sizeOf(groups) > limit) return undefined;
  let least = Infinity;
  eachCombination(groups, valid, () => {
    least = Math.min(least, countedCost({ ...objective, topology }, valid));
  });
  return least;
}

/** Default weights, ones without separations, and odd ones, in turn. Every other odd set has extreme ones. */
export function weightsFor(seed) {
  if (seed % 3 === 0) return DEFAULT_WEIGHTS;
  const random = seededRandom(seed);
  const weightOf = (name) =>
    seed % 3 === 1 && name.endsWith("Separation")
      ? 0
      : seed % 6 === 5
        ? [0, 1, 999, 1000][Math.floor(random() * 4)]
        : Math.floor(random() ** 2 * 9);
  return Object.fromEntries(Object.keys(DEFAULT_WEIGHTS).map((name) => [name, weightOf(name)]));
}

export function randomProblem(seed, model, shape) {
  const instance = randomNetwork(seed, { oddities: (seed % 4) / 8, pins: seed % 5 < 2 ? 0.5 : 0, ...shape });
  return {
    seed,
    instance,
    topology: topologyOf(instance),
    model,
    weights: weightsFor(seed),
    algorithm: "AUTO",
  };
}

/** Problems with their `optimum`. Few of them cost nothing. */
export function solvedByBruteForce(model, count, suits = (_problem) => true, more = {}) {
  const problems = [];
  for (let seed = 0; problems.length < count; seed++) {
    const shape = {
      columns: 3,
      rows: 2 + (seed % 2),
      lines: 3 + (seed % 3),
      length: 4,
      multiplicity: seed % 7 ? 3 : 4,
      ...more,
    };
    const problem = randomProblem(seed, model, shape);
    if (!suits(problem)) continue;
    const optimum = bruteForce(problem.topology, problem);
    if (optimum > 0 || (optimum === 0 && seed % 10 === 0)) problems.push({ ...problem, optimum });
  }
  return problems;
}

export { finish };

/** The counter's cost with the prices of the preferences, or `Infinity` for a layout that breaks a rule. */
export function countedCost(problem, orders) {
  const { count, faults } = inspectOrders(problem.topology, orders, problem);
  let cost = count.cost * (problem.costScale ?? 1);
  for (const { port, order, price } of problem.preferences ?? []) {
    const places = order.map((line) => orders[port].indexOf(line));
    for (const [at, place] of places.entries())
      for (const later of places.slice(at + 1)) if (later < place) cost += price;
  }
  return faults.length > 0 ? Infinity : cost;
}
