import { describe, expect, test } from "@jest/globals";
import * as core from "../../src/core/index.js";
import { countPins, ignoredPinsWarnings } from "../../src/core/model/pins.js";
import { ShortCorridor } from "../../src/core/model/shortCorridor.js";
import { runToEnd } from "../../src/core/model/steps.js";
import { validateInstance } from "../../src/core/model/validateInstance.js";
import { check, solve } from "../../src/host/solve.js";
import { corridorOf } from "../support/randomCorridor.js";

const { countLayout, exportProblem, generateCorridor, unsolvedLayout } = core;
const corridor = corridorOf([1, 3], [2, 4]);

/** Each call that takes an instance and a model. */
const CALLS = {
  solve,
  check,
  countLayout: (instance, options) => countLayout(instance, unsolvedLayout(instance), options),
  exportProblem: (instance, options) => exportProblem(instance, { format: "lp", ...options }),
};

/** Undefined where the call succeeds. */
async function refusalOf(call) {
  try {
    await call();
  } catch (error) {
    return error;
  }
}

describe("an unknown option", () => {
  test.each([
    ["solve", { timeLimit: 1 }, "timeLimit: there is no such option; did you mean timeLimitSeconds?"],
    ["solve", { memoryLimit: 1 }, "did you mean memoryLimitBytes?"],
    ["solve", { "change-price": 1 }, "did you mean changePrice?"],
    ["solve", { progress() {} }, "did you mean onProgress?"],
    ["solve", { algoritm: "fpt" }, "did you mean algorithm?"],
    ["check", { timeLimit: 1 }, "did you mean timeLimitSeconds?"],
    ["check", { algorithm: "fpt" }, "the options are model, layout, timeLimitSeconds"],
    ["countLayout", { weight: {} }, "did you mean weights?"],
    ["exportProblem", { rows: 5 }, "did you mean maxRows?"],
  ])("of %s, as in %j, is refused with the right name", async (name, options, message) => {
    expect(await refusalOf(() => CALLS[name](corridor, options))).toMatchObject({
      code: "INVALID_INPUT",
      message: expect.stringContaining(message),
    });
  });

  test("of generateCorridor is named before what it leaves missing", () => {
    expect(() => generateCorridor({ family: "band", line: 5 })).toThrow("did you mean lines?");
  });

  test.each(Object.keys(CALLS))("of %s passes if it is undefined", async (name) => {
    expect(await refusalOf(() => CALLS[name](corridor, { timeLimit: undefined }))).toBeUndefined();
  });
});

/** A and B run from Harbour to Market, where A turns left and B right. */
function fork(pinsOfA = {}) {
  const places = { h: [0, 0], m: [1, 0], n: [2, 1], s: [2, -1] };
  const labels = { h: "Harbour", m: "Market", n: "North", s: "South" };
  const track = (from, to, ...lines) => ({ from, to, course: [places[from], places[to]], lines });
  return {
    kind: "network",
    nodes: Object.entries(places).map(([id, position]) => ({ id, position, station: { label: labels[id] } })),
    lines: [{ id: "a", label: "Red" }, { id: "b" }],
    tracks: [
      track("h", "m", { id: "a", ...pinsOfA }, { id: "b", ...(pinsOfA.fromSide && { fromSide: "TOP" }) }),
      track("m", "n", { id: "a" }),
      track("m", "s", { id: "b" }),
    ],
  };
}

describe("a network with a pinned end", () => {
  const pinned = fork({ fromSide: "BOTTOM" });

  test.each(Object.keys(CALLS))("is refused by %s unless a model is asked for", async (name) => {
    expect(await refusalOf(() => CALLS[name](pinned, {}))).toMatchObject({
      code: "INVALID_INPUT",
      message: expect.stringMatching(/"Red" is pinned at "Harbour".*--model periphery.*weighted or free/),
    });
    expect(await refusalOf(() => CALLS[name](pinned, { model: "weighted" }))).toBeUndefined();
    expect(await refusalOf(() => CALLS[name](fork(), {}))).toBeUndefined();
  });

  test("is refused for a pin at a track's far end too", async () => {
    const network = core.withPins(fork(), [{ line: "b", track: 2, port: "TO", side: "TOP" }]);
    await expect(solve(network)).rejects.toThrow('line "b" is pinned at "South"');
  });

  test.each([
    ["PERIPHERY", 1, []],
    ["FREE", 0, ["the model free leaves 2 pinned ends aside; only periphery honours pins"]],
    ["WEIGHTED", 0, ["the model weighted leaves 2 pinned ends aside; only periphery honours pins"]],
  ])(
    "has under %s %d crossings, and a warning if the pins are left aside",
    async (model, crossings, warnings) => {
      expect(await solve(pinned, { model })).toMatchObject({ status: "OPTIMAL", crossings });
      expect(ignoredPinsWarnings(countPins(pinned), model)).toEqual(warnings);
    },
  );
});

test("a result says so if the positions were invented", async () => {
  const invented = (network) => ({ ...network, inventedPositions: true });
  for (const network of [fork(), fork({ fromSide: "BOTTOM" })]) {
    for (const call of [solve, check]) {
      expect(await call(invented(network), { model: "periphery" })).toHaveProperty("inventedPositions", true);
      expect(await call(network, { model: "periphery" })).not.toHaveProperty("inventedPositions");
    }
  }
});

describe("the stations that a line skips", () => {
  const plain = corridorOf([1, 30], [1, 20], [10, 25], [15, 30]);
  const skipping = (skips) => ({ ...plain, lines: plain.lines.with(2, { ...plain.lines[2], skips }) });

  test.each([[[10]], [[25]], [[12, 11]], [[12, 12]], [[11.5]], [["12"]], [12], [null]])(
    "cannot be %j",
    async (skips) => {
      await expect(solve(skipping(skips))).rejects.toThrow(
        "lines[2].skips: expected a list of stations between 10 and 25",
      );
    },
  );

  test.each(["PERIPHERY", "WEIGHTED"])("change no layout under %s", async (model) => {
    const [express, local] = [await solve(skipping([11, 15, 20]), { model }), await solve(plain, { model })];
    expect([express.cost, express.tracks]).toEqual([local.cost, local.tracks]);
  });

  test("survive a change of pins, and the leaving out of idle stations", () => {
    const express = skipping([11, 15, 20]);
    const pinned = core.withPins(express, [{ line: "C", track: 9, port: "FROM", side: "TOP" }]);
    expect(pinned.lines[2].skips).toEqual([11, 15, 20]);
    const { corridor: short } = runToEnd(ShortCorridor.of(express));
    validateInstance(short);
    expect(short.lines[2].skips.map((position) => short.stations[position - 1])).toEqual([
      plain.stations[14],
      plain.stations[19],
    ]);
  });
});

test("without HiGHS, ilp is refused and auto still proves", async () => {
  await expect(core.solve(fork(), { algorithm: "ilp" })).rejects.toMatchObject({
    code: "INVALID_INPUT",
    message: expect.stringMatching(/^algorithm: ilp needs the solver HiGHS.*use auto/),
  });
  expect(await core.solve(fork())).toMatchObject({ status: "OPTIMAL", cost: 0 });
});
