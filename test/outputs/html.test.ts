import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "@jest/globals";
import { chromium } from "playwright-core";
import { executablePath, hasChromium } from "../../bench/service/chromium.js";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { writeResult } from "../../src/outputs/writeResult.js";

const MARKUP = "</title></script><!--<b id=made>$&";
const NAMES = ["Harbour", "Łódź Fabryczna", "Market", "Castle", MARKUP];
const network = networkFromRoutes({
  name: MARKUP,
  stations: NAMES.map((label, at) => ({ id: `s${at}`, label, position: [at / 100, (at % 3) / 300] })),
  lines: [
    { id: "A", stations: ["s0", "s1", "s2"] },
    { id: "B", stations: ["s1", "s2", "s3"] },
    { id: MARKUP, stations: ["s3", "s4"] },
  ],
});

(hasChromium ? describe : describe.skip)("the page of --format html", () => {
  const folder = mkdtempSync(join(tmpdir(), "uncross-html-"));
  let browser, page, mishaps;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
  afterAll(() => browser?.close().then(() => rmSync(folder, { recursive: true })));
  afterEach(async () => {
    await page.context().close();
    expect(mishaps).toEqual([]);
  });

  async function open(instance, device = {}, options = {}) {
    const { content } = await writeResult(instance, { tracks: unsolvedLayout(instance) }, "html", options);
    const url = pathToFileURL(join(folder, "map.html"));
    writeFileSync(url, content);
    page = await (await browser.newContext({ offline: true, ...device })).newPage();
    mishaps = [];
    page.on("pageerror", (error) => mishaps.push(String(error)));
    page.on("console", (message) => mishaps.push(message.text()));
    page.on("request", (request) => request.url() === url.href || mishaps.push(request.url()));
    await page.goto(url.href);
  }
  const view = async () =>
    (await page.locator(".canvas > svg").getAttribute("viewBox")).split(" ").map(Number);
  const listed = () => page.locator("#listed button").evaluateAll((all) => all.map(({ value }) => value));
  const strong = () =>
    page.locator("[data-line-group]").evaluateAll((all) =>
      all
        .filter((line) => getComputedStyle(line).opacity === "1")
        .map(({ dataset }) => dataset.lineGroup)
        .sort(),
    );
  async function middleOf(selector) {
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    return [x + width / 2, y + height / 2];
  }

  test("by mouse: it pans, zooms, picks out a line and lists a station's lines", async () => {
    await open(network);
    await page.mouse.click(...(await middleOf('[data-station="s3"]')));
    expect([await page.locator("h2").textContent(), await strong()]).toEqual([
      "Lines at Castle",
      [MARKUP, "B"],
    ]);
    expect((await listed()).sort()).toEqual([MARKUP, "B"]);
    await page.getByRole("button", { name: "Show all lines" }).click();
    await page.locator('#listed [value="A"]').click();
    expect(await strong()).toEqual(["A"]);

    const [left, , width] = await view();
    await page.mouse.move(700, 30);
    await page.mouse.down();
    await page.mouse.move(600, 30, { steps: 2 });
    await page.mouse.up();
    expect([(await view())[0] > left, await strong()]).toEqual([true, ["A"]]);
    await page.mouse.wheel(0, -300);
    await page.waitForFunction(
      (before) => document.querySelector(".canvas > svg").viewBox.baseVal.width < 0.9 * before,
      width,
    );
  });

  test("by keyboard: it finds a station without its accents, and users' text stays text", async () => {
    await open(network, {}, { style: "schematic" });
    await page.keyboard.press("Tab");
    await page.keyboard.type("FABR lodz");
    await page.keyboard.press("Enter");
    expect([await page.locator("h2").textContent(), await listed()]).toEqual([
      "Lines at Łódź Fabryczna",
      ["A", "B"],
    ]);
    const [mark, middle] = [await middleOf('[data-station="s1"]'), await middleOf(".canvas")];
    expect(Math.hypot(mark[0] - middle[0], mark[1] - middle[1])).toBeLessThan(5);
    const [left, , width] = await view();
    await page.keyboard.press("ArrowRight");
    expect((await view())[0]).toBeGreaterThan(left);
    await page.keyboard.press("+");
    expect((await view())[2]).toBeCloseTo(width / 1.5);
    await page.keyboard.press("Escape");
    expect(await strong()).toHaveLength(3);

    await page.getByRole("searchbox").fill("script");
    expect(await page.locator("#found").textContent()).toContain(MARKUP);
    expect([await page.title(), await page.locator("#made").count()]).toEqual([MARKUP, 0]);
  });

  test("it keeps its title and its typeface", async () => {
    const typeface = ["node_modules/@expo-google-fonts/arimo/400Regular_Italic/Arimo_400Regular_Italic.ttf"];
    await open(network, {}, { title: "Trams", typeface });
    const isLoaded = await page.evaluate(async () => {
      const { fontFamily } = getComputedStyle(document.querySelector("[data-label-for]"));
      return (await document.fonts.load(`12px ${fontFamily}`)).length > 0;
    });
    expect([await page.locator("h1").textContent(), isLoaded]).toEqual(["Trams", true]);
  });

  test("by touch: a tap tells a corridor's namesakes apart, and a pinch zooms", async () => {
    const lines = [
      { id: "A", from: 1, to: 2 },
      { id: "B", from: 2, to: 3 },
    ];
    await open(corridorFromJson({ stations: ["Mill", "Park", "Mill"], lines }), {
      hasTouch: true,
      viewport: { width: 390, height: 700 },
    });
    await page.touchscreen.tap(...(await middleOf('[data-position="3"]')));
    expect(await listed()).toEqual(["B"]);
    const [, , width] = await view();
    const session = await page.context().newCDPSession(page);
    const fingers = (gap) => [200 - gap, 200 + gap].map((x, id) => ({ x, y: 40, id }));
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(40) });
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(120) });
    await page.waitForFunction(
      (before) => document.querySelector(".canvas > svg").viewBox.baseVal.width < before / 2,
      width,
    );
  });
});
