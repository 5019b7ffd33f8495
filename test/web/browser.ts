import { readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, describe, expect } from "@jest/globals";
import axe from "axe-core";
import { type BrowserContextOptions, chromium, type Page, type Request } from "playwright-core";
import { executablePath, hasChromium } from "../../bench/service/chromium.js";
import { startService } from "../support/service.js";

/** Painting is done in software. A quarter of the pixels costs less, and the layout is the same. */
const SCALE = 0.5;
/** The first row are parts of the browser's own window, which take seconds to load. This list replaces Playwright's. */
// prettier-ignore
const UNUSED_FEATURES = [
  "WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "InitialWebUI", "WebUIReloadButton", "PreloadTopChromeWebUI",
  "SpareRendererForSitePerProcess", "RenderDocument", "PaintHolding", "HttpsUpgrades", "OptimizationHints", "AimEnabled",
  "LensOverlay", "MediaRouter", "NetworkTimeServiceQuerying", "PreconnectToSearch", "Translate",
];
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  `--force-device-scale-factor=${SCALE}`,
  `--disable-features=${UNUSED_FEATURES.join()}`,
];
/** Only a guard against a hang. */
const PATIENCE_MS = 90_000;

const WINDOW = { width: 1280, height: 800 };
export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** A view that loads little, for tests that begin by dropping a file. */
export const QUIET = "/files/none";

/** `isPrivate` is for a test that leaves something behind in its browser. `hasKey` is false for a stranger's. */
type Options = BrowserContextOptions & { isPrivate?: boolean; hasKey?: boolean };
const PRIVATE = "private";

export interface Site {
  service: Awaited<ReturnType<typeof startService>>;
  open: (path?: string, options?: Options) => Promise<Page>;
}

/**
 * A suite with a real service and a real browser. Each of its tests also fails on an uncaught error, a breach
 * of the Content-Security-Policy, or a request to anywhere but the service.
 */
export function describeSite(name: string, body: (site: Site) => void) {
  (hasChromium ? describe : describe.skip)(hasChromium ? name : `${name} (no Chromium)`, () => {
    const site = { open } as Site;
    const mishaps: string[] = [];
    let browser;

    /** A new context is a new process with cold caches, so tests that ask for the same device take turns on one. */
    const pages = new Map<string, Page>();
    let used: Page | undefined;

    async function open(path = "/", options: Options = {}) {
      const { hasKey = true, isPrivate = !hasKey, colorScheme = "light", ...device } = options;
      const key = isPrivate ? PRIVATE : JSON.stringify(device);
      const page = pages.get(key) ?? (await newPage(device));
      pages.set(key, (used = page));
      await page.emulateMedia({ colorScheme });
      // An earlier test may have resized the window.
      await page.setViewportSize(device.viewport ?? WINDOW);
      const isLoaded = page.url() === site.service.url + QUIET && !path.startsWith("/graphiql");
      const fragment = hasKey ? `#key=${site.service.key}` : "";
      await (isLoaded ? visit(page, path) : page.goto(site.service.url + path + fragment));
      return page;
    }

    async function newPage(device: BrowserContextOptions): Promise<Page> {
      const context = await browser.newContext({
        viewport: WINDOW,
        deviceScaleFactor: SCALE,
        ...device,
      });
      context.setDefaultTimeout(PATIENCE_MS);
      context.on("weberror", (event) => mishaps.push(String(event.error())));
      context.on("request", (request) => {
        if (/^https?:/.test(request.url()) && !request.url().startsWith(`${site.service.url}/`))
          mishaps.push(request.url());
      });
      await context.exposeFunction("reportMishap", (text) => mishaps.push(text));
      await context.addInitScript(
        `addEventListener("securitypolicyviolation", (e) => reportMishap(e.violatedDirective + " " + e.blockedURI))`,
      );
      return context.newPage();
    }

    beforeAll(async () => {
      [browser, site.service] = await Promise.all([
        chromium.launch({ executablePath, args: FLAGS }),
        startService({ env: { UNCROSS_KEYLESS: "", UNCROSS_MAX_JOB_THREADS: "1" } }),
      ]);
    });
    afterEach(async () => {
      await pages.get(PRIVATE)?.context().close();
      pages.delete(PRIVATE);
      if (used && !used.isClosed()) await rest(used);
      used = undefined;
      expect(mishaps.splice(0)).toEqual([]);
    });
    afterAll(() => Promise.all([browser?.close(), site.service?.stop()]));
    body(site);
  });
}

/** Follows an address within the page, as its links do, without loading it anew. */
export const visit = (page: Page, path: string) =>
  page.evaluate((to) => history.pushState(null, "", to), path);

/** Closes the view and any dialog, with all that they hold and watch, and forgets what was stored but for the key. */
async function rest(page: Page) {
  const { origin, pathname } = new URL(page.url());
  await (pathname === "/graphiql" ? page.goto(origin + QUIET) : visit(page, QUIET));
  await shows(page, "There is no such file");
  await page.evaluate(() => {
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
    for (const storage of [localStorage, sessionStorage])
      Object.keys(storage).forEach((name) => name !== "uncross.key" && storage.removeItem(name));
  });
  await page.mouse.move(0, 0);
}

export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });

export const link = (page: Page, name: string) => page.getByRole("link", { name, exact: true });

export const shows = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();

/** Waits until the picture is the one that was last asked for. */
export const drawn = (page: Page) => page.locator('.stage[aria-busy="false"] .canvas > svg').waitFor();

type Content = string | Buffer | object;

const bufferOf = (content: Content) =>
  Buffer.from(typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));

/** For a file chooser. */
export const asFile = (name: string, content: Content) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: bufferOf(content),
});

export const dropFile = (page: Page, name: string, content: Content) => dropFiles(page, { [name]: content });

export async function dropFiles(page: Page, contents: Record<string, Content>) {
  await page.getByRole("heading", { level: 1 }).waitFor();
  const dataTransfer = await page.evaluateHandle(
    (files) => {
      const transfer = new DataTransfer();
      for (const { name, bytes } of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries(contents).map(([name, content]) => ({ name, bytes: [...bufferOf(content)] })),
  );
  await page.dispatchEvent("main", "dragenter", { dataTransfer });
  await shows(page, /^Drop to/);
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

export const asks = (word: string) => (request: Request) => !!request.postData()?.includes(word);

/** Holds back the page's requests that have this word, until the function that it gives is called. */
export async function holdBack(page: Page, word: string) {
  let release;
  const isReleased = new Promise((resolve) => (release = resolve));
  await page.route("**/graphql", async (route) => {
    if (asks(word)(route.request())) await isReleased;
    await route.continue();
  });
  return release;
}

export const openTab = (page: Page, name: string) => page.getByRole("tab", { name }).click();

/** Waits until the best order of the map's latest revision is drawn. */
export async function settled(page: Page) {
  await page.locator('.workbench:has(.status.solved) .stage[aria-busy="false"] .canvas > svg').waitFor();
}

export async function makeMap(page: Page) {
  await page.getByRole("button", { name: /^(Make|Update) the map$/ }).click();
  await page.waitForURL(/\/maps\//);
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

/** Runs one of GraphiQL's tabs as it stands, and waits for a word of the answer. */
export async function runTab(page, name, word) {
  // GraphiQL loses a change of tab that comes before its editor has loaded.
  await page.locator(".graphiql-query-editor .view-line").first().waitFor();
  await button(page, name).click();
  await page.locator(".graphiql-query-editor").getByText(name, { exact: true }).waitFor();
  await button(page, "Run operation").click();
  const response = page.getByRole("region", { name: "Result Window" });
  await response.getByText(word).first().waitFor();
  expect(await response.innerText()).not.toContain("errors");
}
