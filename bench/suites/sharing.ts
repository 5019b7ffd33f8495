// One workspace keeps every worker drawing large pictures and laying out schematics. Another does a newcomer's
// small tasks meanwhile, and they are timed against the same tasks on the idle service.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { lastOf } from "../../src/jobs/waiting.js";
import { packageFile } from "../../src/package.js";
import { type BenchContext, median, type Suite } from "../measure.js";
import { type Api, BACKENDS, Deployment } from "../service/deployment.js";
import { awaitJob, importInstance, submitJob } from "../service/jobs.js";
import { randomCorridor } from "../service/workload.js";

const WORKERS = 2;
const ROUNDS = 30;
const PAUSE_MS = 300;
const STEPS = ["upload", "solve", "SVG"] as const;

export const run: Suite = async ({ report }) => {
  for (const backend of BACKENDS) {
    const deployment = await Deployment.create({ backend, database: "outside" });
    try {
      await share(deployment, (figure) => report({ ...figure, name: `${backend}: ${figure.name}` }));
    } finally {
      await deployment.close();
    }
  }
};

async function share(deployment: Deployment, report: BenchContext["report"]): Promise<void> {
  const small = await deployment.startApi(0);
  for (let worker = 0; worker < WORKERS; worker++) await deployment.startWorker();
  const key = (await deployment.run(["keys", "create", "printer"])).stdout.trim();
  const large = { ...small, key, client: deployment.client(small.url, key) };

  // The first rounds only warm the processes up.
  await timeSmallTasks(small, 0);
  const idle = await timeSmallTasks(small, ROUNDS);
  const done = new AbortController();
  const load = await keepDrawing(large, done.signal);
  const samples: Promise<number>[] = [];
  const sampling = setInterval(() => samples.push(megabytesOf(small.process.pid)), 1000);
  // However slow the machine, the rounds span whole pictures, with their storing and their download.
  const busy = await timeSmallTasks(small, 2 * ROUNDS, () => load.drawn() < WORKERS);
  clearInterval(sampling);
  done.abort();
  await load.ended;
  const peak = Math.max(...(await Promise.all(samples)));

  for (const [step, name] of STEPS.entries()) {
    const detail = `medians of ${ROUNDS} or more: ${busy[step].toFixed(0)} ms for ${idle[step].toFixed(0)} ms`;
    const value = busy[step] / idle[step];
    report({ name: `a small ${name} beside large pictures`, value, unit: "× idle", atMost: 3, detail });
  }
  report({ name: "the API with its child processes", value: peak, unit: "MB", atMost: 500 });
  report({ name: "large pictures drawn meanwhile", value: load.drawn(), unit: "" });
}

async function send({ url, key = "" }: Api, path: string, request?: RequestInit): Promise<Response> {
  const response = await fetch(url + path, { ...request, headers: { authorization: `Bearer ${key}` } });
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response;
}

/** The median time of each step. Every round has a corridor of its own, so nothing comes from a store. */
async function timeSmallTasks(api: Api, firstSeed: number, goOn = () => false): Promise<number[]> {
  const rounds: number[][] = [];
  for (let seed = firstSeed; rounds.length < ROUNDS || goOn(); seed++) {
    const body = JSON.stringify(randomCorridor(seed, 6));
    const times = [performance.now()];
    const { id } = (await (await send(api, "/upload", { method: "POST", body })).json()) as { id: string };
    times.push(performance.now());
    const job = await awaitJob(api.client, await submitJob(api.client, id, { fresh: true }));
    times.push(performance.now());
    await (await send(api, `/jobs/${job.id}/result.svg`)).text();
    times.push(performance.now());
    rounds.push(times);
    await sleep(PAUSE_MS);
  }
  return STEPS.map((_, step) => median(rounds.map((times) => times[step + 1] - times[step])));
}

/** Twice as many callers as workers ask for posters, each a new one, and others for schematics. */
async function keepDrawing(api: Api, signal: AbortSignal) {
  const { client } = api;
  const instanceId = await importInstance(client, randomCorridor(1, 100));
  const job = await awaitJob(client, await submitJob(client, instanceId, { timeLimitSeconds: 1 }));
  let [asked, drawn] = [0, 0];
  async function poster(): Promise<void> {
    const path = `/jobs/${job.id}/result.png?paper=A0&lineWidth=${4 + ++asked / 1000}`;
    await (await send(api, path, { signal })).body?.pipeTo(Writable.toWeb(new Writable({ write: drop })));
    drawn++;
  }
  async function schematic(): Promise<void> {
    const id = await importInstance(client, readFileSync(packageFile("examples/harbour-city.geojson")));
    const call = `(instanceId: "${id}"`;
    await client.request(`mutation { makeSchematic${call}, again: true) { state } }`);
    await lastOf(client.subscribe(`subscription { schematicUpdated${call}) { state } }`));
    signal.throwIfAborted();
  }
  async function repeat(ask: () => Promise<void>): Promise<void> {
    try {
      for (;;) await ask();
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }
  const callers = Array.from({ length: WORKERS }, () => [poster, poster, schematic].map(repeat));
  await sleep(1000);
  return { ended: Promise.all(callers.flat()), drawn: () => drawn };
}

const drop = (_chunk: unknown, _encoding: unknown, next: () => void) => next();

/** The resident memory of a process and its children. */
async function megabytesOf(pid: number): Promise<number> {
  const { stdout } = await promisify(execFile)("ps", ["-A", "-o", "pid=,ppid=,rss="]);
  return stdout
    .split("\n")
    .map((row) => row.trim().split(/\s+/).map(Number))
    .filter(([own, parent]) => own === pid || parent === pid)
    .reduce((sum, [, , kibibytes]) => sum + (kibibytes * 1024) / 1e6, 0);
}
