import { type Command, Option } from "commander";
import { NAME_SPELLINGS, THEMES } from "../drawing/drawOptions.js";
import { STYLES } from "../outputs/writer.js";
import { choiceOption, listOption, numberOption } from "./arguments.js";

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
  new Option("--font <file>", "png, pdf: a font for letters that Arimo lacks; may be repeated").argParser(
    repeated,
  ),
];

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
  return command;
}
