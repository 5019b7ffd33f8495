import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { startReceiver } from "../../bench/service/receiver.js";
import { readWebhookSettings } from "../../src/catalog/webhooks.js";
import { mutation, read, refusal } from "../api/support.js";
import {
  awaitJob,
  cancelJob,
  describeBackends,
  ENDLESS,
  endlessCorridor,
  importInstance,
  randomCorridor,
  startService,
  submitJob,
  until,
} from "../support/service.js";

const TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736";
const TRACEPARENT = `00-${TRACE_ID}-00f067aa0ba902b7-01`;

describeBackends("webhooks", (backend) => {
  let service, receiver, stranger, worker, small, endless;

  /** The path of a webhook says how each of its calls is answered: with a status, or not at all. */
  function answer({ url, response, event }) {
    const status = url.split("/")[receiver.callsFor(event.data.id).length] || "204";
    if (status !== "silence") response.writeHead(Number(status), { location: stranger.origin }).end();
  }

  beforeAll(async () => {
    [receiver, stranger] = [await startReceiver(answer), await startReceiver()];
    service = await startService({
      backend,
      workers: 0,
      env: { ...receiver.env, UNCROSS_LEASE_SECONDS: "2" },
    });
    worker = await service.deployment.startWorker();
    small = await importInstance(service.client, randomCorridor(1, 8));
    endless = await importInstance(service.client, endlessCorridor());
  });
  afterAll(async () => {
    await service.stop();
    [receiver, stranger].forEach((server) => server.close());
  });

  const submit = (instanceId, options = {}, path = "/") =>
    submitJob(service.client, instanceId, { ...options, webhook: receiver.origin + path });
  const heard = (id, count = 1) => until(() => receiver.callsFor(id)[count - 1]);
  const deliveryOf = async (id) =>
    (await read(service.client, "job", id, "webhook { url state failures }")).webhook;
  const outcomeOf = (id) =>
    until(async () => {
      const delivery = await deliveryOf(id);
      return delivery.state !== "PENDING" && delivery;
    });

  test("every way to end sends one signed message", async () => {
    const { client } = service;
    const solved = await submit(small);
    await awaitJob(client, solved);
    const stored = await submit(small);
    expect((await awaitJob(client, stored)).answeredFromStore).toBe(true);
    const failed = await submit(endless, { algorithm: "PERMUTATIONS" });
    await awaitJob(client, failed);

    const doomed = await importInstance(client, endlessCorridor(2));
    const running = await submit(endless, ENDLESS);
    await awaitJob(client, running, ({ state }) => state === "RUNNING");
    const [waiting, deleted] = [await submit(endless, ENDLESS), await submit(endless, ENDLESS)];
    const orphaned = await submit(doomed, ENDLESS);
    expect(await deliveryOf(waiting)).toEqual({ url: `${receiver.origin}/`, state: "PENDING", failures: [] });
    await client.request(`mutation { deleteJob(id: "${deleted}") deleteInstance(id: "${doomed}") }`);
    for (const id of [waiting, running]) await cancelJob(client, id);

    const ids = [solved, stored, failed, running, waiting, deleted, orphaned];
    const events = await Promise.all(ids.map(async (id) => (await heard(id)).event));
    expect(events.map(({ data }) => data.state)).toEqual([
      ...["SUCCEEDED", "SUCCEEDED", "FAILED"],
      ...["CANCELLED", "CANCELLED", "CANCELLED", "CANCELLED"],
    ]);
    expect(events[0]).toEqual({
      type: "job.ended",
      timestamp: expect.stringMatching(/^\d{4}-\d\d-\d\dT/),
      data: { id: solved, state: "SUCCEEDED", workspace: "default", instanceId: small, errorCode: null },
    });
    expect(await outcomeOf(solved)).toMatchObject({ state: "DELIVERED", failures: [] });
    await client.request(`mutation { deleteJob(id: "${solved}") }`);
    await outcomeOf(await submit(small));
    expect(receiver.calls).toHaveLength(ids.length + 1);
  });

  test("a failure is tried again under the same id, a redirect is not followed, and 410 ends it", async () => {
    const [flaky, gone] = [await submit(small, {}, "/307/500"), await submit(small, {}, "/410")];
    expect(await outcomeOf(flaky)).toMatchObject({
      state: "DELIVERED",
      failures: [expect.stringContaining("307"), expect.stringContaining("500")],
    });
    const ids = receiver.callsFor(flaky).map(({ headers }) => headers["webhook-id"]);
    expect(ids).toEqual([ids[0], ids[0], ids[0]]);
    expect(await outcomeOf(gone)).toMatchObject({
      state: "FAILED",
      failures: [expect.stringContaining("410")],
    });
    expect([receiver.callsFor(gone).length, stranger.calls.length]).toEqual([1, 0]);
  });

  test("only a listed origin is taken, and a key is for one webhook", async () => {
    const send = (webhook, more = {}) =>
      service.client.send(mutation("submitJob"), { input: { instanceId: small, webhook, ...more } });
    const { host } = new URL(receiver.origin);
    for (const webhook of [
      stranger.origin,
      `https://${host}/`,
      `http://${host}@${new URL(stranger.origin).host}/`,
      `http://me:secret@${host}/`,
      `blob:${receiver.origin}/`,
      `${receiver.origin}/${"x".repeat(2000)}`,
      "/done",
      "",
    ])
      expect([webhook, ...refusal(await send(webhook))]).toEqual([webhook, "INVALID_INPUT", "webhook"]);
    const first = await send(receiver.origin, { idempotencyKey: "hook" });
    expect(await send(receiver.origin, { idempotencyKey: "hook" })).toEqual(first);
    expect(refusal(await send(`${receiver.origin}/200`, { idempotencyKey: "hook" }))).toEqual([
      "IDEMPOTENCY_CONFLICT",
    ]);
  });

  test("a request's trace reaches the logs of the API and of the worker, and the webhook", async () => {
    const input = { instanceId: small, fresh: true, webhook: receiver.origin };
    const send = async (traceparent) => {
      const headers = { traceparent, "content-type": "application/json" };
      const body = JSON.stringify({ query: mutation("submitJob"), variables: { input } });
      const response = await fetch(`${service.url}/graphql`, { method: "POST", headers, body });
      return (await response.json()).data.submitJob.id;
    };
    const [traced, untraced] = await Promise.all([TRACEPARENT, `00-${"0".repeat(32)}-1-01`].map(send));
    expect((await heard(traced)).headers.traceparent).toBe(TRACEPARENT);
    expect((await heard(untraced)).headers.traceparent).toBeUndefined();
    await service.process.printed(new RegExp(`"trace_id":"${TRACE_ID}".*"path":"/graphql"`));
    await worker.printed(new RegExp(`"trace_id":"${TRACE_ID}".*"jobId":"${traced}"`));
  });

  test("a message outlives the queue, and any number of kills while it is sent", async () => {
    const id = await submit(small, {}, "/silence".repeat(4));
    for (let kills = 1; kills <= 4; kills++) {
      await heard(id, kills);
      await worker.stop("SIGKILL");
      if (backend === "redis" && kills === 1) {
        await service.deployment.killRedis();
        await service.deployment.startRedis();
      }
      worker = await service.deployment.startWorker();
    }
    expect(await outcomeOf(id)).toMatchObject({ state: "DELIVERED" });
  });
});

test("origins need a secret, and a bad secret is not printed", () => {
  const UNCROSS_WEBHOOK_ORIGINS = "https://maps.example, https://other.example:8443/";
  expect(() => readWebhookSettings({ UNCROSS_WEBHOOK_ORIGINS })).toThrow("needs UNCROSS_WEBHOOK_SECRET");
  expect(() => readWebhookSettings({ UNCROSS_WEBHOOK_SECRET: "open sesame!" })).toThrow(
    /^UNCROSS_WEBHOOK_SECRET: (?!.*sesame)/,
  );
  expect(
    readWebhookSettings({ UNCROSS_WEBHOOK_ORIGINS, UNCROSS_WEBHOOK_SECRET: "whsec_YWJjZA==" }),
  ).toMatchObject({
    origins: ["https://maps.example", "https://other.example:8443"],
  });
});
