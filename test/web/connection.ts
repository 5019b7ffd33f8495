import { expect, test } from "@jest/globals";
import { awaitJob, cancelJob, ENDLESS, importInstance, submitJob, until } from "../support/service.js";
import { QUIET, runTab, shows, type Site, visit } from "./browser.js";
import { knottyCorridor } from "./corridors.js";

export function connection(site: Site) {
  async function watchEndlessJob(seed, prepare?) {
    const { client } = site.service;
    const page = await site.open(QUIET, { isPrivate: prepare !== undefined });
    await prepare?.(page);
    const jobId = await submitJob(client, await importInstance(client, knottyCorridor(seed)), ENDLESS);
    await visit(page, `/jobs/${jobId}`);
    await shows(page, /Best so far \d/);
    return { page, jobId };
  }

  test("GraphiQL opens with examples that all run, and its workers check a query", async () => {
    // The newest solved instance is one that a job without a model would refuse.
    const { client } = site.service;
    const table = Buffer.from("line,stops\nA,Pier > Mill > Zoo > Lake\nB,Pier > Mill > Farm\nC,Mill > Zoo");
    const edits = JSON.stringify({ ends: [{ line: "C", at: "Zoo", side: "left" }] });
    const { editInstance } = await client.request(
      "mutation($input: EditInstanceInput!) { editInstance(input: $input) { id pinCount } }",
      { input: { instanceId: await importInstance(client, table), edits } },
    );
    expect(editInstance.pinCount).toBe(1);
    await awaitJob(client, await submitJob(client, editInstance.id, { model: "PERIPHERY" }));

    const page = await site.open("/graphiql");
    await runTab(page, "Browse", "totalCount");
    await runTab(page, "Create", "createInstance");
    await runTab(page, "Solve", "submitJob");
    await runTab(page, "Watch", "jobUpdated");
    await runTab(page, "Result", "OPTIMAL");

    await page.locator(".graphiql-query-editor .view-lines").click();
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.insertText("{ noSuchField }");
    await page.locator(".graphiql-query-editor .squiggly-error").first().waitFor();
    expect(page.workers().map((worker) => worker.url())).toContain(
      `${site.service.url}/assets/graphiql/graphql.worker.js`,
    );
  });

  test("follows a job where no WebSocket gets through", async () => {
    const { page, jobId } = await watchEndlessJob(1, async (page) => {
      await page.routeWebSocket(/graphql/, (socket) => socket.close());
      await page.reload();
    });
    await cancelJob(site.service.client, jobId);
    await shows(page, "Stopped");
  });

  test("takes up a job again after the server has restarted", async () => {
    const { page, jobId } = await watchEndlessJob(2);
    const { deployment, url } = site.service;
    await site.service.process.stop("SIGTERM");
    await shows(page, "Reconnecting");
    expect(await page.locator(".figures").isVisible()).toBe(true);

    let resubscribed = false;
    page.on("websocket", (socket) =>
      socket.on("framereceived", ({ payload }) => (resubscribed ||= payload.includes(jobId))),
    );
    Object.assign(site.service, await deployment.startApi(1, { PORT: new URL(url).port }));
    await until(() => resubscribed);
    await until(async () => (await page.getByText("Reconnecting").count()) === 0);
    await cancelJob(site.service.client, jobId);
    await shows(page, "Stopped");
  });
}
