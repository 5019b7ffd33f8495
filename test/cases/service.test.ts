import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { countLayout } from "../../src/core/model/countLayout.js";
import { readInstance, readInstanceFile } from "../../src/formats/readInstance.js";
import { writeInstance } from "../../src/formats/writeInstance.js";
import {
  awaitJob,
  cancelJob,
  describeBackends,
  getJob,
  importInstance,
  startService,
  submitJob,
  until,
} from "../support/service.js";

const cases = process.env.UNCROSS_CASES;
const read = (path) => readFileSync(join(cases, path));

(cases ? describe : describe.skip)("the known cases, as jobs", () => {
  describeBackends("real corridors", (backend) => {
    let service;
    afterAll(() => service?.stop());

    test("come back proven by subscription, and are still there after a restart", async () => {
      service = await startService({ backend });
      const jobs = [];
      for (const [name, crossings] of Object.entries({ kuopio: 5, "mexico-city": 2, porto: 0 })) {
        const instance = await importInstance(service.client, read(`corridors/${name}.json`));
        jobs.push(await awaitJob(service.client, await submitJob(service.client, instance)));
        expect(jobs.at(-1)).toMatchObject({ state: "SUCCEEDED", solution: { status: "OPTIMAL", crossings } });
      }

      expect(await service.process.stop()).toBe(0);
      const { client } = await service.deployment.startApi();
      for (const job of jobs) expect(await getJob(client, job.id)).toEqual(job);
    });
  });

  if (!cases) return;

  describe("networks and feeds", () => {
    let service;
    beforeAll(async () => {
      service = await startService();
    });
    afterAll(() => service?.stop());

    async function solveFile(path, options, reading = {}) {
      const { client } = service;
      return awaitJob(
        client,
        await submitJob(client, await importInstance(client, read(path), reading), {
          timeLimitSeconds: 240,
          ...options,
        }),
      );
    }

    const networks = Object.entries(JSON.parse(read("networks.json").toString()));
    const optima = networks.flatMap(([file, known]) =>
      ["periphery", "free", "weighted"].map((model) => [file, model, known[model]]),
    );
    test.each(optima)("%s under %s costs %d", async (file, model, cost) => {
      const { solution } = await solveFile(`networks/${file}`, { model: model.toUpperCase() });
      expect(solution).toMatchObject({ status: "OPTIMAL", cost, lowerBound: cost });
    });

    // The readers' own tests hold the library to the right results, so an upload need only agree with it.
    const brought = ["tables", "routes"].flatMap((folder) =>
      readdirSync(join(cases, folder)).flatMap((file) =>
        file === "expected.json" ? [] : `${folder}/${file}`,
      ),
    );
    test.each(brought)("an upload reads %s as the library does", async (path) => {
      const encoding = JSON.parse(read("tables/expected.json"))[basename(path)]?.encoding;
      const { instance, warnings, reading } = await readInstanceFile(join(cases, path), { encoding });
      const query = new URLSearchParams({ name: "Case", ...(encoding && { encoding }) });
      const uploaded = await (
        await fetch(`${service.url}/upload?${query}`, { method: "POST", body: read(path) })
      ).json();
      const keys = { id: expect.any(String), contentHash: expect.any(String) };
      expect(uploaded).toEqual({ ...keys, name: "Case", reading: reading?.summary, warnings });
      const stored = await service.client.request(`{ instance(id: "${uploaded.id}") { content } }`);
      expect(stored.instance.content).toBe(writeInstance({ ...instance, name: "Case" }));
    });

    const busFeed = "kuopio.zip";
    const otherFeeds = readdirSync(join(cases, "gtfs")).filter((file) => file !== busFeed);
    /** What the counter makes of a job's layout. */
    async function recount({ id }) {
      const fields = "model instance { content } solution { tracks { from to atFrom atTo } }";
      const { job } = await service.client.request(`{ job(id: "${id}") { ${fields} } }`);
      const { instance } = await readInstance(job.instance.content);
      return countLayout(instance, job.solution.tracks, { model: job.model }).cost;
    }

    test.each(otherFeeds)("the feed %s is proven", async (file) => {
      const job = await solveFile(`gtfs/${file}`, {});
      const cost = await recount(job);
      expect(job).toMatchObject({
        state: "SUCCEEDED",
        solution: { status: "OPTIMAL", cost, lowerBound: cost },
      });
    });

    /** Cancels the job once its bound is half of its cost, however long the machine takes to get there. */
    async function solveHalfway(path, reading = {}) {
      const { client } = service;
      const instance = await importInstance(client, read(path), reading);
      const id = await submitJob(client, instance, { timeLimitSeconds: 600 });
      const isHalfway = async () => {
        const { job } = await client.request(`{ job(id: "${id}") { bestSoFar { cost lowerBound } } }`);
        return job.bestSoFar !== null && 2 * job.bestSoFar.lowerBound >= job.bestSoFar.cost;
      };
      await until(isHalfway);
      const job = await cancelJob(client, id);
      expect(job.solution.cost).toBe(await recount(job));
      expect(job.solution.cost).toBeGreaterThan(0);
      expect(job.solution.lowerBound).toBeGreaterThanOrEqual(job.solution.cost / 2);
      return job.solution;
    }

    test.each([busFeed, "mexico-city.zip"])(
      "%s with its buses gets a layout and a bound near it",
      async (file) => {
        const { cost, lowerBound } = await solveHalfway(`gtfs/${file}`, { modes: ["all"] });
        expect(lowerBound).toBeLessThanOrEqual(cost);
      },
    );

    test.each([
      ["kuopio.json", 12_531],
      ["mexico-city.json", 19_887],
    ])(
      "a job on %s that is cancelled has the optimum of %d between its bound and its cost",
      async (file, optimum) => {
        const { cost, lowerBound } = await solveHalfway(`hard-networks/${file}`);
        expect(lowerBound).toBeLessThanOrEqual(optimum);
        expect(cost).toBeGreaterThanOrEqual(optimum);
      },
    );
  });
});
