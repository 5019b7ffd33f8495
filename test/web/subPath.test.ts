// The manual's own nginx configuration, in front of a real service.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { createClient } from "graphql-sse";
import { nginx, startNginx } from "../support/proxies.js";
import {
  cancelJob,
  ENDLESS,
  endlessCorridor,
  freePort,
  importInstance,
  submitJob,
} from "../support/service.js";
import {
  button,
  describeSite,
  download,
  dropFile,
  link,
  makeMap,
  openTab,
  runTab,
  shows,
} from "./browser.js";
import { NESTED } from "./corridors.js";
import { rename } from "./maps.js";

const [, LOCATION] = /```nginx\n(.*?)```/s.exec(readFileSync("docs/operations.md", "utf8"));
const FOLLOW = "subscription($id: ID!) { jobUpdated(id: $id) { state } }";

(nginx ? describe : describe.skip)("behind nginx", () =>
  describeSite("under a sub-path", (site) => {
    let proxy, printed, direct;
    beforeAll(async () => {
      const { deployment, process, key } = site.service;
      await process.stop();
      const [port, PORT] = [await freePort(), String(await freePort())];
      const url = `http://127.0.0.1:${port}/uncross`;
      // With a list of origins, a socket is let in only from those and from the service's own.
      const env = { PORT, UNCROSS_PUBLIC_URL: `${url}/`, UNCROSS_CORS_ORIGINS: "https://maps.example" };
      [, printed] = await deployment.start(["serve"], env).printed(/running at (\S+)\n/);
      direct = `http://127.0.0.1:${PORT}`;
      proxy = await startNginx(LOCATION.replace(":4000", `:${PORT}`), port);
      Object.assign(site.service, { url, client: deployment.client(url, key) });
    });
    afterAll(() => proxy?.stop());

    /** The job goes on until its subscriber has heard that it runs, so a proxy that held events back would hang. */
    async function expectLive(subscribe) {
      const { client } = site.service;
      const id = await submitJob(client, await importInstance(client, endlessCorridor()), ENDLESS);
      let state;
      for await (const data of subscribe({ id })) {
        ({ state } = data.jobUpdated);
        if (state === "RUNNING") await cancelJob(client, id);
      }
      expect(state).toBe("CANCELLED");
    }
    const streamFrom = (url) =>
      async function* (variables) {
        const headers = { authorization: `Bearer ${site.service.key}` };
        const events = createClient({ url: `${url}/graphql`, headers, retryAttempts: 0 });
        for await (const { data } of events.iterate({ query: FOLLOW, variables })) yield data;
      };

    test("a subscription is live by WebSocket", () =>
      expectLive((variables) => site.service.client.subscribe(FOLLOW, variables)));

    test("a subscription is live as an event stream, also with nothing but proxy_pass", async () => {
      await expectLive(streamFrom(site.service.url));
      const plain = await startNginx(`location /uncross/ { proxy_pass ${direct}/; }`);
      await expectLive(streamFrom(`${plain.url}/uncross`)).finally(plain.stop);
    });

    test("the printed address leads to a map, and no request or link leaves the sub-path", async () => {
      const { url } = site.service;
      const page = await site.open("/", { hasKey: false });
      await page.goto(printed);
      await shows(page, "Or try an example");
      await dropFile(page, "riverton.zip", readFileSync("examples/riverton-feed.zip"));
      await makeMap(page);
      await page.reload();
      await openTab(page, "Download");
      expect((await download(page, "SVG")).content.toString()).toContain("data-line=");
      const links = await page.locator("a[href]").evaluateAll((all) => all.map(({ href }) => href));
      expect([page.url(), ...links].filter((href) => !href.startsWith(`${url}/`))).toEqual([]);

      await button(page, "Forget key").click();
      await page.getByLabel("API key").waitFor();
      await link(page, "API").click();
      await page.waitForURL(`${url}/?then=graphiql`);
      await page.getByLabel("API key").fill(site.service.key);
      await button(page, "Continue").click();
      await runTab(page, "Watch", "SUCCEEDED");
    });

    test("a map follows its changes by polling, where the proxy lets no WebSocket through", async () => {
      const { url, client } = site.service;
      await proxy.stop();
      const blocking = `location /uncross/ { if ($http_upgrade) { return 403; } proxy_pass ${direct}/; }`;
      proxy = await startNginx(blocking, Number(new URL(url).port));
      const page = await site.open("/", { isPrivate: true });
      const refused = page.waitForEvent("websocket").then((socket) => socket.waitForEvent("socketerror"));
      await dropFile(page, "nested.json", NESTED);
      await makeMap(page);
      expect(await refused).toContain("403");
      const document = JSON.stringify({ lines: { A: { label: "Elsewhere" } } });
      await client.request("mutation($input: UpdateMapInput!) { updateMap(input: $input) { id } }", {
        input: { id: page.url().split("/").at(-1), revision: 1, document },
      });
      await button(page, "Elsewhere").click();
      await rename(page, "Here");
    });
  }),
);
