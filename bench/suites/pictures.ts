// How long a picture takes: from the layout to the file, at ten times the size, and as a command with a time limit.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Instance, Network, Position } from "../../src/core/model/instance.js";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { writeInstance } from "../../src/formats/writeInstance.js";
import { FORMAT_NAMES, OUTPUT_FORMATS } from "../../src/outputs/formats.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { INPUTS } from "../limits/inputs.js";
import { type BenchContext, medianMs, type Suite } from "../measure.js";
import { cleanCopies } from "../networks/copies.js";
import { RELEASE, released } from "../networks/release.js";
import { PRINT_PEAK, runProcess, uncross } from "../networks/runProcess.js";

type Report = BenchContext["report"];

const FILES = [
  "networks/freiburg.json",
  "networks/stuttgart.json",
  "networks/new-york.json",
  "corridors/band-12-long.json",
  "gtfs/kuopio.zip",
  "gtfs/mexico-city.zip",
];

const LIMITED_FILES = [
  "pictures/crowded-250.json",
  "pictures/too-long-to-draw.json",
  "hard-networks/mexico-city.json",
];
/** Each starts at a size that is refused, and shrinks until it is not. */
const LIMITED_INPUTS: [name: string, make: (scale: number) => Instance, scale: number][] = [
  ["crowd", (scale) => crowd(Math.round(100_000 * scale)), 0.15],
  ["long-band", INPUTS["long-band"], 0.1],
  ["two-lines", INPUTS["two-lines"], 0.05],
  ["dense-grid", INPUTS["dense-grid"], 0.5],
  ["wide-trunk", INPUTS["wide-trunk"], 0.015],
  ["hub", INPUTS.hub, 0.5],
];

const DRAWN = FORMAT_NAMES.filter((format) => format !== "json");
const flagsOf = (isNetwork: boolean) =>
  DRAWN.flatMap((format) =>
    isNetwork && OUTPUT_FORMATS[format].isStyled
      ? [`-f ${format}`, `-f ${format} --style schematic`]
      : `-f ${format}`,
  );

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

async function drawing(cases: string, report: Report): Promise<void> {
  for (const file of FILES) {
    const { instance } = await readInstanceFile(
      join(cases, file),
      file.endsWith(".zip") ? { modes: ["all"] } : {},
    );
    const layout = unsolvedLayout(instance);
    let svg = "";
    const value = await medianMs(3, () => (svg = drawSvg(instance, layout)));
    const [stations, names] = [" data-station=", " data-label-for="].map(
      (mark) => svg.split(mark).length - 1,
    );
    const detail = `${names} of ${stations} stations named, ${Math.round(svg.length / 1000)} kB`;
    report({ name: `${file}: drawing`, value, unit: "ms", detail });
  }
}

function tenCopies(network: Network, report: Report): void {
  const inputs = [1, 10].map((count) => writeInstance(cleanCopies(network, count)));
  for (const flags of flagsOf(true)) {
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

/** Gives the flags under which the input was refused. */
function withinLimit(name: string, instance: Instance, report: Report, all?: string[]): string[] {
  const input = writeInstance(instance);
  const readSeconds = runProcess(uncross("inspect", "-"), input).ms / 1000;
  return (all ?? flagsOf(instance.kind === "network")).filter((flags) => {
    const { seconds, refusal, mebibytes } = command(`solve - -t 5 ${flags}`, input);
    report({
      name: `${name}, -t 5 ${flags}, ${refusal ? "refused" : "written"} after reading`,
      value: Math.max(0, seconds - readSeconds),
      unit: "s",
      atMost: refusal ? 1 : 8,
      detail: refusal ?? `${Math.round(mebibytes)} MiB`,
    });
    return refusal;
  });
}

export const run: Suite = async ({ cases, report }) => {
  if (!cases) return;
  await drawing(cases, report);
  const read = async (file: string) => (await readInstanceFile(join(cases, file))).instance;
  largePng(await read("hard-networks/mexico-city.json"), report);
  tenCopies((await read("networks/new-york.json")) as Network, report);
  for (const file of LIMITED_FILES) withinLimit(file, await read(file), report);
  for (const [name, make, first] of LIMITED_INPUTS) {
    let refused: string[] | undefined;
    for (let scale = first; refused?.length !== 0 && scale > first / 500; scale *= 0.6)
      refused = withinLimit(`${name} at ${(100 * scale).toPrecision(2)}%`, make(scale), report, refused);
  }
};
