import { afterEach, expect, jest, test } from "@jest/globals";
import { pino } from "pino";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { packageFile } from "../../src/package.js";
import { Solver } from "../../workers/solver.js";
import { endlessCorridor, optimumOf, randomCorridor, until } from "../support/service.js";

const MIB = 2 ** 20;
const file = packageFile("test/service/unrulyThread.js");
let solver;
afterEach(() => solver.close());

/** `ended` gives all that the solve has reported. */
function start(content, limits = {}) {
  const news = {};
  const stop = new AbortController();
  const task = { workspace: "ours", content, timeLimitSeconds: 600, memoryLimitBytes: 1024 * MIB, ...limits };
  const solving = solver.solve(task, { signal: stop.signal, report: (more) => Object.assign(news, more) });
  return {
    news,
    stop,
    ended: solving.then(() => (news.isWaiting ? "taken back" : { ...news, isWaiting: undefined })),
  };
}

test.each([
  ["spin", { timeLimitSeconds: 0.1 }, { error: { code: "TIME_LIMIT", message: expect.any(String) } }],
  [
    "hoard",
    { memoryLimitBytes: 16 * MIB },
    { error: { code: "MEMORY_LIMIT", message: expect.stringContaining("16 MiB") } },
  ],
  ["throw", {}, { error: { code: "SOLVER_FAILED", message: expect.stringContaining("out of order") } }],
  ["exit", {}, { error: { code: "SOLVER_FAILED", message: expect.any(String) } }],
])("a thread that will %s is ended, and the next task gets a new one", async (content, limits, ending) => {
  solver = new Solver(pino({ level: "silent" }), { file, stopGraceMs: 0, timeGraceMs: 0 });
  expect(await start(content, limits).ended).toEqual(ending);
  expect(await start("finish").ended).toEqual({});
});

test("a thread that overruns its time with a layout is ended, and the layout stands", async () => {
  solver = new Solver(pino({ level: "silent" }), { file, stopGraceMs: 0, timeGraceMs: 0 });
  const run = start("spin after a layout");
  await until(() => run.news.solution);
  const clock = jest.spyOn(performance, "now").mockReturnValue(performance.now() + 601_000);
  expect(await run.ended.finally(() => clock.mockRestore())).toEqual({ solution: { cost: 7 } });
});

test("a thread that ignores a stop is ended", async () => {
  solver = new Solver(pino({ level: "silent" }), { file, stopGraceMs: 0, timeGraceMs: 0 });
  const run = start("spin after a layout");
  await until(() => run.news.solution);
  run.stop.abort("CANCEL");
  expect(await run.ended).toEqual({ solution: { cost: 7 } });
  expect(await start("finish").ended).toEqual({});
});

test("tasks in line each get their own result, and one behind a long task is taken back", async () => {
  solver = new Solver(pino({ level: "silent" }));
  const small = [1, 2, 3].map((seed) => randomCorridor(seed, 12));
  const solve = (corridor) =>
    start(JSON.stringify(corridorFromJson(corridor)), { model: "PERIPHERY", algorithm: "EXACT" });
  // On a slow machine, any task may be taken back.
  const costOf = (corridor) =>
    until(async () => (await solve(corridor).ended).solution).then(({ cost }) => cost);
  const optima = await Promise.all(small.map(optimumOf));
  expect(new Set(optima).size).toBeGreaterThan(1);
  expect(await Promise.all(small.map(costOf))).toEqual(optima);

  const endless = solve(endlessCorridor());
  await until(() => endless.news.solution);
  expect(await solve(small[0]).ended).toBe("taken back");
  endless.stop.abort("CANCEL");
  expect(await endless.ended).toMatchObject({ solution: { status: "FEASIBLE" } });
  expect(await costOf(small[1])).toBe(optima[1]);
});
