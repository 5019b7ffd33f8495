import type { Command } from "commander";
import { type DrawOptions, resolveDrawOptions, THEMES } from "../drawing/drawOptions.js";
import type { Instance } from "../model/instance.js";
import type { Layout } from "../model/layout.js";
import { checkUsage, choiceOption, listArgument, numberArgument } from "./arguments.js";

export type PictureFlags = Omit<DrawOptions, "endHandles">;

export function definePictureFlags(command: Command): Command {
  return command
    .optionsGroup("Picture options, for --format svg:")
    .addOption(choiceOption("--theme <theme>", "colours of background and text", THEMES))
    .option("--line-width <pixels>", "the width of a line", numberArgument)
    .option("--line-spacing <pixels>", "the gap between neighbouring lines", numberArgument)
    .option("--font-size <pixels>", "the size of station names", numberArgument)
    .option("--scale <factor>", "stretch the distances between stations", numberArgument)
    .option("--no-labels", "leave out station names and line badges")
    .option("--no-legend", "leave out the title and the list of lines")
    .option("--mark-crossings", "ring each crossing")
    .option("--highlight <lines>", "let these lines stand out", listArgument);
}

function pictureOptions(flags: PictureFlags): DrawOptions {
  const { theme, lineWidth, lineSpacing, fontSize, scale, labels, legend, markCrossings, highlight } = flags;
  return { theme, lineWidth, lineSpacing, fontSize, scale, labels, legend, markCrossings, highlight };
}

export function checkPictureFlags(command: Command, instance: Instance, flags: PictureFlags): void {
  const flagOf = (option: string) => `--${option.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
  checkUsage(command, flagOf, () => resolveDrawOptions(instance, pictureOptions(flags)));
}

export async function picture(instance: Instance, layout: Layout, flags: PictureFlags): Promise<string> {
  const { drawSvg } = await import("../drawing/drawSvg.js");
  return drawSvg(instance, layout, pictureOptions(flags));
}
