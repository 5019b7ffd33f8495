// From a file to its picture, for solve, check and strips. What would fail only at the end is refused before the search.
import type { Command } from "commander";
import { rethrowAt } from "../core/model/errors.js";
import { refuseOversizedPicture } from "../core/model/limits.js";
import { type Look, withoutNote } from "../maps/document.js";
import { OpenMap } from "../maps/openMap.js";
import { isPicture, OUTPUT_FORMATS, type OutputFormat } from "../outputs/formats.js";
import { checkLetters, checkOutputOptions, checkPixels } from "../outputs/writeResult.js";
import type { OutputOptions, Result } from "../outputs/writer.js";
import { checkUsage } from "./arguments.js";
import { choicesOf } from "./mapFlags.js";
import { prepareToDraw } from "./optimiser.js";
import { writeOutput } from "./output.js";
import { objectiveOf, readProblem, type SolveFlags } from "./solveFlags.js";
import { printNote, printWarnings, withProgressBar } from "./terminal.js";
import { planTime } from "./timePlan.js";

export type Drawing = Awaited<ReturnType<typeof startDrawing>>;

/** Reads the file, plans the time from there on, and lays out the schematic if one is needed. */
export async function startDrawing(
  file: string,
  flags: SolveFlags,
  command: Command,
  format: OutputFormat | "text",
  limit: number,
) {
  const [given, look] = [choicesOf(flags).look, withoutNote(flags.document.look)];
  /** A fault is wrong usage if the flags alone have it, and else the map file's. */
  async function checkLook(check: (look: Look) => unknown) {
    await checkUsage(command, () => check(given));
    await Promise.resolve(look)
      .then(check)
      .catch(rethrowAt((place) => `map.look.${place}`));
  }
  const written = format === "text" ? "json" : format;
  const keepsStyle = OUTPUT_FORMATS[written].isStyled || flags.saveMap !== undefined;
  if (given.style === "schematic" && !keepsStyle) printNote("warning", `--style has no effect on ${format}`);
  await checkLook(async (options) => {
    for (const key of ["fonts", "typeface"] as const)
      for (const font of options[key] ?? []) await (await import("../text/fonts.js")).faceIn(font, key);
  });

  const writesLineGraph = format === "geojson" && look.style !== "schematic";
  const instance = await readProblem(file, flags, command, writesLineGraph);
  await checkLook((options) => checkOutputOptions(instance, written, options));
  if (isPicture(written)) refuseOversizedPicture(instance);
  const isSchematic = look.style === "schematic" && instance.kind === "network" && keepsStyle;
  const plan = planTime(instance, limit, { format: written, isSchematic, ...look, ...objectiveOf(flags) });
  await checkLetters(instance, written, look);
  const map = new OpenMap(instance, flags.document);
  const schematic = await withProgressBar((show) => {
    const onProgress = (fraction: number) => show(fraction, "laying out the schematic");
    return map.layOut(isSchematic ? { ...look, timeLimitSeconds: plan.schematicSeconds, onProgress } : {});
  });

  // This takes a drawing of its own, which pays only if the search may take longer.
  if (format === "png" && look.pixelRatio !== undefined && plan.orderSeconds() > 2 * plan.writingSeconds)
    await checkPixels(instance, { ...look, schematic });

  /** `options` are for what no flag and no map file has set. */
  async function print(options: OutputOptions, result?: Result): Promise<void> {
    prepareToDraw();
    const { content, warnings } = await withProgressBar((show) => {
      show(0, `drawing, about ${Math.ceil(plan.writingSeconds)} s left`);
      return map.write(written, { ...options, ...look, signal: plan.signal }, result);
    }, 1000 * plan.writingSeconds);
    printWarnings(warnings);
    await writeOutput(content, flags.output);
  }
  return { instance, look, map, plan, print };
}
