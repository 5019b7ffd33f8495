import { describe, expect, test } from "@jest/globals";
import { allAssignments } from "../../bench/allAssignments.js";
import { splitCorridor } from "../../src/core/solvers/corridor/corridorPart.js";
import { Annealer } from "../../src/core/solvers/engines/maxCut/annealer.js";
import { bandOrder } from "../../src/core/solvers/engines/maxCut/bandOrder.js";
import { SearchTree } from "../../src/core/solvers/engines/maxCut/branchAndBound.js";
import { corridorModel } from "../../src/core/solvers/engines/maxCut/corridorModel.js";
import { mergeModel, simplify } from "../../src/core/solvers/engines/maxCut/merges.js";
import { ProofNode } from "../../src/core/solvers/engines/maxCut/proofNode.js";
import { planFor } from "../../src/core/solvers/engines/maxCut/semidefinite/bounder.js";
import { pick, seededRandom } from "../../src/core/solvers/random.js";
import { runToEnd } from "../../src/core/solvers/steps.js";
import {
  certify,
  countLayout,
  generateCorridor,
  generateInstance,
  layoutFromSides,
  solve,
  verify,
} from "../../src/index.js";
import { corridorOf, randomCorridor } from "../support/randomCorridor.js";
import { recordingSearch } from "../support/search.js";
import { tickingHost } from "../support/tickingHost.js";

const wide = generateCorridor({ family: "random", lines: 60 });
const small = (seed) =>
  randomCorridor(seed, { lines: 4 + (seed % 4), stations: 3 + (seed % 9), pins: (seed % 5) / 4 });

/** A certificate by branch and bound, even for a narrow corridor. Without cuts or a matrix, the search must branch. */
async function certifyByTree(corridor, cramped = {}, hasRootTies = true) {
  const { model, ends } = runToEnd(corridorModel(corridor.lines));
  const proof = new ProofNode(ends.map((end) => (end < 0 ? 1 : end + 2)));
  proof.renumber(bandOrder(model));
  // Ties alone settle most small corridors.
  const merge = bandOrder(model);
  const root = hasRootTies
    ? runToEnd(simplify(model, merge, proof.tie.bind(proof)))
    : { model: runToEnd(mergeModel(model, merge)), merge };
  const search = recordingSearch();
  const tree = new SearchTree(
    { ...planFor(root.model, 1e8), ...cramped },
    1e8,
    new Annealer(model, search),
    search,
  );
  runToEnd(tree.explore({ ...root, proof }));
  const lines = corridor.lines.map((_, line) => line + 1);
  const parts = proof.proven > 0 ? [{ lines, proof: proof.treeFor(proof.proven) }] : [];
  return { ...(await certify(corridor)), lowerBound: proof.proven, parts };
}

/** The same proof beside a layout that costs more, so that only the proof stands in the way of a higher bound. */
function withWorseLayout(corridor, certificate, random) {
  const side = (pin) => pin ?? pick(random, ["TOP", "BOTTOM"]);
  for (let attempt = 0; attempt < 20; attempt++) {
    const sides = corridor.lines.map((line) => ({
      line: line.id,
      from: side(line.fromSide),
      to: side(line.toSide),
    }));
    const tracks = layoutFromSides(corridor, sides);
    const { cost } = countLayout(corridor, tracks);
    if (cost > certificate.cost) return { ...certificate, tracks, cost };
  }
}

const nodesOf = (tree) => (tree.split ? [tree, ...nodesOf(tree.same), ...nodesOf(tree.opposite)] : [tree]);
const refusalOf = (...stated) =>
  verify(...stated).then(
    () => "accepted",
    ({ code, message }) => `${code}: ${message}`,
  );

/** Changes one number of a node, or adds a tie or a cut that may be false. */
function forge(tree, variables, random) {
  const node = pick(random, nodesOf(tree));
  const literal = () => pick(random, [1, -1]) * (1 + Math.floor(random() * variables));
  const weight = () => Math.round(2 ** 18 * (random() - 0.3));
  const forgeries = [
    () => node.ties.push([Math.abs(literal()), literal()]),
    () => node.ties.length > 0 && (pick(random, node.ties)[1] *= -1),
    () => node.split && (node.opposite = node.same),
    () => node.cuts?.push([weight(), ...Array.from({ length: pick(random, [1, 2, 3, 4]) }, literal)]),
    () => node.diagonal && (node.diagonal = node.diagonal.map((entry) => entry - Math.abs(weight()))),
    () => node.variables?.pop() && node.diagonal.pop(),
  ];
  pick(random, forgeries)();
}

test("on 1,000 small corridors, both kinds of proof reach the optimum, and no forgery passes it", async () => {
  let [forgeries, splits] = [0, 0];
  for (let seed = 1; seed <= 1000; seed++) {
    const [corridor, random] = [small(seed), seededRandom(seed)];
    const optimum = allAssignments(corridor.lines);
    const [swept, branched] = [
      await certify(corridor),
      await certifyByTree(corridor, [{}, { cuts: 0 }, { matrixBytes: 0 }][seed % 3], seed % 7 === 0),
    ];
    for (const certificate of [swept, branched])
      expect([seed, await verify(corridor, certificate)]).toEqual([
        seed,
        { cost: optimum, lowerBound: optimum },
      ]);

    if (branched.parts[0]?.proof.split) splits++;
    const worse = withWorseLayout(corridor, swept, random);
    if (!worse) continue;
    const lines = corridor.lines.map((_, line) => line + 1);
    const attempts = [[{ lines, proof: "sweep" }], [...swept.parts, ...swept.parts], branched.parts];
    for (let count = 0; count < 6 && optimum > 0; count++) {
      attempts.push(structuredClone(branched.parts));
      forge(attempts.at(-1)[0].proof, 2 * lines.length + 1, random);
    }
    for (const parts of attempts) {
      const verdict = await refusalOf(corridor, { ...worse, parts, lowerBound: optimum + 1 });
      expect([seed, verdict]).toEqual([seed, expect.stringMatching(/^INVALID_INPUT/)]);
      forgeries++;
    }
  }
  expect(forgeries).toBeGreaterThan(3000);
  expect(splits).toBeGreaterThan(30);
});

test.each([0, 0.1, 0.5, 1])(
  "a wide corridor with %d of its ends pinned gets a tree that holds",
  async (pins) => {
    const corridor = randomCorridor(3, { lines: 70, stations: 25, pins });
    const [{ cost }, certificate] = [await solve(corridor), await certify(corridor)];
    expect(certificate.parts.map(({ proof }) => typeof proof)).toEqual(["object"]);
    expect(await verify(corridor, JSON.parse(JSON.stringify(certificate)))).toEqual({
      cost,
      lowerBound: cost,
    });
  },
);

test("narrow, wide and crossing-free parts are certified together, the same each time", async () => {
  const shifted = ({ lines }, by, prefix) =>
    lines.map(({ id, from, to }) => ({ id: prefix + id, from: from + by, to: to + by }));
  const narrow = generateCorridor({ family: "band", lines: 30, multiplicity: 8 });
  const nested = {
    lines: Array.from({ length: 40 }, (_, at) => ({ id: `${at}`, from: 1 + at, to: 90 - at })),
  };
  const lines = [...shifted(wide, 100, "w"), ...shifted(nested, 200, "f"), ...shifted(narrow, 0, "n")];
  const corridor = { kind: "corridor", stations: Array.from({ length: 300 }, (_, at) => `S${at}`), lines };
  expect(runToEnd(splitCorridor(lines)).length).toBe(3);
  const [{ cost }, certificate] = [await solve(corridor), await certify(corridor)];
  expect(certificate.parts.map(({ proof }) => typeof proof)).toEqual(["string", "object"]);
  expect(await verify(corridor, certificate)).toEqual({ cost, lowerBound: cost });
  expect(await certify(corridor, { threads: 1, host: tickingHost() })).toEqual(certificate);
});

test("stopped at any time, it certifies the bound that it has", async () => {
  const corridor = generateCorridor({ family: "random", lines: 120 });
  const bounds = [];
  for (const timeLimitSeconds of [0, 0.03, 0.1, 0.2]) {
    const certificate = await certify(corridor, { timeLimitSeconds, host: tickingHost() });
    const { cost, lowerBound } = await verify(corridor, certificate);
    bounds.push(lowerBound / cost);
  }
  expect(bounds[0]).toBe(0);
  expect(bounds.some((share) => share > 0.5 && share < 1)).toBe(true);
});

test("without the memory for a proof it ends, and keeps the layout that it was given", async () => {
  const { cost, tracks } = await solve(wide);
  const certificate = await certify(wide, { memoryLimitBytes: 1000, start: tracks });
  expect(await verify(wide, certificate)).toEqual({ cost, lowerBound: 0 });
});

test("what has no certificate is refused", async () => {
  const wished = { ...corridorOf([1, 3], [1, 3]), wishes: [{ between: [1, 2], left: "A", right: "B" }] };
  await expect(certify(generateInstance({ family: "tree", lines: 5 }))).rejects.toThrow("this is a network");
  await expect(certify(wide, { model: "free" })).rejects.toThrow("only the model PERIPHERY");
  await expect(certify(wished)).rejects.toThrow("wishes");
  await expect(verify(wished, await certify(corridorOf([1, 3], [1, 3])))).rejects.toThrow("wishes");
});

describe("the checker refuses", () => {
  const corridor = randomCorridor(5, { lines: 40, stations: 50, pins: 0.1 });
  const valid = certifyByTree(corridor, { cuts: 0 });
  const leafOf = ({ parts }) => nodesOf(parts[0].proof).at(-1);
  const fullest = ({ tracks }) => tracks.toSorted((a, b) => b.atTo.length - a.atTo.length)[0];

  test("nothing in the certificate that the others start from", async () => {
    expect(nodesOf((await valid).parts[0].proof).length).toBeGreaterThan(2);
    expect(await refusalOf(corridor, await valid)).toBe("accepted");
  });

  test.each([
    ["a raised bound", (it) => it.lowerBound++, "from 0 to the cost"],
    ["a raised bound and cost", (it) => (it.lowerBound = ++it.cost), "the layout has"],
    ["a dropped leaf", (it) => delete it.parts[0].proof.opposite, "leaf of the tree is missing"],
    [
      "a subtree in the place of its parent",
      (it) => (it.parts[0].proof = it.parts[0].proof.same),
      /tie|variables|definite/,
    ],
    ["a dropped part", (it) => it.parts.pop(), "it proves a bound of 0"],
    ["a part counted twice", (it) => it.parts.push(it.parts[0]), "in no other part"],
    ["a lowered diagonal", (it) => leafOf(it).diagonal.fill(1), "not positive definite"],
    ["a negative multiplier", (it) => leafOf(it).cuts.push([-1, 2, 3, 4]), "a weight >= 0"],
    ["an even cut", (it) => leafOf(it).cuts.push([1, 2, 3]), "an odd number"],
    ["numbers that would be rounded", (it) => leafOf(it).diagonal.fill(2 ** 60), "too large"],
    ["a line missing from a track", (it) => fullest(it).atTo.pop(), "the wrong lines"],
    ["a line twice on a track", (it) => fullest(it).atTo.copyWithin(0, -1), "the wrong lines"],
    ["a crossing inside a station", (it) => fullest(it).atFrom.reverse(), "cross inside station"],
    ["a later version", (it) => it.version++, "version 1"],
  ])("%s", async (_, change, message) => {
    const certificate = structuredClone(await valid);
    change(certificate);
    const verdict = await refusalOf(corridor, certificate);
    expect(verdict).toMatch(/^INVALID_INPUT/);
    expect(verdict).toMatch(message);
  });

  test("another instance's certificate, also if only a pin differs", async () => {
    expect(await refusalOf(randomCorridor(6, { lines: 40, stations: 50 }), await valid)).toMatch(
      "the wrong lines",
    );
    const [pinned, free] = [corridorOf([1, 4], [2, 3, "TOP", "BOTTOM"]), corridorOf([1, 4], [2, 3])];
    expect(await refusalOf(free, await certify(pinned))).toMatch("it proves a bound of 0, not 1");
    expect(await refusalOf(pinned, await certify(free))).toMatch("against its pin");
  });

  test("an end between passing lines", async () => {
    const nested = corridorOf([1, 4], [2, 3], [1, 4]);
    const { tracks } = await solve(nested, { model: "FREE" });
    expect(await refusalOf(nested, { ...(await certify(nested)), tracks })).toMatch("ends inside");
  });

  test("any wrong value anywhere with a message of its own, or else proves the same", async () => {
    const random = seededRandom(1);
    const junk = [
      null,
      undefined,
      "x",
      "",
      -1,
      0,
      0.5,
      1e308,
      NaN,
      true,
      [],
      {},
      [[]],
      [null],
      { length: 1e9 },
    ];
    const { cost } = await valid;
    for (let attempt = 0; attempt < 1000; attempt++) {
      const root = { certificate: structuredClone(await valid) };
      let [holder, key] = [root, "certificate"];
      while (typeof holder[key] === "object" && Object.keys(holder[key]).length > 0 && random() < 0.85)
        [holder, key] = [holder[key], pick(random, Object.keys(holder[key]))];
      holder[key] = pick(random, junk);
      const verdict = await verify(corridor, root.certificate).catch((error) => error);
      expect(verdict.code ?? verdict.cost).toEqual(verdict instanceof Error ? "INVALID_INPUT" : cost);
    }
  });

  test("what is past its limits", async () => {
    const certificate = structuredClone(await valid);
    expect(await refusalOf(corridor, certificate, { maxSteps: 1e5 })).toMatch(/^LIMIT_EXCEEDED/);
    for (let depth = 0; depth < 1e5; depth++)
      certificate.parts[0].proof = { split: [2, 3], same: certificate.parts[0].proof };
    expect(await refusalOf(corridor, certificate)).toMatch("too deep");
    const swept = await certify(wide);
    swept.parts[0].proof = "sweep";
    expect(await refusalOf(wide, swept, { maxSteps: 1e7 })).toMatch(/^LIMIT_EXCEEDED/);
  });
});
