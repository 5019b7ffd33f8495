import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect } from "@jest/globals";
import axe from "axe-core";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { startService } from "../support/service.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
/** Only a guard against a hang. */
const PATIENCE_MS = 90_000;

const executablePath =
  process.env.CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

export interface Site {
  service: Awaited<ReturnType<typeof startService>>;
  open: (path?: string, options?: BrowserContextOptions) => Promise<Page>;
}

/**
 * A suite with a real service and a real browser. Each of its tests also fails on an uncaught error, a breach
 * of the Content-Security-Policy, or a request to anywhere but the service.
 */
export function describeSite(name: string, body: (site: Site) => void) {
  // `npm test` must pass with nothing but Node. CI must not pass without a browser.
  const runs = executablePath !== undefined || !!process.env.CI;
  (runs ? describe : describe.skip)(runs ? name : `${name} (no Chromium)`, () => {
    const site = { open } as Site;
    const mishaps: string[] = [];
    let browser;

    async function open(path = "/", options = {}) {
      const { url } = site.service;
      const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
      context.setDefaultTimeout(PATIENCE_MS);
      context.on("weberror", (event) => mishaps.push(String(event.error())));
      context.on("request", (request) => {
        if (/^https?:/.test(request.url()) && !request.url().startsWith(`${url}/`))
          mishaps.push(request.url());
      });
      await context.exposeFunction("reportMishap", (text) => mishaps.push(text));
      await context.addInitScript(
        `addEventListener("securitypolicyviolation", (e) => reportMishap(e.violatedDirective + " " + e.blockedURI))`,
      );
      const page = await context.newPage();
      await page.goto(url + path);
      return page;
    }

    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: FLAGS });
      site.service = await startService({ env: { UNCROSS_MAX_JOB_THREADS: "1" } });
    });
    afterEach(async () => {
      await Promise.all(browser.contexts().map((context) => context.close()));
      expect(mishaps.splice(0)).toEqual([]);
    });
    afterAll(() => Promise.all([browser?.close(), site.service?.stop()]));
    body(site);
  });
}

export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });

export const link = (page: Page, name: string) => page.getByRole("link", { name, exact: true });

export const shows = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();

/** Waits until the picture is the one that was last asked for. */
export const drawn = (page: Page) => page.locator('.stage[aria-busy="false"] .canvas > svg').waitFor();

export async function dropFile(page: Page, name: string, content: string | Buffer | object) {
  const isFile = typeof content === "string" || Buffer.isBuffer(content);
  const bytes = [...Buffer.from(isFile ? content : JSON.stringify(content))];
  await page.getByRole("heading", { level: 1 }).waitFor();
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(file.bytes)], file.name));
      return transfer;
    },
    { name, bytes },
  );
  await page.dispatchEvent("main", "dragenter", { dataTransfer });
  await shows(page, /^Drop to/);
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

export const openTab = (page: Page, name: string) => page.getByRole("tab", { name }).click();

/** Waits until the best order of the map's latest version is drawn. */
export async function settled(page: Page) {
  await page.locator('.workbench:has(.status.solved) .stage[aria-busy="false"] .canvas > svg').waitFor();
}

export async function makeMap(page: Page) {
  await button(page, "Make the map").click();
  await page.waitForURL(/jobs/);
  await settled(page);
}

export async function download(page: Page, label: string) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, label).click()]);
  return { name: file.suggestedFilename(), content: readFileSync(await file.path()) };
}

export async function seriousFindings(page: Page, within = "html") {
  if (await page.evaluate("!window.axe")) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(
    `axe.run("${within}", { preload: false, resultTypes: ["violations"] })`,
  );
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}
