import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, test } from "@jest/globals";
import { cheapestAmong } from "../../src/core/solvers/engines/bucketElimination/eliminate.js";
import { fuse } from "../../src/core/solvers/engines/localSearch/improve.js";
import { costOf } from "../../src/core/solvers/network/arrangements.js";
import { nodeHost } from "../../src/host/nodeHost.js";
import { JobPool } from "../../src/core/solvers/network/threads/jobPool.js";
import { JobRunner } from "../../src/core/solvers/network/threads/jobs.js";
import { NetworkPart } from "../../src/core/solvers/network/networkPart.js";
import { reduceNetwork } from "../../src/core/solvers/network/reduction/reduceNetwork.js";
import { DualAscent } from "../../src/core/solvers/engines/lagrangian/ascent.js";
import { branchAndBound } from "../../src/core/solvers/engines/lagrangian/branchAndBound.js";
import { branchAndCut } from "../../src/core/solvers/engines/lagrangian/cuttingPlanes/branchAndCut.js";
import {
  addLinkRows,
  FURTHER_PATTERNS,
  OrderRows,
} from "../../src/core/solvers/engines/lagrangian/cuttingPlanes/inequalities.js";
import { OddCycles } from "../../src/core/solvers/engines/lagrangian/cuttingPlanes/oddCycles.js";
import { Cuts, groupStretches, pricesOf } from "../../src/core/solvers/engines/lagrangian/regions.js";
import {
  beside,
  HEAD,
  leftOf,
  Program,
  rightBefore,
  Rows,
} from "../../src/core/solvers/engines/lagrangian/cuttingPlanes/program.js";
import { growRegions } from "../../src/core/solvers/engines/lagrangian/decomposition.js";
import { MAX_KERNELS, Relaxation } from "../../src/core/solvers/engines/lagrangian/relaxation.js";
import { cheapPrice, numberWays, pairCount } from "../../src/core/solvers/network/stretches.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { runSteps } from "../../src/core/solvers/steps.js";
import { countedCost, finish, permutations, randomProblem, shuffled, solvedByBruteForce } from "./oracle.js";

const memoryBytes = 2 ** 30;
const UNREDUCED = { bundle: false, contract: false, cut: false };
const ROUNDS = { iterations: 100, leastRounds: 8, mostRounds: 8, stride: 1 };
const SHAPE = { columns: 3, rows: 3, lines: 7, length: 6, multiplicity: 4 };

const partsOf = (problem, reductions?) => {
  const network = finish(reduceNetwork(problem.topology, problem, reductions));
  return { network, parts: network.parts.map((graph, at) => new NetworkPart(graph, network.first[at])) };
};

/** By trying every order on every stretch, with no bound to rule any out. */
function optimumOf(graph, keeps = (_order, _stretch) => true) {
  const candidates = graph.stretches.map(({ lines }, stretch) =>
    permutations([...lines.keys()]).filter((order) => keeps(order, stretch)),
  );
  return costOf(graph, finish(cheapestAmong(graph, candidates, { memoryBytes, work: Infinity })));
}

/** The bounds on the way of one lane's ascent, with three rounds at each temperature. */
function boundsWhileCooling(
  relaxation,
  temperatures,
  { barred = [], multipliers = new Float32Array(relaxation.states) } = {},
) {
  const ascent = new DualAscent(relaxation);
  ascent.begin(0, { barred, multipliers, temperature: temperatures[0] });
  const bounds = [relaxation.bound(ascent.multipliersOf(0), barred)];
  for (const temperature of temperatures) {
    ascent.setTemperature(0, temperature);
    for (let round = 0; round < 3; round++) {
      finish(ascent.round());
      bounds.push(relaxation.bound(ascent.multipliersOf(0), barred));
    }
  }
  return bounds;
}

let small;
let medium;
beforeAll(() => {
  small = solvedByBruteForce("WEIGHTED", 30);
  medium = Array.from({ length: 24 }, (_, seed) => partsOf(randomProblem(seed, "WEIGHTED", SHAPE)).parts)
    .flat()
    .filter(({ graph }) => graph.links.length > 1)
    .map((part) => ({ part, optimum: optimumOf(part.graph) }));
});

test("no multipliers lift the bound above the optimum of brute force, and good ones nearly always reach it", () => {
  let tight = 0;
  for (const problem of small) {
    const random = seededRandom(problem.seed);
    const {
      network,
      parts: [part],
    } = partsOf(problem, UNREDUCED);
    const price = cheapPrice(part.graph);
    const relaxation = finish(Relaxation.of(part.graph));
    const multipliers = Float32Array.from({ length: relaxation.states }, () => price * (random() - 0.5));
    const temperatures = Array.from({ length: 9 }, (_, stage) => price / 2 ** (stage + 1));
    const bound = Math.max(...boundsWhileCooling(relaxation, temperatures, { multipliers }));
    expect(network.constant + bound).toBeLessThanOrEqual(problem.optimum);
    if (network.constant + bound > 0.97 * problem.optimum - 1) tight++;
  }
  expect(tight).toBeGreaterThan(0.7 * small.length);
});

test.each([
  ["one way round", leftOf, (distance) => distance < 0],
  ["from being neighbours", beside, (distance) => Math.abs(distance) > 1],
  ["from being apart", (way) => beside(way) ^ 1, (distance) => Math.abs(distance) === 1],
])(
  "with a pair barred %s, the bound holds for the rest and nearly always reaches it",
  (_, literalOf, isLeft) => {
    let [tight, raised] = [0, 0];
    for (const { part, optimum } of medium) {
      const price = cheapPrice(part.graph);
      const relaxation = finish(Relaxation.of(part.graph));
      const stretch = part.best.findIndex((order) => order.length > 2);
      if (stretch < 0) continue;
      const barred = [literalOf(numberWays(part.graph)(stretch, 2, 0))];
      const temperatures = [0.2, 0.05, 0.01].map((heat) => heat * price);
      const bound = Math.max(...boundsWhileCooling(relaxation, temperatures, { barred }));
      const least = optimumOf(
        part.graph,
        (order, at) => at !== stretch || isLeft(order.indexOf(0) - order.indexOf(2)),
      );
      expect(bound).toBeLessThanOrEqual(least);
      if (bound > 0.9 * least - 1) tight++;
      if (bound > optimum) raised++;
    }
    expect(tight).toBeGreaterThan(0.5 * medium.length);
    expect(raised).toBeGreaterThan(0);
  },
);

/** Six branches, so that lanes are used twice. */
function jobFor({ graph, cost }, seed) {
  const pairs = pairCount(graph);
  const tasks = Array.from({ length: 6 }, (_, at) => ({
    barred: [leftOf(2 * ((seed + (at >> 1)) % pairs) + (at % 2))],
    temperature: cheapPrice(graph) / 50,
    bound: 0,
    multipliers: new Float32Array(4 * pairs),
    rounds: 0,
  }));
  return { kind: "advance", tasks, enough: cost - 1 };
}

test("a job gives its branches in the order of its tasks, each with the bound of its multipliers", () => {
  for (const [seed, { part }] of medium.entries()) {
    const job = jobFor(part, seed);
    const relaxation = finish(Relaxation.of(part.graph));
    const { result } = finish(new JobRunner().run(part.graph, job));
    expect(result.map(({ barred }) => barred)).toEqual(job.tasks.map(({ barred }) => barred));
    for (const { multipliers, barred, bound, isSettled } of result)
      if (isSettled) expect(bound).toBeGreaterThanOrEqual(relaxation.bound(multipliers, barred));
  }
});

test("in each lane, the cost that steers the ascent is the exact bound for that lane's branch", () => {
  for (const [seed, { part }] of medium.entries()) {
    const tasks = jobFor(part, seed).tasks.slice(0, 4);
    const relaxation = finish(Relaxation.of(part.graph));
    const ascent = new DualAscent(relaxation);
    tasks.forEach((task, lane) => ascent.begin(lane, task));
    for (let round = 0; round < 3; round++) {
      for (const [lane, { cost }] of finish(ascent.round()).entries())
        expect(
          Math.abs(relaxation.bound(ascent.multipliersOf(lane), tasks[lane].barred) - cost),
        ).toBeLessThan(1e-4 * (part.cost + cheapPrice(part.graph)));
    }
  }
});

test("a job's result does not depend on the jobs before it, or on whether its kernel was kept", () => {
  const { part } = medium.reduce((a, b) => (a.part.pairs > b.part.pairs ? a : b));
  const runner = new JobRunner();
  const alone = finish(runner.run(part.graph, jobFor(part, 1)));
  finish(runner.run(part.graph, jobFor(part, 2)));
  expect(finish(runner.run(part.graph, jobFor(part, 1)))).toEqual(alone);
  const tiny = medium.reduce((a, b) => (a.part.pairs < b.part.pairs ? a : b)).part;
  for (let other = 0; other < MAX_KERNELS; other++) finish(runner.run({ ...tiny.graph }, jobFor(tiny, 1)));
  expect(finish(runner.run(part.graph, jobFor(part, 1)))).toEqual(alone);
});

test("multipliers that are not numbers prove nothing", () => {
  const { part } = medium.reduce((a, b) => (a.part.pairs > b.part.pairs ? a : b));
  const relaxation = finish(Relaxation.of(part.graph));
  for (const price of [NaN, Infinity, -Infinity])
    expect(relaxation.bound(new Float32Array(relaxation.states).fill(price, 1, 2))).toBe(-Infinity);
});

test("under any multipliers, the regions' costs and the slacks between them add up to the cost", () => {
  for (const [
    seed,
    {
      part: { graph, best },
    },
  ] of medium.entries()) {
    const random = seededRandom(seed);
    const groups = groupStretches(graph, 2);
    expect(groups.flat().sort((a, b) => a - b)).toEqual([...graph.stretches.keys()]);
    const multipliers = Array.from({ length: 2000 }, () => 100 * (random() - 0.5));
    const isCut = (link) =>
      !groups.some((group) => graph.links[link].sides.every(({ stretch }) => group.includes(stretch)));
    const cuts = new Cuts(graph, [...graph.links.keys()].filter(isCut), multipliers);
    const arrangement = best.map((order) => shuffled(order, random));
    const slacks = cuts.slacks(arrangement).map(({ slack }) => slack);
    const regions = groups.map((group) => cuts.region(group));
    const costs = regions.map((region) =>
      costOf(
        region.graph,
        region.stretches.map((at) => arrangement[at]),
      ),
    );
    expect(Math.min(...slacks, ...costs)).toBeGreaterThanOrEqual(0);
    const all = [...slacks, ...costs, ...regions.map(({ offset }) => offset)];
    expect(all.reduce((a, b) => a + b)).toBe(costOf(graph, arrangement));
  }
});

/** Four lines on each of four stretches, all linked, with costs at random. Its relaxations are far from tight. */
function tangle(seed) {
  const random = seededRandom(seed);
  const lines = [0, 1, 2, 3];
  const costs = (most) => Float64Array.from({ length: 16 }, () => Math.floor(most * random()));
  const stretches = lines.map(() => ({ lines, sizes: [1, 1, 1, 1], leftOf: costs(4), nextTo: costs(9) }));
  // A hard rule.
  if (seed % 3 === 0) stretches[0].leftOf[4] = Infinity;
  const links = lines.flatMap((far) =>
    lines.slice(0, far).map((near) => ({
      sides: [near, far].map((stretch) => ({ stretch, items: shuffled(lines, random) })),
      mirrored: random() < 0.5,
      swap: 4,
      separation: 3,
    })),
  );
  return new NetworkPart({ stretches, links }, [lines, lines, lines, lines]);
}

const tighten = (graph, more = {}) =>
  finish(
    new JobRunner().run(graph, {
      kind: "tighten",
      cuts: [],
      bars: [[]],
      enough: Infinity,
      ...ROUNDS,
      ...more,
    }),
  ).result;

/** By literal: 1 if it holds in the arrangement. */
function valuesOf(program, arrangement) {
  const values = Float32Array.from(program.costs, (_, literal) => literal & 1);
  const set = (literal) => ([values[literal], values[literal ^ 1]] = [1, 0]);
  program.stretches.forEach(({ count, ways, first, last }, stretch) => {
    const order = arrangement[stretch];
    order.forEach((a, place) => order.slice(place + 1).forEach((b) => set(leftOf(ways[count * a + b]))));
    for (const way of order.slice(1).map((b, place) => ways[count * order[place] + b]))
      [rightBefore(way), beside(way)].forEach(set);
    if (count > 0) [first[order[0]], last[order.at(-1)]].forEach(set);
  });
  for (const { near, far, swaps, separates } of program.transits) {
    if (values[leftOf(near)] !== values[leftOf(far)]) set(swaps);
    if (values[beside(near)] !== values[beside(far)]) set(separates);
  }
  return values;
}

/** How far the values exceed the row that they exceed most. */
function excessOf(rows, values, end = rows.length) {
  let most = -Infinity;
  for (let at = 0; at < end; at += HEAD + rows[at]) {
    let sum = 0;
    for (let own = 0; own < rows[at]; own++) sum += values[rows[at + HEAD + own]];
    most = Math.max(most, sum - rows[at + 1]);
  }
  return most;
}

const randomValues = ({ costs }, random) => {
  const values = new Float32Array(costs.length);
  for (let literal = 0; literal < values.length; literal += 2)
    values[literal + 1] = 1 - (values[literal] = random());
  return values;
};

test("an arrangement keeps the equations of the linear program, and costs the same there", () => {
  for (const [seed, { graph, best }] of [...medium.map(({ part }) => part), tangle(1)].entries()) {
    const program = new Program(graph);
    const arrangement = best.map((order) => shuffled(order, seededRandom(seed)));
    const values = valuesOf(program, arrangement);
    for (const literals of program.equations) expect(literals.filter((own) => values[own])).toHaveLength(1);
    expect(program.costs.reduce((sum, cost, own) => sum + (values[own] && cost), 0)).toBe(
      costOf(graph, arrangement),
    );
  }
});

test.each([2, 3, 4, 5, 6])("every order of %i lines keeps each inequality on a stretch", (count) => {
  const lines = [...Array(count).keys()];
  const program = new Program({ stretches: [{ lines, sizes: lines.map(() => 1) }], links: [] });
  const orders = permutations(lines).map((order) => valuesOf(program, [order]));
  for (const pattern of FURTHER_PATTERNS) {
    const rows = new Rows(10_000);
    // Values that violate everything.
    const values = new Float32Array(program.costs.length).fill(0.85);
    const matcher = new OrderRows(program.stretches[0]);
    matcher.add([], values, undefined, rows);
    const basic = rows.count;
    matcher.add([pattern], values, undefined, rows);
    expect(rows.count > basic).toBe(count >= pattern.leastLines);
    expect(Math.max(...orders.map((own) => excessOf(rows.numbers, own, rows.end)))).toBe(0);
  }
});

test.each([
  ["the rows of links", (program, values, rows) => addLinkRows(program, values, rows)],
  ["odd cycles", (program, values, rows) => new OddCycles(program, new Set()).add(values, rows, 0, 1)],
])("every arrangement keeps %s", (_name, add) => {
  const { stretches, links } = tangle(1).graph;
  // Three stretches in a cycle.
  const program = new Program({ stretches: stretches.slice(0, 3), links: links.slice(0, 3) });
  const random = seededRandom(1);
  const rows = new Rows(3000);
  for (let draw = 0; draw < 100; draw++) add(program, randomValues(program, random), rows);
  expect(rows.count).toBeGreaterThan(80);
  const orders = permutations([0, 1, 2, 3]);
  const all = orders.flatMap((a) => orders.flatMap((b) => orders.map((c) => valuesOf(program, [a, b, c]))));
  expect(Math.max(...all.map((values) => excessOf(rows.numbers, values, rows.end)))).toBe(0);
});

test("cutting planes bound each half of a split below its optimum, and nearly always reach the lesser", () => {
  let tight = 0;
  for (const { part, optimum } of medium) {
    const [parent] = tighten(part.graph);
    const [left, right] = part.best[0];
    const literal = leftOf(numberWays(part.graph)(0, left, right));
    const halves = tighten(part.graph, { parent, bars: [[literal], [literal ^ 1]] });
    halves.forEach(({ bound }, half) => {
      const keeps = (order, at) => at > 0 || order.indexOf(left) < order.indexOf(right) === (half === 1);
      expect(bound).toBeLessThanOrEqual(optimumOf(part.graph, keeps));
    });
    if (halves.every(({ bound }) => bound > 0.97 * optimum - 1)) tight++;
  }
  expect(tight).toBeGreaterThan(0.7 * medium.length);
});

test("the linear program's prices give the subproblems of stretches nearly its bound", () => {
  const bounds = medium.map(({ part: { graph } }) => {
    const [root] = tighten(graph);
    const multipliers = Float32Array.from(pricesOf(graph, [], root).orders.flat());
    const relaxation = finish(Relaxation.of(graph));
    return [root.bound, relaxation.bound(multipliers), relaxation.bound(multipliers.fill(0))];
  });
  const [linear, priced, plain] = [0, 1, 2].map((at) => bounds.reduce((sum, own) => sum + own[at], 0));
  expect(priced - plain).toBeGreaterThan(0.5 * (linear - plain));
});

const METHODS = {
  "branch and bound": (part, pool = new JobPool()) => {
    const multipliers = new Float32Array(finish(Relaxation.of(part.graph)).states);
    finish(branchAndBound(part, pool, multipliers, memoryBytes));
  },
  "branch and cut": (part, pool = new JobPool()) => finish(branchAndCut(part, pool, memoryBytes)),
  "growing regions": (part) => finish(growRegions(part, new JobPool(), memoryBytes, 2)),
};

test.each(Object.keys(METHODS))("%s alone matches brute force, and elimination beyond that", (name) => {
  for (const problem of small) {
    const { network, parts } = partsOf(problem, UNREDUCED);
    METHODS[name](parts[0]);
    const cost = countedCost(problem, finish(network.layOut([parts[0].best])));
    expect([network.constant + parts[0].lowerBound, cost]).toEqual([problem.optimum, problem.optimum]);
  }
  for (const { part, optimum } of medium) {
    const fresh = new NetworkPart(part.graph, part.best);
    METHODS[name](fresh);
    expect([fresh.lowerBound, costOf(part.graph, fresh.best)]).toEqual([optimum, optimum]);
  }
});

test.each(["branch and bound", "branch and cut"])(
  "%s matches brute force where it has to branch deeply",
  (name) => {
    let deepest = 0;
    for (let seed = 0; seed < 12; seed++) {
      const part = tangle(seed);
      const pool = new JobPool();
      const submit = pool.submit.bind(pool);
      pool.submit = (own, job) => {
        for (const { barred } of job.tasks ?? [job.parent ?? { barred: [] }])
          deepest = Math.max(deepest, barred.length);
        return submit(own, job);
      };
      METHODS[name](part, pool);
      const optimum = optimumOf(part.graph);
      expect([part.lowerBound, costOf(part.graph, part.best)]).toEqual([optimum, optimum]);
    }
    expect(deepest).toBeGreaterThanOrEqual(3);
  },
);

test("regions that are joined before they are finished still end at the optimum of brute force", () => {
  for (let seed = 0; seed < 6; seed++) {
    const { graph, best } = tangle(seed);
    // Only a region has costs for neighbours.
    const stretches = graph.stretches.map((own) => ({ ...own, nextTo: undefined }));
    const part = new NetworkPart({ ...graph, stretches }, best);
    finish(growRegions(part, new JobPool(), memoryBytes, 1));
    const optimum = optimumOf(part.graph);
    expect([part.lowerBound, costOf(part.graph, part.best)]).toEqual([optimum, optimum]);
  }
});

test("fusion finds the best mixture of two arrangements and their mirror images", () => {
  for (const [
    seed,
    {
      part: { graph, best },
    },
  ] of medium.entries()) {
    const random = seededRandom(seed);
    const other = best.map((order) => shuffled(order, random));
    const part = new NetworkPart(graph, best);
    finish(fuse(part, [other]));
    const keeps = (order, at) =>
      [order, order.toReversed()].some((own) => [best[at].join(), other[at].join()].includes(own.join()));
    expect(part.cost).toBe(optimumOf(graph, keeps));
  }
});

const SEARCHES = {
  "growing regions": (part, pool) => growRegions(part, pool, memoryBytes, 4),
  "branch and cut": (part, pool) => branchAndCut(part, pool, memoryBytes),
};

test.each(Object.keys(SEARCHES))(
  "in %s, helper threads change neither the steps that count nor the arrangement",
  async (name) => {
    const problem = randomProblem(3, "WEIGHTED", {
      columns: 4,
      rows: 4,
      lines: 12,
      length: 8,
      multiplicity: 6,
    });
    async function run(pool) {
      const part = partsOf(problem).parts.reduce((a, b) => (a.pairs > b.pairs ? a : b));
      const works = [];
      function* recorded() {
        for (const work of SEARCHES[name](part, pool)) {
          if (work > 0) works.push(work);
          yield work;
        }
      }
      await runSteps(recorded(), {
        host: nodeHost,
        shouldStop: () => new Promise((resolve) => setImmediate(resolve, false)),
      });
      await pool.close();
      return { works, best: part.best, gap: part.gap };
    }
    const alone = await run(new JobPool());
    // The threads are started beforehand, so that they are sure to get some of the jobs.
    const started = [];
    for (const thread of [0, 1].map(() => nodeHost.threads.start("jobs"))) {
      while (!thread.receive()) await sleep(10);
      const early = ["ready"];
      started.push({
        post: (job) => thread.post(job),
        receive: () => early.pop() ?? thread.receive(),
        end: () => thread.end(),
      });
    }
    const pool = new JobPool({ ...nodeHost.threads, start: () => started.pop() }, 2, 0);
    expect(await run(pool)).toEqual({ ...alone, gap: 0 });
  },
);
