import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { afterAll, describe, expect, test } from "@jest/globals";
import { openSync } from "fontkit";
import { boldTextWidth, textWidth } from "../../src/text/measure.js";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { FORMAT_NAMES, formatOfFile, OUTPUT_FORMATS } from "../../src/outputs/formats.js";
import { builtInFontFile, fontsFor } from "../../src/text/fonts.js";
import { BAND_PIXELS } from "../../src/outputs/print/scanlines.js";
import { writeResult } from "../../src/outputs/writeResult.js";
import { schematize } from "../../src/schematic/schematize.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { corridorOf } from "../support/randomCorridor.js";
import { systemTool } from "../support/systemTool.js";

const folder = mkdtempSync(join(tmpdir(), "uncross-outputs-"));
afterAll(() => rmSync(folder, { recursive: true }));

const NAMES = ["Harbour", "Łódź (Fabryczna)", "Москва", "Αθήνα", "A & <B>"];
const network = networkFromRoutes({
  stations: NAMES.map((id, index) => ({ id, position: [index / 100, (index % 3) / 300] })),
  lines: [
    { id: "A", color: "#ff0000", stations: NAMES },
    { id: "B", color: "#0000ff", stations: NAMES.slice(1) },
  ],
});
const write = (format, options?, instance = network) =>
  writeResult(instance, { tracks: unsolvedLayout(instance) }, format, options);
const sizeOfPng = (bytes) => [16, 20].map((offset) => Buffer.from(bytes).readUInt32BE(offset));

test.each([
  ["json", '{"tracks"'],
  ["svg", "<svg"],
  ["geojson", '{"type":"FeatureCollection"'],
  ["png", "\x89PNG"],
  ["pdf", "%PDF-"],
  ["webmap", '{"type":"FeatureCollection"'],
  ["pmtiles", "PMTiles"],
  ["html", "<!doctype html>"],
  ["strips", "PK"],
])("%s begins as its format says", async (format, start) => {
  const { content, warnings } = await write(format);
  expect(Buffer.from(content).toString("latin1", 0, start.length)).toBe(start);
  expect([typeof content !== "string", warnings]).toEqual([OUTPUT_FORMATS[format].isBinary, []]);
});

test("a file's ending names its format", () => {
  expect(
    FORMAT_NAMES.map((format) => formatOfFile(`Map${OUTPUT_FORMATS[format].ending.toUpperCase()}`)),
  ).toEqual(FORMAT_NAMES);
  expect(["map.webmap", "map.jpg", "png"].map(formatOfFile)).toEqual(["webmap", undefined, undefined]);
});

test("a schematic that was made earlier is drawn, and not laid out again", async () => {
  const schematic = { ...(await schematize(network)), warnings: ["kept"] };
  const fresh = await write("svg", { style: "schematic" });
  const stored = await write("svg", { schematic, signal: AbortSignal.abort() });
  expect([stored.content, stored.warnings]).toEqual([fresh.content, ["kept"]]);
  expect((await write("svg", { schematic, style: "geographic" })).content).toBe((await write("svg")).content);
  expect(fresh.content).not.toBe((await write("svg")).content);
  const other = { ...schematic, network: { ...schematic.network, nodes: [] } };
  await expect(write("svg", { schematic: other })).rejects.toThrow("schematic: must be what schematize gave");
});

test.each([
  ["jpg", {}, "format: expected one of json, svg"],
  ["svg", { style: "round" }, "style: expected one of geographic, schematic"],
  ["svg", { style: "schematic", truePositions: true }, "a schematic has no true positions"],
  ["pdf", { paper: "A9" }, "paper: expected A0 to A5"],
  ["pdf", { paper: "1x1mm" }, "paper: expected A0 to A5"],
  ["png", { pixelRatio: 0 }, "pixelRatio: expected a number"],
  ["png", { pixelRatio: 20, paper: "A0" }, "this picture allows at most 2.1"],
  ["png", { fonts: [join(folder, "none.ttf")] }, "none.ttf does not exist"],
  ["svg", { typeface: ["package.json"] }, "typeface: package.json is no font"],
  ["svg", { typeface: ["a.ttf", "b.ttf", "c.ttf"] }, "typeface: expected one or two font files"],
  ["pdf", { title: "\u{10FFFD}" }, "no font here has the letters"],
  ["pdf", { fonts: ["package.json"] }, "package.json is no font"],
])("%s with %j is refused", async (format, options, message) => {
  await expect(write(format, options)).rejects.toThrow(message);
});

describe("paper", () => {
  test.each([
    ["A4", [297, 210]],
    ["a4-portrait", [210, 297]],
    ["letter", [279.4, 215.9]],
    ["10x20cm", [100, 200]],
  ])("%s has its size in SVG and PDF", async (paper, [width, height]) => {
    expect((await write("svg", { paper })).content).toContain(`width="${width}mm" height="${height}mm"`);
    const pdf = Buffer.from((await write("pdf", { paper })).content).toString("latin1");
    const points = /MediaBox \[0 0 (\S+) (\S+)\]/.exec(pdf).slice(1);
    expect(points.map((side) => (side * 25.4) / 72)).toEqual(
      [width, height].map((side) => expect.closeTo(side, 2)),
    );
  });

  test("a PNG has 200 dots an inch on paper, and two for a pixel without", async () => {
    const printed = Buffer.from((await write("png", { paper: "4x3in" })).content);
    expect(sizeOfPng(printed)).toEqual([800, 600]);
    expect(printed.readUInt32BE(printed.indexOf("pHYs") + 4) * 0.0254).toBeCloseTo(200, 1);
    const size = /width="(\d+)" height="(\d+)"/.exec((await write("svg")).content).slice(1);
    expect(sizeOfPng((await write("png")).content)).toEqual(size.map((side) => 2 * side));
  });

  test("a long corridor is folded to the sheet, and where detail has to give way, a warning says so", async () => {
    const corridor = corridorOf([1, 100], [1, 100]);
    expect((await write("svg", { paper: "A4" }, corridor)).warnings).toEqual([]);
    expect((await write("svg", { paper: "5x5cm" }, corridor)).warnings).toEqual([
      expect.stringMatching(/leaves out the legend, the badges, the names of minor stops/),
    ]);
  });
});

const [pdftotext, pdftoppm] = ["pdftotext", "pdftoppm"].map((name) => systemTool(name));

(pdftotext ? test : test.skip)("a PDF holds every name as text", async () => {
  const { stdout } = spawnSync(pdftotext, ["-raw", "-", "-"], {
    input: (await write("pdf")).content,
    encoding: "utf8",
  });
  expect(NAMES.filter((name) => !stdout.replace(/\s+/g, " ").includes(name))).toEqual([]);
});

(pdftoppm ? test : test.skip)("a PDF looks like the PNG", async () => {
  const { Resvg } = await import("@resvg/resvg-js");
  const dashed = {
    ...network,
    lines: network.lines.map((line, index) => ({ ...line, dashes: index ? [2, 1] : undefined })),
  };
  const options = { paper: "8x4in", theme: "dark", markCrossings: true };
  const page = spawnSync(pdftoppm, ["-r", "96", "-"], {
    input: (await write("pdf", options, dashed)).content,
  }).stdout;
  const png = Buffer.from((await write("png", { ...options, pixelRatio: 1 }, dashed)).content).toString(
    "base64",
  );
  const holder = `<svg xmlns="http://www.w3.org/2000/svg" width="768" height="384"><image width="768" height="384" href="data:image/png;base64,${png}"/></svg>`;
  const { pixels } = new Resvg(holder, { font: { loadSystemFonts: false } }).render();
  const printed = page.subarray(-3 * 768 * 384);
  let [painted, unlike] = [0, 0];
  for (let pixel = 0; pixel < 768 * 384; pixel++) {
    const differs = (channel, value) => Math.abs(pixels[4 * pixel + channel] - value) > 128;
    if ([0, 1, 2].some((channel) => differs(channel, pixels[channel]))) painted++;
    if ([0, 1, 2].some((channel) => differs(channel, printed[3 * pixel + channel]))) unlike++;
  }
  expect(painted).toBeGreaterThan(4000);
  expect(unlike / painted).toBeLessThan(0.15);
});

test.each([{ theme: "dark" }, { truePositions: true }])(
  "a PNG that is painted in bands has no seam: %j",
  async (look) => {
    const { Resvg } = await import("@resvg/resvg-js");
    const options = { ...look, fontSize: 40, lineWidth: 30 };
    const svg = (await write("svg", options)).content;
    const [width, height] = /width="(\d+)" height="(\d+)"/.exec(svg).slice(1).map(Number);
    const pixelRatio = Math.ceil(Math.sqrt((2.1 * BAND_PIXELS) / (width * height)));
    const png = Buffer.from((await write("png", { ...options, pixelRatio })).content);
    const rows = inflateSync(png.subarray(png.indexOf("IDAT") + 4));
    const font = { loadSystemFonts: false, fontFiles: [false, true].map(builtInFontFile) };
    const { pixels } = new Resvg(svg, { font, fitTo: { mode: "zoom", value: pixelRatio } }).render();
    let [painted, unlike] = [0, 0];
    for (let at = 0; at < pixels.length; at += 4) {
      const own = at + 1 + Math.floor(at / (4 * width * pixelRatio));
      if (pixels[at] !== pixels[0] || pixels[at + 3] !== pixels[3]) painted++;
      const [red, opacity] = [(rows[own] * rows[own + 3]) / 255, rows[own + 3]];
      if (Math.abs(red - pixels[at]) > 128 || Math.abs(opacity - pixels[at + 3]) > 128) unlike++;
    }
    expect(rows.length).toBe(pixels.length + height * pixelRatio);
    expect(unlike / painted).toBeLessThan(0.005);
  },
  60_000,
);

describe("fonts", () => {
  test("text is measured as the built-in font sets it, but for its kerning", () => {
    for (const [isBold, widthOf] of [
      [false, textWidth],
      [true, boldTextWidth],
    ]) {
      const font = openSync(builtInFontFile(isBold));
      for (const text of ["Königsstraße", "Σύνταγμα", "Пушкинская", "Bến Thành", "ירושלים"]) {
        const width = (10 * font.layout(text, { kern: false }).advanceWidth) / font.unitsPerEm;
        expect(Math.abs(widthOf(text, 10) / width - 1)).toBeLessThan(0.02);
      }
    }
  });

  test("letters that no font has are refused, in words that name a font and the flag", async () => {
    writeFileSync(join(folder, "broken.ttf"), "no font");
    await expect(fontsFor("Zoo 北浜 ท่า\u200b\x01", {}, [folder, join(folder, "none")])).rejects.toThrow(
      "no font here has the letters 北 浜 ท ่ า; " +
        "install Noto Sans CJK and Noto Sans Thai, or give a font file with --font FILE",
    );
  });

  test("a font that is cut off is refused", async () => {
    const typeface = [readFileSync(builtInFontFile(false)).subarray(0, 30_000)];
    await expect(write("pdf", { typeface })).rejects.toThrow("typeface: the file is no font");
  });

  test("a font that is given, or found in a folder, serves the letters that it has", async () => {
    // The built-in font with its map of letters moved, so that it has one from the private use area.
    const bytes = readFileSync(builtInFontFile(false));
    const table = bytes.readUInt32BE(bytes.indexOf("cmap") + 8);
    const numbers = [1, 0x0003000a, 12, 0x000c0000, 28, 0, 1, 0xf0000, 0xf0000, 36];
    numbers.forEach((number, index) => bytes.writeUInt32BE(number, table + 4 * index));
    const file = join(folder, "private.ttf");
    writeFileSync(file, bytes);
    for (const [given, folders] of [
      [[file], []],
      [[], [folder]],
    ]) {
      const { regular } = await fontsFor("A\u{F0000}", { fonts: given }, folders);
      expect(bytes.equals(regular[1].bytes)).toBe(true);
    }
  });
});

describe("the command", () => {
  const uncross = (...args) =>
    spawnSync(process.execPath, ["bin/uncross.js", "solve", "examples/coast-line.json", ...args]);

  test("writes bytes as they are, to a file or a pipe", () => {
    const file = join(folder, "map.PNG");
    expect(uncross("-o", file).status).toBe(0);
    expect(uncross("--format", "png").stdout.equals(readFileSync(file))).toBe(true);
    expect(readFileSync(file).subarray(-8, -4).toString()).toBe("IEND");
  });

  test("stops before the solve if no font has a letter, and writes no file", () => {
    const { status, stderr } = uncross(
      "--title",
      "\u{10FFFD}",
      "--save-map",
      join(folder, "m.json"),
      "-o",
      join(folder, "no.pdf"),
    );
    expect([status, String(stderr)]).toEqual([1, expect.stringContaining("--font FILE")]);
    for (const file of ["m.json", "no.pdf"]) expect(() => readFileSync(join(folder, file))).toThrow("ENOENT");
  });

  test("refuses an ending that names a format it lacks", () => {
    const { status, stderr } = uncross("-o", join(folder, "map.jpg"));
    expect([status, String(stderr)]).toEqual([2, expect.stringContaining("cannot write .jpg files")]);
    expect(() => readFileSync(join(folder, "map.jpg"))).toThrow("ENOENT");
  });
});
