/** What every writer of a format is given, and what it gives. */
import type { Instance } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { numberFrom, oneOf, type OptionRule } from "../core/model/optionRules.js";
import { DRAW_OPTION_RULES, type DrawOptions, type LetteredOptions } from "../drawing/drawOptions.js";
import type { OfStrip } from "../drawing/drawSvg.js";

export const STYLES = ["geographic", "schematic"] as const;
export type MapStyle = (typeof STYLES)[number];

export const STRIP_FORMATS = ["svg", "pdf", "png"] as const;
export type StripFormat = (typeof STRIP_FORMATS)[number];

export interface OutputOptions extends DrawOptions {
  /** Default `geographic`, or `schematic` if one is given. A corridor is a strip map in both. */
  style?: MapStyle;
  /** PNG: pixels of the file for each pixel of the picture. Default 2, and 200 dots an inch on `paper`. */
  pixelRatio?: number;
  /** PNG and PDF: paths of font files, for letters that the built-in font lacks. */
  fonts?: string[];
  /** Of each line's strip. Default `svg`. */
  stripFormat?: StripFormat;
  /** The font of all text, and its bold: paths of font files, or their bytes. Default Arimo. */
  typeface?: (string | Uint8Array)[];
  /** For laying out a schematic. Default 60. */
  timeLimitSeconds?: number;
  /** Cancels the laying out of a schematic, and strips between two files. */
  signal?: AbortSignal;
  /** How far the laying out of a schematic has come, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** An option with this rule is never taken from a map document, unless by the command. */
export const FONT_FILES: OptionRule = [
  (paths) => Array.isArray(paths) && paths.every((path) => typeof path === "string"),
  "a list of paths of font files",
];

export const TYPEFACE_FILES: OptionRule = [
  (files) =>
    Array.isArray(files) &&
    files.length <= 2 &&
    files.every((file) => typeof file === "string" || ArrayBuffer.isView(file)),
  "one or two font files, the regular and the bold",
];

export const PICTURE_RULES = {
  ...DRAW_OPTION_RULES,
  style: oneOf(STYLES),
  pixelRatio: numberFrom(0.1, 20),
  stripFormat: oneOf(STRIP_FORMATS),
  fonts: FONT_FILES,
  typeface: TYPEFACE_FILES,
};

/** A solution, or anything else that holds a layout. */
export interface Result {
  tracks: Layout;
}

export interface Written {
  content: string | Uint8Array;
  warnings: string[];
}

export type Writer = (
  instance: Instance,
  result: Result,
  options: OutputOptions & LetteredOptions & OfStrip,
) => Written | Promise<Written>;
