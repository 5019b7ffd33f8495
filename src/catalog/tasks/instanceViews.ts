// Every export is a task that shows a stored instance in some form.
import type { DrawOptions } from "../../drawing/drawOptions.js";
import { toLineGraph } from "../../formats/lineGraphWriter.js";
import { writeInstance } from "../../formats/writeInstance.js";
import type { ObjectiveOptions } from "../../model/costModel.js";
import type { Layout } from "../../model/layout.js";
import { lineColors } from "../../model/lineColors.js";
import type { Solution } from "../../model/solution.js";
import { lineEnds as lineEndsOf } from "../../model/withPins.js";
import { withBound } from "../../store/bestResults.js";
import { fromStored, type Stored } from "../storedInstance.js";
import { countUnsolved } from "../unsolved.js";

/** A solution comes as its text, so that only this thread has to parse it. */
const layoutIn = (layout: Layout | string): Layout =>
  typeof layout === "string" ? (JSON.parse(layout) as Solution).tracks : layout;

export function file(stored: Stored): string {
  return writeInstance(fromStored(stored));
}

export function lines(stored: Stored) {
  const instance = fromStored(stored);
  const colors = lineColors(instance);
  return instance.lines.map(({ id, label }) => ({ id, label, color: colors.get(id) ?? "" }));
}

export function lineEnds(stored: Stored) {
  return lineEndsOf(fromStored(stored)).map(({ side, ...end }) => ({ ...end, pin: side }));
}

export function unsolvedLayout(input: Stored & ObjectiveOptions) {
  return countUnsolved(fromStored(input), input);
}

export async function check(input: Stored & Pick<ObjectiveOptions, "model"> & { timeLimitSeconds: number }) {
  const solver = await import("../../solvers/check.js");
  return solver.check(fromStored(input), { model: input.model, timeLimitSeconds: input.timeLimitSeconds });
}

export async function svg(
  input: Stored & { layout: Layout | string; options: DrawOptions },
): Promise<string> {
  const { drawSvg } = await import("../../drawing/drawSvg.js");
  return drawSvg(fromStored(input), layoutIn(input.layout), input.options);
}

export function geoJson(input: Stored & { layout: string }): string {
  return JSON.stringify(toLineGraph(fromStored(input), layoutIn(input.layout)));
}

export function resultJson({ content, lowerBound }: { content: string; lowerBound: number }): string {
  return JSON.stringify(withBound(JSON.parse(content) as Solution, lowerBound));
}
