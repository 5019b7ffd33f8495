// Text in SVG, PNG and PDF, against what Chromium shows.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { Resvg } from "@resvg/resvg-js";
import { chromium } from "playwright-core";
import { executablePath, hasChromium } from "../../bench/service/chromium.js";
import { FONTS } from "../../scripts/systemTools.js";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { writeResult } from "../../src/outputs/writeResult.js";
import { builtInFontFile } from "../../src/text/fonts.js";
import { systemTool } from "../support/systemTool.js";

const [pdftotext, pdftoppm] = ["pdftotext", "pdftoppm"].map((name) => systemTool(name));
const hasFonts = process.env.CI || FONTS.every(({ file }) => existsSync(file));
const noto = (name) => `/usr/share/fonts/truetype/noto/Noto${name}.ttf`;

const FROM_THE_LEFT = [
  "कृष्णा पार्क",
  "शांति विहार",
  "ตลาดน้ำใหม่",
  "சென்னை Central",
  "মতিঝিল",
  "ಮೆಜೆಸ್ಟಿಕ್",
  "东直门 Gate",
];
const FROM_THE_RIGHT = [
  "15 مايو",
  "مركز City Mall 2",
  "רציף 12 (צפון)",
  "שדרות הרצל 7 פינת רחוב Main (מזרח) 3",
];
const NAMES = [...FROM_THE_LEFT, ...FROM_THE_RIGHT, "Gate 6 أكتوبر"];
const SCRIPTS = ["Devanagari", "Thai", "Tamil", "Bengali", "Kannada", "Arabic"];

function write(names, format, options = {}) {
  const network = networkFromRoutes({
    stations: names.map((id, index) => ({ id, position: [(index % 2) / 300, index / 300] })),
    lines: [{ id: "A", color: "#d62728", stations: names }],
  });
  const all = { names: "raw", fontSize: 24, ...options };
  return writeResult(network, { tracks: unsolvedLayout(network) }, format, all).then(
    ({ content }) => content,
  );
}

(hasChromium && hasFonts && pdftoppm ? describe : describe.skip)("as Chromium shows it", () => {
  let [browser, page] = [];
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath,
      args: ["--disable-lcd-text", "--font-render-hinting=none"],
    });
    page = await browser.newPage({ deviceScaleFactor: 2 });
  }, 60_000);
  afterAll(() => browser?.close());

  async function show(svg, css = "") {
    await page.setContent(
      `<style>body{margin:0}svg{display:block;text-rendering:geometricPrecision}${css}</style>${svg}`,
    );
    await page.evaluate(() => document.fonts.ready.then(() => true));
  }

  /** The texts whose ink is not where Chromium has it, give or take a pixel. */
  async function unlikeTexts(png) {
    const shot = await page.locator("svg").screenshot();
    const [theirs, ours] = [shot, png].map((bytes) => {
      const [width, height] = [16, 20].map((offset) => Buffer.from(bytes).readUInt32BE(offset));
      const size = `width="${width}" height="${height}"`;
      const image = `<image ${size} href="data:image/png;base64,${Buffer.from(bytes).toString("base64")}"/>`;
      const holder = `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${image}</svg>`;
      const { pixels } = new Resvg(holder, { font: { loadSystemFonts: false } }).render();
      return (x, y) => pixels[4 * (y * width + x)];
    });
    const boxes = await page
      .locator("[data-label-for]")
      .evaluateAll((texts) => texts.map((text) => [text.textContent, text.getBoundingClientRect().toJSON()]));
    const NEAR = [-1, 0, 1];
    const isStray = (one, other, x, y) =>
      one(x, y) < 90 && NEAR.every((right) => NEAR.every((down) => other(x + right, y + down) > 200));
    return boxes.flatMap(([text, { left, right, top, bottom }]) => {
      let [ink, stray] = [0, 0];
      for (let y = Math.floor(2 * top); y < 2 * bottom; y++) {
        for (let x = Math.floor(2 * left); x < 2 * right; x++) {
          if (theirs(x, y) < 90) ink++;
          if (isStray(theirs, ours, x, y) || isStray(ours, theirs, x, y)) stray++;
        }
      }
      return ink > 100 && stray < 0.01 * ink ? [] : `${text}: ${stray} of ${ink}`;
    });
  }

  async function expectAlike(names, options) {
    expect(await page.locator("[data-label-for]").count()).toBe(names.length);
    expect(await unlikeTexts(await write(names, "png", options))).toEqual([]);
    const input = await write(names, "pdf", options);
    expect(await unlikeTexts(spawnSync(pdftoppm, ["-r", "192", "-png", "-"], { input }).stdout)).toEqual([]);
  }

  test("PNG and PDF shape and order every script", async () => {
    const builtIn = ["normal", "bold"].map((weight, isBold) => {
      const data = readFileSync(builtInFontFile(!!isBold), "base64");
      return `@font-face{font-family:Own;font-weight:${weight};src:url(data:font/ttf;base64,${data})}`;
    });
    const families = [...SCRIPTS, "CJK JP"].map((script) => `"Noto Sans ${script}"`);
    await show(await write(NAMES, "svg"), `${builtIn.join("")}svg{font-family:Own,${families.join()}}`);
    await expectAlike(NAMES, {});
  }, 120_000);

  test("an SVG orders a name as a paragraph of its own does", async () => {
    const names = NAMES.filter((name) => name.length < 17);
    await show(await write(names, "svg"));
    const orders = await page.locator("[data-label-for]:not(:has(tspan))").evaluateAll((texts) =>
      texts.map((text) => {
        const plain = Object.assign(document.createElement("p"), {
          dir: "auto",
          textContent: text.textContent,
        });
        document.body.append(plain);
        const words = [...text.textContent.matchAll(/\S+/g)];
        const inParagraph = (index) => {
          const range = new Range();
          range.setStart(plain.firstChild, index);
          range.setEnd(plain.firstChild, index + 1);
          return range.getBoundingClientRect().x;
        };
        return [(index) => text.getExtentOfChar(index).x, inParagraph].map((xOf) =>
          words.toSorted((a, b) => xOf(a.index) - xOf(b.index)).map(String),
        );
      }),
    );
    expect(orders).toContainEqual([0, 1].map(() => ["مايو", "15"]));
    for (const [drawn, plain] of orders) expect(drawn).toEqual(plain);
  }, 60_000);

  test("a typeface sets all text in all three formats, and an SVG carries its letters", async () => {
    const names = ["Waffle Avenue", "Łódź Fabryczna", "Office Tower", "Москва"];
    // The bold comes first, which must not matter.
    const options = {
      typeface: [noto("Serif-Bold"), readFileSync(noto("Serif-Regular"))],
      title: "Night <lines>",
    };
    const svg = await write(names, "svg", options);
    expect(svg.length).toBeLessThan(100_000);
    expect(svg).toContain(">Night &lt;lines&gt;</text>");
    // Under another name, only the embedded font can serve.
    await show(svg.replaceAll("Noto Serif", "Embedded"));
    await expectAlike(names, options);
    const fonts = Buffer.from(await write(names, "pdf", options))
      .toString("latin1")
      .match(/(?<=BaseFont \/\w+\+)\S+/g);
    expect(new Set(fonts)).toEqual(new Set(["NotoSerif-Regular", "NotoSerif-Bold"]));
  }, 120_000);

  test("names are placed by the typeface's widths", async () => {
    // These letters are nearly half as wide again as in the built-in font.
    const names = ["i", "l", "il"].map((letters) => letters.repeat(45));
    const typeface = [noto("Serif-Bold")];
    await show(await write(names, "svg", { typeface, legend: false }));
    const overhangs = await page.locator("[data-label-for]").evaluateAll((texts) =>
      texts.map((text) => {
        const [own, all] = [text, text.ownerSVGElement].map((part) => part.getBoundingClientRect());
        return Math.max(0, all.left - own.left, own.right - all.right);
      }),
    );
    expect(overhangs).toEqual([0, 0, 0]);
  }, 60_000);
});

(hasFonts && pdftotext ? test : test.skip)(
  "a PDF's text reads as it was typed, however its glyphs are ordered",
  async () => {
    const input = await write(FROM_THE_LEFT, "pdf");
    const text = spawnSync(pdftotext, ["-raw", "-", "-"], { input, encoding: "utf8" }).stdout.replace(
      /\s+/g,
      " ",
    );
    expect(FROM_THE_LEFT.filter((name) => !text.includes(name))).toEqual([]);
  },
);

test("in the legend, a terminus that runs from the right keeps its own order", async () => {
  expect(await write(["Harbour", "15 مايو"], "svg")).toContain("\u206715 مايو\u2069");
});

test("names have a layer of their own, and Inkscape knows the layers", async () => {
  const svg = await write(["Harbour", "Market"], "svg");
  const layers = [...svg.matchAll(/inkscape:groupmode="layer" inkscape:label="(.*?)"/g)].map(
    ([, name]) => name,
  );
  expect(layers).toEqual(["map", "lines", "stations", "names", "badges", "legend"]);
  expect(/<g id="names".*?<\/g>/s.exec(svg)[0].match(/data-label-for/g)).toHaveLength(2);
});
