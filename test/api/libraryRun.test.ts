// `uncross library run`, beside a running service.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "@jest/globals";
import { parse } from "csv-parse/sync";
import { importInstance, until } from "../support/service.js";
import { mutate, ONE_CROSSING, read, useService } from "./support.js";

const service = useService({ workers: 0 });
const library = (...args) => service.deployment.run(["library", ...args]);
const inFolder = (name) => join(service.deployment.dataDir, name);

/** It does what its instance is called. */
const PROGRAM = `
const { name, lines } = JSON.parse(require("fs").readFileSync(0, "utf8"));
const sides = lines.map(({ id }) => ({ line: id, from: "TOP", to: "TOP" }));
const linger = (detached) => {
  const child = require("child_process").spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"], { detached, stdio: "inherit" });
  require("fs").appendFileSync(process.argv[2], child.pid + "\\n");
  return child;
};
if (name === "good") for (const held = Buffer.alloc(2 ** 27, 1); process.cpuUsage().user < 200000; ) held[0]++;
if (name === "good" || name === "leaves a child") console.log(JSON.stringify({ sides }));
if (name === "leaves a child") linger(false).unref();
if (name === "endless") [false, true].forEach(linger);
if (name === "crashes") process.exit(3);
if (name === "chatters") console.log("cost: 0");
if (name === "incomplete") console.log(JSON.stringify({ sides: sides.slice(1) }));
if (name === "odd tracks") console.log(JSON.stringify({ tracks: { length: 5 } }));
`;
const OUTCOMES = {
  chatters: "INVALID_LAYOUT",
  crashes: "SOLVER_FAILED",
  good: "FEASIBLE",
  incomplete: "INVALID_LAYOUT",
  "leaves a child": "FEASIBLE",
  "odd tracks": "INVALID_LAYOUT",
  silent: "INVALID_LAYOUT",
};

async function libraryOf(name, instanceNames) {
  const { id } = await mutate(service.client, "createLibrary", { name });
  for (const one of instanceNames)
    await importInstance(service.client, ONE_CROSSING, { name: one, libraryId: id });
  return id;
}

const command = (pids) => ["--", process.execPath, inFolder("program.cjs"), inFolder(pids)];
const pidsIn = (name) => readFileSync(inFolder(name), { encoding: "utf8", flag: "a+" }).match(/\d+/g) ?? [];

/** An orphan that nobody reaps stays as a zombie. */
function hasEnded(pid) {
  try {
    return /\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return true;
  }
}

beforeAll(() => writeFileSync(inFolder("program.cjs"), PROGRAM));

test("each instance gets a run, whatever the program does, and none of its processes stays", async () => {
  const id = await libraryOf("Moods", Object.keys(OUTCOMES));
  const { status, stdout } = await library("run", "Moods", "--solver", "=moody", ...command("pids"));
  expect(status).toBe(0);
  expect(
    await read(service.client, "batch", stdout.trim(), "solvers succeeded failed finished timeLimitSeconds"),
  ).toEqual({
    ...{ solvers: ["=moody"], succeeded: 2, failed: 5, finished: true, timeLimitSeconds: 60 },
  });
  const rows = parse((await library("runs", id)).stdout, { columns: true });
  expect(Object.fromEntries(rows.map((row) => [row.instance, row.status]))).toEqual(OUTCOMES);
  const good = rows.find(({ instance }) => instance === "good");
  expect(good).toMatchObject({ solver: "'=moody", gap: "0", machine: expect.stringContaining("cores") });
  expect([Number(good.cpu_ms) >= 190, Number(good.peak_memory_mib) > 128]).toEqual([true, true]);
  expect(pidsIn("pids")).toHaveLength(1);
  await until(() => pidsIn("pids").every(hasEnded));
  expect((await library("ranking", "Moods")).stdout).toMatch(/\n1\t0\t0\t7\t5\t71.43%\t[\d.]+\t"=moody"\n$/);
});

test("at the time limit the program ends, with a child that has left its group", async () => {
  await libraryOf("Slow", ["slow"]);
  const script = 'setsid sleep 600 & echo $! $$ > "$0"; wait';
  await library(
    "run",
    "Slow",
    "--solver",
    "x",
    "--time-limit",
    "3",
    "--",
    "sh",
    "-c",
    script,
    inFolder("slow"),
  );
  expect(parse((await library("runs", "Slow")).stdout, { columns: true })).toMatchObject([
    { status: "TIME_LIMIT", limit_s: "3" },
  ]);
  expect(pidsIn("slow")).toHaveLength(2);
  await until(() => pidsIn("slow").every(hasEnded));
});

test("an interrupted command ends the program too", async () => {
  await libraryOf("Endless", ["endless"]);
  const run = service.deployment.start(["library", "run", "Endless", "--solver", "x", ...command("others")]);
  await until(() => pidsIn("others").length === 2);
  await run.stop("SIGINT");
  await until(() => pidsIn("others").every(hasEnded));
  expect((await library("runs", "Endless")).stdout.trim().split("\n")).toHaveLength(1);
});

test("wrong usage records nothing, and runs that all fail give the status 1", async () => {
  const id = await libraryOf("Quiet", ["silent"]);
  const run = (...args) => library("run", "Quiet", ...args);
  expect(await run("--solver", "x", "--", inFolder("missing"))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("cannot start"),
  });
  expect(await run("--solver", "FPT", ...command("none"))).toMatchObject({ status: 2 });
  expect(await run("--solver", "x", "--repetitions", "2", ...command("none"))).toMatchObject({ status: 1 });
  const { batches } = await service.client.request(`{ batches(libraryId: "${id}") { nodes { failed } } }`);
  expect(batches.nodes).toEqual([{ failed: 2 }]);
});

test("where no key is needed, a read-only key does not lock its maker out", async () => {
  await service.client.request(`mutation { createLibraryKey(libraryId: "${await libraryOf("Open", [])}") }`);
  expect(await service.client.request("{ service { keyRequired } }")).toEqual({
    service: { keyRequired: false },
  });
});
