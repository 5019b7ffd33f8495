// Every export is a task that shows a stored instance in some form.
import { lineColors } from "../../colors/lineColors.js";
import type { ObjectiveOptions } from "../../core/model/costModel.js";
import type { Corridor, Instance } from "../../core/model/instance.js";
import type { Layout, LineSides } from "../../core/model/layout.js";
import { positionsCaveat, type Solution } from "../../core/model/solution.js";
import { topologyOf } from "../../core/model/topology.js";
import { languagesOf } from "../../core/model/translations.js";
import { lineEnds as lineEndsOf } from "../../core/model/pins.js";
import { whyUncertifiable } from "../../core/solvers/certify/certificate.js";
import { layoutFromSides, sidesOfLayout } from "../../core/solvers/corridor/layoutFromSides.js";
import type { ExportFormat } from "../../core/solvers/export/exportProblem.js";
import { writeInstance } from "../../formats/writeInstance.js";
import * as solver from "../../host/solve.js";
import { invalid } from "../faults.js";
import { type Limits, MIB } from "../limits.js";
import { fromStored, type Stored } from "../storedInstance.js";
import { asSolution, countUnsolved, toResult } from "./results.js";

export function file(stored: Stored): string {
  return writeInstance(fromStored(stored));
}

export function hasInventedPositions(stored: Stored): boolean {
  return positionsCaveat(fromStored(stored)).inventedPositions ?? false;
}

export function languages(stored: Stored): string[] {
  return languagesOf(fromStored(stored));
}

export function lines(stored: Stored) {
  const instance = fromStored(stored);
  const colors = lineColors(instance);
  return instance.lines.map((line) => ({ ...line, color: colors.get(line.id) ?? "" }));
}

function nodesOf(instance: Instance) {
  if (instance.kind === "corridor") {
    const common = { isJunction: false, notServing: [] };
    return instance.stations.map((name, at) => ({ ...common, id: name, name, position: at + 1 }));
  }
  return instance.nodes.map(({ id, station, position: [x, y], notServing = [] }) => {
    const name = station && (station.label ?? station.id ?? id);
    return { id, name, isJunction: !station, x, y, interchange: station?.interchange, notServing };
  });
}

export function stations(input: Stored & { junctions: boolean }) {
  return nodesOf(fromStored(input)).filter(({ isJunction }) => input.junctions || !isJunction);
}

export function tracks(stored: Stored) {
  const instance = fromStored(stored);
  const [nodes, topology] = [nodesOf(instance), topologyOf(instance)];
  return topology.tracks.map(({ from, to, lines }) => ({
    from: nodes[from],
    to: nodes[to],
    lines: Array.from(lines, (line) => topology.lineIds[line]),
  }));
}

export function wishes(stored: Stored) {
  const instance = fromStored(stored);
  if (instance.kind === "network") return instance.wishes ?? [];
  const nameAt = (position: number) => instance.stations[position - 1];
  return (instance.wishes ?? []).map((wish) => ({ ...wish, between: wish.between.map(nameAt) }));
}

export function lineEnds(stored: Stored) {
  return lineEndsOf(fromStored(stored)).map(({ side, ...end }) => ({ ...end, pin: side }));
}

export function unsolvedLayout(input: Stored & ObjectiveOptions) {
  return countUnsolved(fromStored(input), input);
}

export function check(input: Stored & Pick<ObjectiveOptions, "model"> & { limits: Limits }) {
  const options = { model: input.model, timeLimitSeconds: input.limits.defaultJobSeconds };
  return solver.check(fromStored(input), options);
}

export async function problem(input: Stored & ObjectiveOptions & { format: ExportFormat }): Promise<string> {
  const { exportProblem } = await import("../../core/solvers/export/exportProblem.js");
  const { format, model, weights } = input;
  return exportProblem(fromStored(input), { format, model, weights });
}

/** The `keep` option of `solve` as JSON text, from a job's solution. */
export function earlierMap(input: Stored & { solution: string }): string {
  const instance = { ...fromStored(input), source: undefined };
  return JSON.stringify({ instance, layout: (JSON.parse(input.solution) as Solution).tracks });
}

export function countHandedIn(input: Stored & ObjectiveOptions & { tracks?: Layout; sides?: LineSides[] }) {
  const [instance, { tracks, sides }] = [fromStored(input), input];
  const layout = tracks ?? (sides && layoutFromSides(instance, sides));
  if (!layout) throw invalid("tracks", "give either this or sides");
  const solution = asSolution(instance, layout, input);
  return { crossings: solution.crossings, result: toResult(solution, "HANDED_IN") };
}

/** For a solution that was stored without them. */
export function sides(input: Stored & { solution: string }): LineSides[] {
  return sidesOfLayout(fromStored(input) as Corridor, (JSON.parse(input.solution) as Solution).tracks);
}

/** Undefined for a problem that has no certificates. */
export async function certify(input: Stored & { solution: string; seconds: number; limits: Limits }) {
  const instance = fromStored(input);
  if (whyUncertifiable(instance, "PERIPHERY") !== undefined) return undefined;
  const certificate = await solver.certify(instance, {
    start: (JSON.parse(input.solution) as Solution).tracks,
    timeLimitSeconds: input.seconds,
    threads: 1,
    memoryLimitBytes: (input.limits.taskMemoryMiB * MIB) / 2,
  });
  return { lowerBound: certificate.lowerBound, json: JSON.stringify(certificate) };
}
