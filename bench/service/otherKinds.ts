// For suite `faults`: each fault also strikes a picture, a schematic and a webhook that are under way.
import { readFileSync } from "node:fs";
import { packageFile } from "../../src/package.js";
import type { BenchContext } from "../measure.js";
import type { Api } from "./deployment.js";
import { awaitJob, importInstance, submitJob } from "./jobs.js";
import { insist, until } from "./processes.js";
import { startReceiver } from "./receiver.js";
import { randomCorridor, sql } from "./workload.js";

/** A receiver that leaves each call to `/held` unanswered while a fault is being prepared. */
export async function startSlowReceiver() {
  const gate = { opened: Promise.resolve() };
  const receiver = await startReceiver(async ({ url, response }) => {
    if (url === "/held") await gate.opened;
    response.end();
  });
  return { ...receiver, gate };
}

export type Receiver = Awaited<ReturnType<typeof startSlowReceiver>>;

export async function prepareOtherKinds(
  { client, url, key = "" }: Pick<Api, "client" | "url" | "key">,
  databaseUrl: string,
  receiver: Receiver,
) {
  const city = await importInstance(client, readFileSync(packageFile("examples/harbour-city.geojson")));
  const corridor = await importInstance(client, randomCorridor(1, 30));
  const drawn = (await awaitJob(client, await submitJob(client, corridor))).id;
  const ownJobs = [drawn];
  const lost = { pictures: 0, schematics: 0 };
  const running = async (kind: string) =>
    (await sql(databaseUrl, "SELECT FROM jobs WHERE kind = $1 AND state = 'RUNNING'", [kind])).length > 0;

  /** Tiles take no notice of `lineWidth`, so each is drawn anew and has the same bytes. Only a 503 is tried again. */
  const tiles = (lineWidth: number) =>
    insist(async () => {
      const headers = { authorization: `Bearer ${key}` };
      const response = await fetch(`${url}/jobs/${drawn}/result.pmtiles?lineWidth=${lineWidth}`, { headers });
      const bytes = Buffer.from(await response.arrayBuffer());
      return response.status === 503 && !bytes.includes("worker died") ? undefined : bytes;
    });
  const expected = await tiles(1);

  async function schematicEnd(): Promise<string | undefined> {
    const { instance } = await client.request<{ instance: { schematic: { state: string } } }>(
      `{ instance(id: "${city}") { schematic { state } } }`,
    );
    return /QUEUED|RUNNING/.test(instance.schematic.state) ? undefined : instance.schematic.state;
  }

  return {
    /** The solves that it has made for itself. */
    ownJobs,
    /** Resolves once all three are under way, to what must be awaited after the fault. */
    async begin(step: number): Promise<() => Promise<void>> {
      let open = () => undefined as unknown;
      receiver.gate.opened = new Promise((resolve) => (open = resolve));
      const options = { webhook: `${receiver.origin}/held`, idempotencyKey: `held ${step}` };
      const held = await insist(() => submitJob(client, corridor, options));
      ownJobs.push(held);
      await until(() => receiver.callsFor(held).length > 0);
      await insist(() =>
        client.request(`mutation { makeSchematic(instanceId: "${city}", again: true) { state } }`),
      );
      let isDrawn = false;
      const picture = tiles(2 + step / 100).finally(() => (isDrawn = true));
      await until(async () => isDrawn || (await running("DRAW")));
      return async () => {
        open();
        if (!(await picture).equals(expected)) lost.pictures++;
        if ((await insist(schematicEnd)) !== "SUCCEEDED") lost.schematics++;
      };
    },
    /** `ids` are the suite's own jobs, each with a webhook. */
    async report(report: BenchContext["report"], ids: string[]): Promise<void> {
      const again = async (kind: string) => {
        const rows = await sql(databaseUrl, "SELECT FROM jobs WHERE kind = $1 AND attempts > 1", [kind]);
        return `${rows.length} needed another attempt`;
      };
      const none = (name: string, value: number, detail?: string) =>
        report({ name, value, unit: "jobs", atMost: 0, detail });
      none("pictures lost or wrong", lost.pictures, await again("DRAW"));
      none("schematics lost", lost.schematics);
      const messagesOf = (id: string) =>
        new Set(receiver.callsFor(id).map(({ headers }) => headers["webhook-id"])).size;
      const hooked = [...ids, ...ownJobs.slice(1)];
      none("without exactly one message", hooked.filter((id) => messagesOf(id) !== 1).length);
      const undelivered = await sql(
        databaseUrl,
        "SELECT FROM jobs WHERE kind = 'NOTIFY' AND state <> 'SUCCEEDED'",
      );
      none("webhooks not on record as delivered", undelivered.length, await again("NOTIFY"));
    },
  };
}
