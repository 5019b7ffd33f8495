import { type Command, Option } from "commander";
import { NAME_SPELLINGS, THEMES } from "../drawing/drawOptions.js";
import type { ObjectiveOptions } from "../core/model/costModel.js";
import { rethrowAt } from "../core/model/errors.js";
import { type Look, withoutNote } from "../maps/document.js";
import type { OpenMap } from "../maps/openMap.js";
import type { Instance } from "../core/model/instance.js";
import { refuseOversizedPicture } from "../drawing/pictureLimits.js";
import {
  isPicture,
  OUTPUT_FORMATS,
  type OutputFormat,
  type OutputOptions,
  type Result,
  STYLES,
} from "../outputs/formats.js";
import { checkLetters, checkOutputOptions } from "../outputs/writeResult.js";
import { checkUsage, choiceOption, listOption, numberOption, valuesOf } from "./arguments.js";
import type { FileFlags } from "./files.js";
import { objectiveOf } from "./mapFlags.js";
import { prepareToDraw } from "./optimiser.js";
import { isStandardOutput, writeOutput } from "./output.js";
import { printNote, withProgressBar } from "./terminal.js";
import { planTime, type TimePlan } from "./timePlan.js";

const repeated = (file: string, earlier: string[] | undefined) => [...(earlier ?? []), file];

/** Each sets the output option of its name. */
const PICTURE_FLAGS = [
  choiceOption("--style <style>", "of a network; also for geojson", STYLES),
  choiceOption("--theme <theme>", "colours of background and text", THEMES),
  numberOption("--line-width <pixels>", "the width of a line"),
  numberOption("--line-spacing <pixels>", "the gap between neighbouring lines"),
  numberOption("--font-size <pixels>", "the size of station names"),
  numberOption("--scale <factor>", "stretch the distances between stations"),
  new Option("--no-labels", "leave out station names and line badges"),
  choiceOption(
    "--names <spelling>",
    "tidy leaves out what nearly all names share, and capitals",
    NAME_SPELLINGS,
  ),
  listOption("--language <codes>", "of station names, and a second one beneath, such as ja,en"),
  new Option("--title <text>", "the heading, in place of the name in the file"),
  new Option("--typeface <file>", "a font for all text; give it again for the bold").argParser(repeated),
  new Option("--no-legend", "leave out the title and the list of lines"),
  new Option("--no-arrows", "leave out the arrows on one-way stretches"),
  new Option("--mark-crossings", "ring each crossing"),
  listOption("--highlight <lines>", "let these lines stand out"),
  new Option("--true-positions", "move no station, and state the bounds, to lie over a base map"),
  numberOption("--fold-width <pixels>", "fold a corridor or a strip into rows of this width"),
  new Option("--paper <size>", "fit to a sheet, such as A3, letter-landscape or 600x400mm"),
  numberOption("--min-font-size <points>", "on paper, no name is smaller; detail gives way instead"),
  numberOption("--pixel-ratio <factor>", "png: pixels of the file for each one of the picture"),
];

export interface PictureFlags extends Omit<OutputOptions, "fonts" | "typeface" | "markChanges"> {
  typeface?: string[];
  font?: string[];
}

export function definePictureFlags(command: Command): Command {
  command.optionsGroup(
    "Picture options, for svg, png and pdf (each switch has its opposite, such as --labels):",
  );
  for (const option of PICTURE_FLAGS) {
    // Each switch has its opposite, to override a map file. A negation that came first would set a default.
    const opposite = (flag: string) => command.addOption(new Option(flag).hideHelp());
    if (option.negate) opposite(`--${option.name().replace("no-", "")}`);
    command.addOption(option);
    if (option.isBoolean()) opposite(`--no-${option.name()}`);
  }
  return command.option(
    "--font <file>",
    "png, pdf: a font for letters that the built-in one lacks; may be repeated",
    repeated,
  );
}

export function lookFlagsOf(flags: PictureFlags): Look {
  return { ...valuesOf(PICTURE_FLAGS, flags), ...(flags.font && { fonts: flags.font }) };
}

export const outputOptions = (flags: PictureFlags & FileFlags): Look => ({
  ...withoutNote(flags.document.look),
  ...lookFlagsOf(flags),
});

export async function checkPictureFlags(
  command: Command,
  instance: Instance,
  format: OutputFormat | "text",
  flags: PictureFlags & FileFlags,
): Promise<void> {
  await checkUsage(command, () => checkOutputOptions(instance, "svg", lookFlagsOf(flags)));
  await blamingLook(() => checkOutputOptions(instance, "svg", outputOptions(flags)));
  if (format !== "text") await checkLetters(instance, format, outputOptions(flags));
}

/** For a check that the flags alone have passed. */
async function blamingLook(check: () => unknown): Promise<void> {
  try {
    await check();
  } catch (error) {
    rethrowAt((place) => `map.look.${place}`)(error);
  }
}

/** Refuses what would fail only when the result is written, and so would cost a long solve. */
export async function checkOutput(
  command: Command,
  format: OutputFormat | "text",
  flags: PictureFlags & FileFlags,
): Promise<void> {
  const entry = format === "text" ? undefined : OUTPUT_FORMATS[format];
  if (entry?.isBinary && isStandardOutput(flags.output) && process.stdout.isTTY) {
    command.error(`error: ${format} is no text for a terminal; name a file, as in -o map${entry.ending}`);
  }
  if (flags.style === "schematic" && !entry?.isStyled)
    printNote("warning", `--style has no effect on ${format}`);
  for (const key of ["fonts", "typeface"] as const) {
    for (const file of outputOptions(flags)[key] ?? []) {
      const check = async () => (await import("../text/fonts.js")).faceIn(file, key);
      await (lookFlagsOf(flags)[key] ? checkUsage(command, check) : blamingLook(check));
    }
  }
}

/** Refuses what is too large, lays out the schematic if one is needed, and says what time is left for the order. */
export async function prepareResult(
  map: OpenMap,
  format: OutputFormat | "text",
  flags: PictureFlags & FileFlags & ObjectiveOptions,
  limit: number,
): Promise<TimePlan> {
  const look = outputOptions(flags);
  if (format !== "text" && isPicture(format)) refuseOversizedPicture(map.instance);
  const isShown = format !== "text" && OUTPUT_FORMATS[format].isStyled;
  const isSchematic =
    look.style === "schematic" && map.instance.kind === "network" && (isShown || flags.saveMap !== undefined);
  const plan = planTime(map.instance, limit, {
    format,
    isSchematic,
    isOnPaper: Boolean(look.paper),
    ...objectiveOf(flags),
  });
  if (isSchematic)
    await withProgressBar((show) => {
      const onProgress = (fraction: number) => show(fraction, "laying out the schematic");
      return map.layOut({ ...look, timeLimitSeconds: plan.schematicSeconds, onProgress });
    });
  return plan;
}

/** Writes a result where the flags say, with progress and warnings on standard error. */
export async function printResult(
  map: OpenMap,
  format: OutputFormat,
  flags: PictureFlags & FileFlags,
  { writingSeconds }: TimePlan,
  more: OutputOptions,
  result?: Result,
): Promise<void> {
  prepareToDraw();
  const { content, warnings } = await withProgressBar((show) => {
    show(0, `drawing, about ${Math.ceil(writingSeconds)} s left`);
    return map.write(format, { ...outputOptions(flags), ...more }, result);
  }, 1000 * writingSeconds);
  for (const warning of warnings) printNote("warning", warning);
  await writeOutput(content, flags.output);
}
