// How long a picture takes: from the layout to the file, at ten times the size, and as a command with a time limit.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { planTime, type Work } from "../../src/cli/timePlan.js";
import type { Instance, Network, Position } from "../../src/core/model/instance.js";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { writeInstance } from "../../src/formats/writeInstance.js";
import { FORMAT_NAMES, type OutputFormat } from "../../src/outputs/formats.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { INPUTS } from "../limits/inputs.js";
import { type BenchContext, type Suite } from "../measure.js";
import { cleanCopies } from "../networks/copies.js";
import { RELEASE, released } from "../networks/release.js";
import { PRINT_PEAK, runProcess, uncross } from "../networks/runProcess.js";

type Report = BenchContext["report"];

const MEXICO_CITY = "hard-networks/mexico-city.json";
const LIMIT_SECONDS = 5;

const plain = (format: OutputFormat, more = {}): Work => ({ format, isSchematic: false, ...more });
const schematic = (format: OutputFormat, more = {}): Work => ({ format, isSchematic: true, ...more });
const ON_PAPER = { paper: "A2" };
const EVERY_FORMAT = FORMAT_NAMES.filter((format) => format !== "json").map((format) => plain(format));

const LIMITED_FILES: [file: string, works: Work[]][] = [
  ["pictures/crowded-250.json", [...EVERY_FORMAT, schematic("html"), schematic("pdf", ON_PAPER)]],
  ["pictures/too-long-to-draw.json", [plain("svg"), plain("pmtiles")]],
  [
    MEXICO_CITY,
    [plain("png"), plain("pmtiles"), plain("strips"), schematic("html"), schematic("pdf", ON_PAPER)],
  ],
];
/** Each starts at a size that is refused. */
const LIMITED_INPUTS: [name: string, make: (scale: number) => Instance, scale: number, works: Work[]][] = [
  ["crowd", (scale) => crowd(Math.round(100_000 * scale)), 0.3, [plain("png"), schematic("svg", ON_PAPER)]],
  ["long-band", INPUTS["long-band"], 0.1, [plain("html"), plain("pdf", ON_PAPER), plain("webmap")]],
  ["two-lines", INPUTS["two-lines"], 0.05, [plain("png"), plain("pmtiles"), plain("strips")]],
  ["dense-grid", INPUTS["dense-grid"], 1, [schematic("pdf"), plain("strips", { stripFormat: "png" })]],
  ["wide-trunk", INPUTS["wide-trunk"], 0.015, [plain("svg"), plain("pmtiles")]],
  ["hub", INPUTS.hub, 0.5, [plain("svg"), schematic("geojson")]],
];

/** A zigzag of stations within a few metres, and one far away. */
function crowd(count: number): Network {
  const nodes = Array.from({ length: count + 1 }, (_, at) => ({
    id: `s${at}`,
    position: (at < count ? [7 + (at % 2) / 1e6, 48 + at / 1e7] : [7.2, 48.1]) satisfies Position,
    station: { label: `s${at}` },
  }));
  const lines = [{ id: "A" }, { id: "B" }];
  const tracks = nodes.slice(1).map((to, at) => {
    return { from: nodes[at].id, to: to.id, course: [nodes[at].position, to.position], lines };
  });
  return { kind: "network", nodes, tracks, lines };
}

const flagsOf = ({ format, isSchematic, paper, stripFormat }: Work) =>
  [`-f ${stripFormat ?? format}`, isSchematic && "--style schematic", paper && `--paper ${paper}`]
    .filter(Boolean)
    .join(" ");

function command(words: string, input: string, program = uncross) {
  const [node, ...args] = program(...words.split(" "));
  const startedAt = performance.now();
  const options = { input, maxBuffer: 2 ** 30 };
  const { status, stderr } = spawnSync(node, ["--import", PRINT_PEAK, ...args], options);
  const seconds = (performance.now() - startedAt) / 1000;
  const said = stderr.toString().trim();
  const refusal = /^error: .*limit.*/m.exec(said)?.[0];
  if (status !== 0 && !refusal) throw new Error(`${words} failed: ${said}`);
  return { seconds, refusal, mebibytes: Number(said.split("\n").at(-1)) };
}

function drawing(file: string, instance: Instance, report: Report): void {
  const layout = unsolvedLayout(instance);
  const startedAt = performance.now();
  const svg = drawSvg(instance, layout);
  const value = performance.now() - startedAt;
  const [stations, names] = [" data-station=", " data-label-for="].map((mark) => svg.split(mark).length - 1);
  const detail = `${names} of ${stations} stations named, ${Math.round(svg.length / 1000)} kB`;
  report({ name: `${file}: drawing`, value, unit: "ms", detail });
}

function tenCopies(network: Network, report: Report): void {
  const inputs = [1, 10].map((count) => writeInstance(cleanCopies(network, count)));
  for (const flags of [...EVERY_FORMAT, schematic("svg")].map(flagsOf)) {
    const [one, ten] = inputs.map((input) => command(`solve - ${flags}`, input));
    for (const unit of ["seconds", "mebibytes"] as const) {
      const detail = `${one[unit].toFixed(1)} and ${ten[unit].toFixed(1)}`;
      const name = `ten copies of New York, ${flags}, ${unit}`;
      report({ name, value: ten[unit] / one[unit], unit: "times one", atMost: 12, detail });
    }
  }
}

function largePng(network: Instance, report: Report): void {
  const input = writeInstance(network);
  const [now, before] = [uncross, released].map((program) => command("solve - -f png", input, program));
  for (const [unit, atMost] of [
    ["seconds", 0.25],
    ["mebibytes", 0.5],
  ] as const) {
    const detail = `${now[unit].toFixed(1)}; ${RELEASE}: ${before[unit].toFixed(1)}`;
    report({
      name: `Mexico City's PNG, ${unit}`,
      value: now[unit] / before[unit],
      unit: "of the release's",
      atMost,
      detail,
    });
  }
}

function withinLimit(name: string, instance: Instance, works: Work[], report: Report): void {
  const input = writeInstance(instance);
  const readSeconds = runProcess(uncross("inspect", "-"), input).ms / 1000;
  for (const work of works) {
    const folder = mkdtempSync(join(tmpdir(), "uncross-strips-"));
    const flags = `-t ${LIMIT_SECONDS} ${flagsOf(work)}`;
    const words = work.stripFormat ? `strips - -o ${folder} ${flags}` : `solve - ${flags}`;
    const { seconds, refusal, mebibytes } = command(words, input);
    rmSync(folder, { recursive: true });
    report({
      name: `${name}, ${work.stripFormat ? "strips " : ""}${flags}, ${refusal ? "refused" : "written"} after reading`,
      value: Math.max(0, seconds - readSeconds),
      unit: "s",
      atMost: refusal ? 1 : 8,
      detail: refusal ?? `${Math.round(mebibytes)} MiB`,
    });
  }
}

function isAdmitted(instance: Instance, work: Work): boolean {
  try {
    return !!planTime(instance, LIMIT_SECONDS, work);
  } catch {
    return false;
  }
}

/** The hardest case for the limit is an input that is only just admitted. */
function largestAdmitted([name, make, first, works]: (typeof LIMITED_INPUTS)[number], report: Report): void {
  for (const work of works) {
    let scale = first;
    while (!isAdmitted(make(scale), work)) scale *= 0.85;
    withinLimit(`${name} at ${(100 * scale).toPrecision(2)}%`, make(scale), [work], report);
  }
}

export const run: Suite = async ({ cases, report }) => {
  if (!cases) return;
  const read = async (file: string) => (await readInstanceFile(join(cases, file))).instance;
  for (const file of ["networks/stuttgart.json", "networks/new-york.json", MEXICO_CITY])
    drawing(file, await read(file), report);
  largePng(await read(MEXICO_CITY), report);
  tenCopies((await read("networks/new-york.json")) as Network, report);
  for (const [file, works] of LIMITED_FILES) withinLimit(file, await read(file), works, report);
  for (const input of LIMITED_INPUTS) largestAdmitted(input, report);
};
