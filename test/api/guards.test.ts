import { readFileSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { buildSchema, getIntrospectionQuery } from "graphql";
import { LIMIT_NAMES, readLimits, variableOf } from "../../src/catalog/limits.js";
import { QueryLimits } from "../../src/api/queryLimits.js";
import { taskPool } from "../../src/catalog/taskPool.js";
import { endlessCorridor } from "../support/service.js";
import { corridorFile, ONE_CROSSING } from "./support.js";

const limits = readLimits({});
const schema = buildSchema(readFileSync("schema.graphql", "utf8"));
const times = (count, part) => Array.from({ length: count }, (_, index) => part(index)).join(" ");

function verdict(query, variables = {}) {
  try {
    new QueryLimits(limits, schema).parse(query, variables);
    return "allowed";
  } catch (error) {
    return error.code;
  }
}

test("every limit is documented, and a bad setting is named", () => {
  const page = readFileSync("docs/operations.md", "utf8");
  expect(LIMIT_NAMES.map(variableOf).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
  expect(() => readLimits({ UNCROSS_MAX_LINES: "many" })).toThrow(
    "UNCROSS_MAX_LINES: must be a whole number",
  );
});

describe("the default query limits", () => {
  const NESTED =
    "query($n: Int = 500) { libraries(first: $n) { nodes { instances(first: $n) { nodes { id } } } } }";

  test.each([
    ["introspection", getIntrospectionQuery()],
    ["a full page", `{ instances(first: 1000) { nodes { ${times(40, (n) => `f${n}: id`)} } } }`],
    [
      "a page of pictures",
      "{ libraries(first: 3) { nodes { instances { nodes { best { solution { svg } } } } } } }",
    ],
    [
      "a thousand jobs at once",
      `mutation { ${times(1000, (n) => `j${n}: submitJob(input: { instanceId: "x" }) { id state }`)} }`,
    ],
    [
      "5,000 lines in the query",
      `mutation { createInstance(input: { lines: [${times(5000, (n) => `{ id: "${n}", from: 1, to: 2 }`)}] }) { id } }`,
    ],
  ])("allow %s", (_, query) => expect(verdict(query)).toBe("allowed"));

  test.each([
    ["pages of pages", NESTED],
    ["many pictures", `{ job(id: 1) { solution { ${times(1000, (n) => `s${n}: svg`)} } } }`],
    ["one field many times", `{ ${times(5000, () => "__typename")} }`],
    [
      "fragments that double",
      `{ ...f0 } ${times(10, (n) => `fragment f${n} on Query { ${times(6, (k) => `a${k}: x { ...f${n + 1} }`)} }`)}`,
    ],
    [
      "many fragments",
      `{ ${times(2000, (n) => `...f${n}`)} } ${times(2000, (n) => `fragment f${n} on Query { a${n} }`)}`,
    ],
    [
      "many operations that share many variables",
      `${times(5000, (n) => `query q${n} { ...f }`)} fragment f on Query { a(x: [${times(30_000, () => "$v")}]) }`,
    ],
    ["a fragment that is not used", `{ a } fragment f on Query { ${times(5000, () => "a")} }`],
  ])("refuse %s as too costly", (_, query) => expect(verdict(query)).toBe("QUERY_TOO_COSTLY"));

  test.each([
    ["a cycle of fragments", "{ ...f } fragment f on Query { a { ...f } }"],
    ["a cycle through introspection", "{ ...f } fragment f on Query { __type { ...f } }"],
    ["nesting that would overflow the parser", "{ a ".repeat(30_000) + "}".repeat(30_000)],
  ])("refuse %s as too deep", (_, query) => expect(verdict(query)).toBe("QUERY_TOO_DEEP"));

  test("count comments too", () => expect(verdict(`${"#\n".repeat(200_001)}{ a }`)).toBe("LIMIT_EXCEEDED"));

  test("follow the variables", () => expect(verdict(NESTED, { n: 10 })).toBe("allowed"));
});

describe("tasks", () => {
  const reading = (corridor) => ({ corridor, limits });

  test("a task past its memory is refused, and the next one runs", async () => {
    const closing = new AbortController();
    const runnerFor = taskPool({ ...limits, taskMemoryMiB: 64 }, closing.signal);
    const run = runnerFor("w");
    try {
      const wide = await run("readCorridor", reading(corridorFile(200_000, ...Array(20).fill([1, 200_000]))));
      await expect(run("unsolvedLayout", wide)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
      expect((await run("readCorridor", reading(ONE_CROSSING))).lineCount).toBe(4);
    } finally {
      closing.abort();
    }
  });

  test("a task past its time is refused", async () => {
    const closing = new AbortController();
    const runnerFor = taskPool({ ...limits, taskSeconds: 0.001 }, closing.signal);
    // No process starts in a millisecond.
    await expect(runnerFor("w")("readCorridor", reading(ONE_CROSSING))).rejects.toThrow(
      "UNCROSS_MAX_TASK_SECONDS",
    );
    closing.abort();
  });

  test("work stops when its caller leaves, and a workspace's backlog does not hold up another", async () => {
    const closing = new AbortController();
    const runnerFor = taskPool(limits, closing.signal);
    const leaving = new AbortController();
    const task = reading(endlessCorridor());
    try {
      const backlog = Array.from({ length: 2000 }, () =>
        runnerFor("busy", leaving.signal)("readCorridor", task),
      );
      const outcomes = Promise.allSettled(backlog);
      await runnerFor("other")("readCorridor", task);
      leaving.abort();
      expect((await outcomes).at(-1)).toMatchObject({ status: "rejected" });
    } finally {
      closing.abort();
    }
  });
});
