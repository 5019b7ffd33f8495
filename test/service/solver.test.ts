import { afterEach, expect, jest, test } from "@jest/globals";
import { pino } from "pino";
import { packageFile } from "../../src/package.js";
import { Solver } from "../../workers/solver.js";
import { until } from "../support/service.js";

const MIB = 2 ** 20;
const file = packageFile("test/service/unrulyThread.js");
let solver;
afterEach(() => solver.close());

/** `ended` gives all that the solve has reported. */
function start(content, limits = {}) {
  const news = {};
  const stop = new AbortController();
  const task = { content, timeLimitSeconds: 600, memoryLimitBytes: 1024 * MIB, ...limits };
  const solving = solver.solve(task, { signal: stop.signal, report: (more) => Object.assign(news, more) });
  return { news, stop, ended: solving.then(() => news) };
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
