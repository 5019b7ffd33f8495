// What `--keep` costs: each city without one of its lines, solved plainly and against the map of the whole city.
// And what the last layout saves when Zürich is solved again after one wish.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { networkFromGeoJson } from "../../src/core/json/lineGraphReader.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import type { Network, Wish } from "../../src/core/model/instance.js";
import { maxBy } from "../../src/core/model/numbers.js";
import type { Progress, Solution } from "../../src/core/model/solution.js";
import { solve } from "../../src/host/solve.js";
import { type BenchContext, median, type Suite } from "../measure.js";
import { runProcess, uncross } from "../networks/runProcess.js";

const RUNS = 3;

/** Without the line that shares the most tracks, whose loss gives the most reason to change. */
function withoutBusiestLine({ source: _, ...city }: Network): Network {
  const shared = city.tracks
    .filter(({ lines }) => lines.length > 1)
    .flatMap(({ lines }) => lines.map(({ id }) => id));
  const tracksOf = (line: string) => shared.filter((id) => id === line).length;
  const [busiest] = city.lines.map(({ id }) => id).sort((a, b) => tracksOf(b) - tracksOf(a));
  const tracks = city.tracks.map((track) => ({
    ...track,
    lines: track.lines.filter(({ id }) => id !== busiest),
  }));
  return { ...city, lines: city.lines.filter(({ id }) => id !== busiest), tracks };
}

function solveByCommand(input: string, ...flags: string[]): Solution {
  const runs = Array.from({ length: RUNS }, () => {
    return JSON.parse(
      runProcess(uncross("solve", "-", "-f", "json", "--threads", "2", ...flags), input).stdout,
    ) as Solution;
  });
  if (runs.some(({ status }) => status !== "OPTIMAL")) throw new Error("A city was not proven.");
  return { ...runs[0], solveMs: median(runs.map(({ solveMs }) => solveMs)) };
}

/** Against the order of two neighbours: on the fullest track, and on the middle one of those that are shared. */
function wishesAgainst({ tracks }: Solution): Wish<string>[] {
  const shared = tracks.filter(({ atFrom }) => atFrom.length > 1);
  return [maxBy(shared, ({ atFrom }) => atFrom.length), shared[shared.length >> 1]].map(
    ({ from, to, atFrom }) => ({ between: [from, to], left: atFrom[1], right: atFrom[0] }),
  );
}

async function solveAgain(edited: Network, last: Solution, report: BenchContext["report"]): Promise<void> {
  const timed = async (start?: Solution["tracks"]) => {
    const seen: Pick<Progress, "bestCost" | "elapsedMs">[] = [];
    const solution = await solve(edited, {
      threads: 2,
      start,
      onProgress: (progress) => seen.push(progress),
    });
    const nearMs =
      seen.find(({ bestCost }) => bestCost <= 1.005 * solution.cost)?.elapsedMs ?? solution.solveMs;
    return { ...solution, nearMs };
  };
  const [fresh, again] = [await timed(), await timed(last.tracks)];
  if (again.status !== "OPTIMAL" || fresh.status !== "OPTIMAL" || again.cost !== fresh.cost)
    throw new Error(`After a wish, the costs ${again.cost} and ${fresh.cost} are not the same proven one.`);
  for (const [what, time, atLeast] of [
    ["the proof", "solveMs", 5],
    ["a cost within 0.5%", "nearMs", undefined],
  ] as const) {
    report({
      name: `zurich-tram.json after a wish, speed of ${what} from the last layout against from nothing`,
      value: fresh[time] / again[time],
      unit: "×",
      atLeast,
      detail: `${again[time].toFixed(0)} ms against ${fresh[time].toFixed(0)} ms; the wish costs ${again.wishCost ?? "?"}`,
    });
  }
}

export const run: Suite = async ({ cases, report }) => {
  if (!cases) return;
  const folder = mkdtempSync(join(tmpdir(), "uncross-keep-"));
  const earlier = join(folder, "earlier.json");
  try {
    for (const file of readdirSync(join(cases, "networks"))) {
      const city = networkFromGeoJson(JSON.parse(readFileSync(join(cases, "networks", file), "utf8")));
      writeFileSync(earlier, JSON.stringify(toLineGraph(city, (await solve(city)).tracks)));
      const input = JSON.stringify(toLineGraph(withoutBusiestLine(city)));
      const [plain, kept] = [solveByCommand(input), solveByCommand(input, "--keep", earlier)];
      if (kept.cost !== plain.cost)
        throw new Error(`${file} costs ${kept.cost} under --keep, not ${plain.cost}.`);
      report({
        name: `${file} less its busiest line, solveMs under --keep against plain`,
        value: kept.solveMs / plain.solveMs,
        unit: "×",
        atMost: 5,
        detail: `${kept.solveMs.toFixed(0)} ms against ${plain.solveMs.toFixed(0)} ms; ${kept.changedPairs ?? 0} of ${kept.comparedPairs ?? 0} pairs changed`,
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  const text = readFileSync(join(cases, "hard-networks/zurich-tram.json"), "utf8");
  const zurich = networkFromGeoJson(JSON.parse(text));
  const last = await solve(zurich, { threads: 2 });
  for (const wish of wishesAgainst(last)) await solveAgain({ ...zurich, wishes: [wish] }, last, report);
};
