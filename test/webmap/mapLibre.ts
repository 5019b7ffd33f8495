// Serves the pages of examples/webmap/, and reads what MapLibre draws on them.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import express from "express";
import { chromium, type Page } from "playwright-core";
import { packageFile } from "../../src/package.js";
import { executablePath } from "../../bench/service/chromium.js";

const FLAGS = [
  "--use-angle=swiftshader",
  "--enable-unsafe-swiftshader",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // Parts of the browser's own window, which take seconds to load.
  "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton," +
    "PreloadTopChromeWebUI,SpareRendererForSitePerProcess,OptimizationHints,MediaRouter,NetworkTimeServiceQuerying",
];
const FILES = { tiles: "map.pmtiles", geojson: "map.webmap.geojson", svg: "map.svg" };

export async function startMapLibre() {
  const app = express()
    .use("/node_modules", express.static(packageFile("node_modules"), { maxAge: "1h" }))
    .use("/:visit/node_modules", (request, response) => response.redirect(`/node_modules${request.url}`));
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  // One for all pages, which then share what it has fetched and compiled.
  const context = await browser.newContext({ viewport: { width: 300, height: 300 } });
  let visits = 0;

  /** `mishaps` gathers errors, MapLibre's among them, and requests to anywhere else. */
  async function open(kind: keyof typeof FILES, content: string | Uint8Array) {
    const html = readFileSync(packageFile(`examples/webmap/${kind}.html`), "utf8");
    const folder = `/${++visits}/`;
    const bytes = Buffer.from(content);
    app.get(folder, (_, response) => void response.send(html));
    app.get(folder + FILES[kind], (request, response) => {
      const [range] = request.range(bytes.length) ?? [];
      response.status(range ? 206 : 200).end(range ? bytes.subarray(range.start, range.end + 1) : bytes);
    });
    const page = await context.newPage();
    page.setDefaultTimeout(120_000);
    const mishaps: string[] = [];
    page.on("pageerror", (error) => mishaps.push(String(error)));
    page.on("console", (message) => {
      if (message.type() === "error" && !message.location().url.endsWith("favicon.ico"))
        mishaps.push(message.text());
    });
    page.on(
      "request",
      (request) =>
        request.url().includes(origin) || !/^http/.test(request.url()) || mishaps.push(request.url()),
    );
    await page.goto(origin + folder);
    await page.waitForFunction(
      kind === "svg" ? "document.querySelector('svg[data-bounds]')" : "window.map?.getLayer?.('names')",
    );
    return { page, mishaps };
  }

  return { open, close: () => browser.close().then(() => void server.close()) };
}

export function moveTo(page: Page, center: number[], zoom: number) {
  return page.evaluate(
    (view) =>
      map
        .jumpTo(view)
        .once("idle")
        .then(() => undefined),
    { center, zoom },
  );
}

/**
 * The colours on the screen along a cut through `position`, from left to right as seen when looking `towards` another,
 * each with its middle in pixels from `position`. Of `colors`, only a run of a pixel and a half counts.
 */
export async function colorsAcross(
  page: Page,
  position: number[],
  towards: number[],
  zoom: number,
  colors: string[],
  reach = 22,
) {
  await page.evaluate(() => {
    for (const { id } of map.getStyle().layers)
      if (!id.startsWith("lines")) map.setLayoutProperty(id, "visibility", "none");
  });
  await moveTo(page, position, zoom);
  const PER_PIXEL = 4;
  const samples = await page.evaluate(
    async ({ position, towards, count, PER_PIXEL }) => {
      // The canvas can be read only while a frame is being drawn.
      const pen = await new Promise((resolve) => {
        map.once("render", () => {
          const canvas = map.getCanvas();
          const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d", {
            willReadFrequently: true,
          });
          copy.drawImage(canvas, 0, 0);
          resolve(copy);
        });
        map.triggerRepaint();
      });
      const [from, to] = [map.project(position), map.project(towards)];
      const right = to.sub(from).unit().perp();
      return Array.from({ length: 2 * count + 1 }, (_, index) => {
        const { x, y } = from.add(right.mult((index - count) / PER_PIXEL));
        return [...pen.getImageData(Math.floor(x), Math.floor(y), 1, 1).data];
      });
    },
    { position, towards, count: reach * PER_PIXEL, PER_PIXEL },
  );
  const channels = (color) => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  const runs = [];
  samples.forEach((pixel, index) => {
    const color =
      pixel[3] > 200 &&
      colors.find((one) => channels(one).every((value, at) => Math.abs(value - pixel[at]) < 12));
    if (runs.at(-1)?.color === color) runs.at(-1).last = index;
    else runs.push({ color, first: index, last: index });
  });
  return runs
    .filter(({ color, first, last }) => color && last - first + 1 >= 1.5 * PER_PIXEL)
    .map(({ color, first, last }) => ({ color, middle: (first + last) / 2 / PER_PIXEL - reach }));
}
