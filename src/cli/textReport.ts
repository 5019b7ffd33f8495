import { describeInstance } from "../core/model/limits.js";
import { countOf } from "../core/model/errors.js";
import type { Instance, Side } from "../core/model/instance.js";
import type { Change, Crossing, Layout } from "../core/model/layout.js";
import { Names } from "../core/model/names.js";
import type { CheckResult, Solution } from "../core/model/solution.js";
import { entryOf } from "../core/solvers/engines/table.js";
import { paragraphs } from "./terminal.js";

/** The verdict, then the lines along the stations, then each crossing. */
export function solutionText(instance: Instance, solution: Solution): string {
  const { status, cost, crossings, separations, model, algorithm, inputCost, crossingList } = solution;
  const names = new Names(instance);
  const found =
    model === "WEIGHTED"
      ? `cost ${cost}, with ${countOf(crossings, "crossing")} and ${countOf(separations, "separation")}`
      : countOf(crossings, "crossing");
  const unlisted = crossings - crossingList.length;
  return paragraphs(
    [
      `${status}: ${found}. ${proofText(solution)}`,
      ...scopeText(instance, solution),
      summary(instance),
      `Model ${model.toLowerCase()}, solved in ${duration(solution.solveMs)}. Engine: ${entryOf(algorithm).title}.`,
      ...(inputCost === null ? [] : [`The order that came in costs ${inputCost}.`]),
      ...wishText(solution),
    ],
    changesText(solution, names),
    layoutText(instance, solution.tracks, names),
    crossings === 0
      ? []
      : ["Crossings:", ...crossingList.map((crossing) => `  ${crossingText(crossing, names)}`)],
    unlisted > 0 ? [`  … and ${unlisted} more`] : [],
  );
}

function proofText({ status, model, cost, lowerBound, changePrice, wishCost }: Solution): string {
  const rules = [
    ...(model === "PERIPHERY" ? ["ends each line at the edge of its bundle"] : []),
    ...(wishCost === undefined ? [] : ["grants the wishes"]),
  ];
  const order = rules.length === 0 ? "order" : `order that ${rules.join(" and ")}`;
  if (changePrice !== undefined) {
    const priced = `at a price of ${changePrice} for each changed pair`;
    return status === "OPTIMAL" ? `No ${order} costs less ${priced}.` : `Not proven best ${priced}.`;
  }
  const claim = `No ${order} ${model === "WEIGHTED" ? "costs less" : "has fewer"}`;
  if (status === "OPTIMAL") return `${claim}.`;
  if (lowerBound === cost) return `${claim}, but one of the same cost may change less.`;
  return `Not proven best: the optimum is at least ${lowerBound}.`;
}

/** What the proof does not cover. */
function scopeText(instance: Instance, { model, cost, crossings }: Solution): string[] {
  const penalties =
    "The cost is a sum of penalties, so another order may have fewer crossings. For the fewest, give --model free.";
  return [
    ...(model === "WEIGHTED" && crossings > 0 ? [penalties] : []),
    ...(cost > 0 ? placementText(instance) : []),
  ];
}

function placementText(instance: Instance): string[] {
  return instance.kind === "network" && instance.inventedPositions
    ? ["This holds for the positions that Uncross gave the stations. Others may need fewer crossings."]
    : [];
}

function wishText({ wishCost }: Solution): string[] {
  if (wishCost === undefined) return [];
  if (wishCost === null) return ["The wishes are granted. What they cost was not proven."];
  const price = wishCost === 0 ? "nothing" : `${wishCost} more than the best order without them`;
  return [`The wishes are granted, and cost ${price}.`];
}

function changesText({ changes, changedPairs = 0, comparedPairs = 0 }: Solution, names: Names): string[] {
  if (!changes) return [];
  const compared = `${countOf(comparedPairs, "pair")} that the earlier map also has`;
  if (changedPairs === 0) return [`Nothing changed among the ${compared}.`];
  const changeText = ({ lines: [left, right], between: [from, to] }: Change) =>
    `  ${names.line(left)} is now left of ${names.line(right)} from ${names.node(from)} to ${names.node(to)}`;
  return [`Changed: ${changedPairs.toLocaleString("en")} of the ${compared}.`, ...changes.map(changeText)];
}

export function checkText(instance: Instance, { crossingFree, obstruction, tracks }: CheckResult): string {
  const names = new Names(instance);
  const layout = tracks ? layoutText(instance, tracks, names) : [];
  if (crossingFree) return paragraphs(["It can be drawn without crossings."], layout);
  const lines = instance.kind === "corridor" ? instance.lines : [];
  const end = (position: number, pin?: Side) =>
    names.node(position) + (pin ? ` (pinned ${pin.toLowerCase()})` : "");
  const courses = new Map(
    lines.map(({ id, from, to, fromSide, toSide }) => [id, `: ${end(from, fromSide)} to ${end(to, toSide)}`]),
  );
  return paragraphs([
    "It cannot be drawn without crossings.",
    ...placementText(instance),
    `These ${obstruction.length} lines alone force one, and without any one of them the rest do not:`,
    ...obstruction.map((id) => `  ${names.line(id)}${courses.get(id) ?? ""}`),
  ]);
}

function duration(ms: number): string {
  return ms < 1000 ? `${Number(ms.toPrecision(2))} ms` : `${(ms / 1000).toFixed(1)} s`;
}

function summary(instance: Instance): string {
  const { lineCount, stationCount, multiplicity } = describeInstance(instance);
  const size = `${countOf(lineCount, "line")}, ${countOf(stationCount, "station")}, at most ${multiplicity} on a track.`;
  return instance.name ? `${instance.name}: ${size}` : size;
}

const WIDEST_COLUMN = 56;

/** A row for each run of tracks over which the order stays the same. */
function layoutText(instance: Instance, layout: Layout, names: Names): string[] {
  const runs: { from: string; to: string; order: string }[] = [];
  for (const { from, to, atFrom, atTo } of layout) {
    // On a network, a line alone on its track has no order to speak of.
    if (instance.kind === "network" && atFrom.length < 2) continue;
    const order = [...new Set([names.order(atFrom), names.order(atTo)])].join("  ⇒  ") || "(no lines)";
    const last = runs.at(-1);
    if (last?.to === from && last.order === order) last.to = to;
    else runs.push({ from, to, order });
  }
  const stretches = runs.map(({ from, to }) => `${names.node(from)} → ${names.node(to)}`);
  const width = stretches.reduce((most, { length }) => Math.max(most, Math.min(WIDEST_COLUMN, length)), 0);
  const heading =
    instance.kind === "corridor" ? "Lines from top to bottom:" : "Shared tracks, lines from left to right:";
  return runs.length === 0
    ? []
    : [heading, ...runs.map(({ order }, at) => `  ${stretches[at].padEnd(width)}  ${order}`)];
}

function crossingText(crossing: Crossing, names: Names): string {
  const place =
    crossing.kind === "TRACK"
      ? `between ${names.node(crossing.from)} and ${names.node(crossing.to)}`
      : `at ${names.node(crossing.node)}`;
  return `${names.line(crossing.lines[0])} × ${names.line(crossing.lines[1])} ${place}`;
}
