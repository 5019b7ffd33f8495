import { expect, test } from "@jest/globals";
import { startService } from "../support/service.js";
import {
  button,
  download,
  link,
  makeMap,
  openTab,
  QUIET,
  runTab,
  seriousFindings,
  shows,
  type Site,
} from "./browser.js";

async function enter(page, text) {
  await page.getByLabel("API key").fill(text);
  await button(page, "Continue").click();
}

const workspaceIs = (page, name) => page.locator(".workspace").getByText(name, { exact: true }).waitFor();

export function keys(site: Site) {
  const stranger = (path = QUIET) => site.open(path, { hasKey: false });
  const makeKey = async (workspace) =>
    (await site.service.deployment.run(["keys", "create", workspace])).stdout.trim();

  test("leads from the printed address to a proven map with nothing typed, and shows the key nowhere", async () => {
    const { url, key } = site.service;
    const [, printed] = await site.service.process.printed(/running at (\S+)\n/);
    const page = await (await stranger()).context().newPage();
    const requested = [];
    page.on("request", (request) => requested.push(request.url()));
    await page.goto(printed);
    await page.getByRole("button", { name: /^Harbour city/i }).click();
    await makeMap(page);
    await shows(page, "Proven best");
    await openTab(page, "Download");
    expect((await download(page, "SVG")).content.toString()).toContain("data-line=");

    await page.goBack();
    await shows(page, "Or try an example");
    expect(page.url()).toBe(`${url}/`);
    expect(requested.filter((address) => address.includes(key))).toEqual([]);
    expect(await page.context().cookies()).toEqual([]);

    await page.reload();
    await workspaceIs(page, "default");
    const tab = await page.context().newPage();
    await tab.goto(`${url}/jobs`);
    await tab
      .getByRole("link", { name: /^Harbour.city/i })
      .first()
      .waitFor();
  });

  test("says how to get a key, to one who has none or a stale one, and takes one that is pasted", async () => {
    const { url, key } = site.service;
    const page = await stranger("/libraries");
    await shows(page, "uncross keys show");
    expect(await page.getByRole("alert").count()).toBe(0);

    await page.evaluate(() => localStorage.setItem("uncross.key", "stale"));
    await page.reload();
    await shows(page, "The key that this browser had is unknown");
    await page.goto(`${url}/libraries#key=wr%C3%B6ng`);
    await shows(page, "The key in that address is unknown");
    await enter(page, "wrong");
    await shows(page, "This key is unknown");
    expect(await seriousFindings(page)).toEqual([]);
    await enter(page, `${url}/#key=${key}`);
    await page.getByRole("heading", { name: "Examples" }).waitFor();

    await button(page, "Forget key").click();
    await page.getByLabel("API key").waitFor();
    await link(page, "API").click();
    await page.waitForURL(/then=graphiql/);
    await enter(page, key);
    await runTab(page, "Watch", "SUCCEEDED");
  });

  test("takes a key on any route, also where only the fragment changes, and keeps each tab to its own", async () => {
    const { url, deployment } = site.service;
    const studio = await makeKey("studio");
    const page = await site.open("/jobs?show=done", { isPrivate: true });
    await workspaceIs(page, "default");
    const tab = await page.context().newPage();
    await tab.goto(`${url}/libraries`);
    await workspaceIs(tab, "default");

    await page.goto(`${url}/jobs?show=done#key=${studio}`);
    await workspaceIs(page, "studio");
    expect(page.url()).toBe(`${url}/jobs?show=done`);
    await link(tab, "Jobs").click();
    await link(tab, "Libraries").click();
    await tab.getByRole("heading", { name: "Examples" }).waitFor();

    // An old bookmark must not lock anybody out.
    await page.goto(`${url}/#key=stale`);
    await workspaceIs(page, "studio");

    await deployment.run(["keys", "revoke", /^ux_[\da-f]{12}/.exec(studio)[0]]);
    await link(page, "Jobs").click();
    await shows(page, "has been revoked");
  });

  test("never moves a tab into another tab's workspace, by a reload or when its own key is revoked", async () => {
    const { url, deployment } = site.service;
    const [north, south] = [await makeKey("north"), await makeKey("south")];
    const first = await stranger(`/libraries#key=${north}`);
    await workspaceIs(first, "north");
    const second = await first.context().newPage();
    await second.goto(`${url}/libraries`);
    await workspaceIs(second, "north");
    await first.goto(`${url}/libraries#key=${south}`);
    await workspaceIs(first, "south");
    await second.reload();
    await workspaceIs(second, "north");

    const sent = new Set();
    second.on("request", (request) => sent.add(request.headers().authorization));
    await deployment.run(["keys", "revoke", /^ux_[\da-f]{12}/.exec(north)[0]]);
    await link(second, "Jobs").click();
    await shows(second, "has been revoked");
    expect([...sent].filter(Boolean)).toEqual([`Bearer ${north}`]);
    await first.reload();
    await workspaceIs(first, "south");
  });

  test("GraphiQL's examples run in an empty workspace, although the browser has kept another's tabs", async () => {
    const page = await site.open("/graphiql", { isPrivate: true });
    await runTab(page, "Watch", "SUCCEEDED");
    await page.waitForFunction(() => localStorage.getItem("graphiql:tabState")?.includes("jobId"));
    await page.goto(`${site.service.url}/graphiql#key=${await makeKey("newcomers")}`);
    await page.waitForURL(`${site.service.url}/graphiql`);
    await runTab(page, "Solve", "submitJob");
    await runTab(page, "Watch", "SUCCEEDED");
  });

  test("sets aside a key that is left from another server, where none is needed", async () => {
    const withKey = site.service;
    site.service = await startService({ workers: 0, env: { UNCROSS_KEYLESS: "true" } });
    try {
      const page = await stranger();
      await page.evaluate(() => localStorage.setItem("uncross.key", "stale"));
      await page.goto(`${site.service.url}/libraries`);
      await page.getByRole("heading", { name: "Examples" }).waitFor();
      expect(await button(page, "Forget key").count()).toBe(0);
    } finally {
      await site.service.stop();
      site.service = withKey;
    }
  });
}
