import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { writeInstance } from "../../src/formats/writeInstance.js";
import {
  awaitJob,
  describeBackends,
  getJob,
  importInstance,
  startService,
  submitJob,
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
      expect(solution).toMatchObject({ status: "OPTIMAL", cost });
    });

    // The readers' own tests hold the library to the right results, so an upload need only agree with it.
    const brought = ["tables", "routes"].flatMap((folder) =>
      readdirSync(join(cases, folder)).flatMap((file) =>
        file === "expected.json" ? [] : `${folder}/${file}`,
      ),
    );
    test.each(brought)("an upload reads %s as the library does", async (path) => {
      const { instance, warnings, reading } = await readInstanceFile(join(cases, path));
      const uploaded = await (
        await fetch(`${service.url}/upload?name=Case`, { method: "POST", body: read(path) })
      ).json();
      expect(uploaded).toEqual({ id: expect.any(String), name: "Case", reading: reading?.summary, warnings });
      const stored = await service.client.request(`{ instance(id: "${uploaded.id}") { content } }`);
      expect(stored.instance.content).toBe(writeInstance({ ...instance, name: "Case" }));
    });

    const busFeed = "kuopio.zip";
    const otherFeeds = readdirSync(join(cases, "gtfs")).filter((file) => file !== busFeed);
    test.each(otherFeeds)("the feed %s is proven", async (file) => {
      const job = await solveFile(`gtfs/${file}`, {});
      expect(job).toMatchObject({ state: "SUCCEEDED", solution: { status: "OPTIMAL" } });
    });

    test.each([busFeed, "mexico-city.zip"])(
      "%s with its buses has a layout and a bound in time",
      async (file) => {
        const { state, solution } = await solveFile(
          `gtfs/${file}`,
          { timeLimitSeconds: 4 },
          { modes: ["all"] },
        );
        expect(state).toBe("SUCCEEDED");
        expect(solution.cost).toBeGreaterThan(0);
        expect(solution.lowerBound).toBeLessThanOrEqual(solution.cost);
      },
    );
  });
});
