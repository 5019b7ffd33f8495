// Stations of Berlin, dragged on the page in Chromium. The times are the page's own: from the pointer's move to the
// frame with the rerouted tracks, and from letting go to the service's picture of the proven order.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { median, type Suite } from "../measure.js";
import { executablePath } from "../service/chromium.js";
import { Deployment } from "../service/deployment.js";
import { importInstance } from "../service/jobs.js";

/** Plain stops, hubs and a terminus. */
const STATIONS = [
  "Afrikanische",
  "Osloer",
  "Zwickauer",
  "Hermannplatz",
  "Wittenbergplatz",
  "Tierpark",
  "Bismarck",
  "Pankow",
  "Mehringdamm",
];
const PROVEN = '.workbench:has(.status.solved) .stage[aria-busy="false"]:not(:has(.rerouted)) #nodes';

/** Runs in the page: the milliseconds from the next such event to the frame that shows `selector`. */
const stopwatch = (event: string, selector: string) => `window.lap = new Promise((resolve) =>
  addEventListener("${event}", ({ timeStamp }) => {
    const look = () => document.querySelector(${JSON.stringify(selector)})
      ? setTimeout(() => resolve(performance.now() - timeStamp))
      : requestAnimationFrame(look);
    requestAnimationFrame(look);
  }, { once: true })); 0`;

async function timed(page: Page, event: string, selector: string, act: () => Promise<void>): Promise<number> {
  await page.evaluate(stopwatch(event, selector));
  await act();
  return page.evaluate<number>("window.lap");
}

export const run: Suite = async ({ cases, report }) => {
  if (!cases || !executablePath) return;
  const deployment = await Deployment.create({});
  const browser = await chromium.launch({ executablePath });
  try {
    const { client, url, key } = await deployment.startApi(1);
    const instanceId = await importInstance(client, readFileSync(join(cases, "networks/berlin.json")));
    const { map } = await client.request<{ map: { id: string } }>(
      "mutation($input: CreateMapInput!) { map: createMap(input: $input) { id } }",
      { input: { instanceId, document: '{ "look": { "style": "schematic" } }' } },
    );
    const page = await browser.newPage({ viewport: { width: 1600, height: 1000 } });
    await page.goto(`${url}/maps/${map.id}#key=${key ?? ""}`);
    const [rerouted, proven]: number[][] = [[], []];
    for (const name of STATIONS) {
      await page.locator(PROVEN).waitFor({ state: "attached", timeout: 120_000 });
      const box = await page
        .locator(`#nodes > [data-key*="${name}"]:not([data-junction])`)
        .first()
        .boundingBox();
      if (!box) throw new Error(`Berlin has no station ${name}.`);
      const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
      await page.mouse.move(x, y);
      await page.mouse.down();
      rerouted.push(await timed(page, "pointermove", ".rerouted", () => page.mouse.move(x + 9, y - 3)));
      proven.push(await timed(page, "pointerup", PROVEN, () => page.mouse.up()));
    }
    const figure = (times: number[]) => ({
      value: median(times),
      unit: "ms",
      detail: `median of ${times.length}; slowest ${Math.round(Math.max(...times))} ms`,
    });
    report({ name: "Berlin, to the rerouted tracks", atMost: 100, ...figure(rerouted) });
    report({ name: "Berlin, to the proven order", atMost: 1000, ...figure(proven) });
  } finally {
    await browser.close();
    await deployment.close();
  }
};
