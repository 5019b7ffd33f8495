import { expect, test } from "@jest/globals";
import { cancelJob, ENDLESS, importInstance, submitJob, until } from "../support/service.js";
import {
  button,
  QUIET,
  type Site,
  visit,
  dropFile,
  link,
  makeMap,
  seriousFindings,
  shows,
} from "./browser.js";
import { knottyCorridor, NESTED } from "./corridors.js";

/** Runs one of GraphiQL's tabs as it stands, and waits for a word of the answer. */
async function runTab(page, name, word) {
  // GraphiQL loses a change of tab that comes before its editor has loaded.
  await page.locator(".graphiql-query-editor .view-line").first().waitFor();
  await button(page, name).click();
  await page.locator(".graphiql-query-editor").getByText(name, { exact: true }).waitFor();
  await button(page, "Run operation").click();
  const response = page.getByRole("region", { name: "Result Window" });
  await response.getByText(word).first().waitFor();
  expect(await response.innerText()).not.toContain("errors");
}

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

  test("sets aside a key that is left from another server", async () => {
    const page = await site.open(QUIET);
    await page.evaluate(() => localStorage.setItem("uncross.key", "stale"));
    await page.goto(`${site.service.url}/libraries`);
    await page.getByRole("heading", { name: "Examples" }).waitFor();
  });

  // Last, since a service that has a key never opens again.
  test("asks for a key once one is needed, and uses it for uploads, subscriptions and GraphiQL", async () => {
    const page = await site.open();
    await page.locator("main:has(table) .thumbnail img").nth(2).waitFor();
    const key = (await site.service.deployment.run(["keys", "create", "studio"])).stdout.trim();
    const enter = async (text) => {
      await page.getByLabel("API key").fill(text);
      await button(page, "Continue").click();
    };
    await link(page, "Jobs").click();
    await enter("wrong");
    await shows(page, "This key is unknown");
    expect(await seriousFindings(page)).toEqual([]);
    await enter(key);
    await shows(page, "No jobs here.");
    await shows(page, "studio");

    await page.reload();
    await dropFile(page, "nested.json", NESTED);
    await makeMap(page);

    await button(page, "Forget key").click();
    await page.getByLabel("API key").waitFor();
    await link(page, "API").click();
    await page.waitForURL(/then=graphiql/);
    await enter(key);
    await runTab(page, "Watch", "SUCCEEDED");
  });
}
