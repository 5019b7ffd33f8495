import { contrast, halfway } from "../colors/colorMath.js";
import { lineColors } from "../colors/lineColors.js";
import { type Fault, quote } from "../core/model/errors.js";
import type { Instance } from "../core/model/instance.js";
import type { Topology } from "../core/model/ports.js";
import { maxOf } from "../core/model/numbers.js";
import { boldTextWidth, ROW_HEIGHT } from "../text/measure.js";
import type { ResolvedDrawOptions } from "./drawOptions.js";
import { lineNames } from "./lineNames.js";
import { linePatterns, type Pattern } from "./linePatterns.js";
import { sheetOf } from "../geometry/paper.js";

/** A line whose contrast with the paper is below `leastContrast` gets an outline. */
const PALETTES = {
  light: {
    paper: "#ffffff",
    ink: "#1c2128",
    quiet: "#57606a",
    faint: "#8f98a3",
    halo: "#ffe27a",
    alert: "#e6007e",
    leastContrast: 1.45,
  },
  dark: {
    paper: "#14181f",
    ink: "#e9edf2",
    quiet: "#a3adb9",
    faint: "#6f7986",
    halo: "#6b5a14",
    alert: "#ff6ec0",
    leastContrast: 2,
  },
};

/** The options with all that follows from them. Lengths are in pixels. */
export type Style = ReturnType<typeof styleOf>;
export type Stroke = ReturnType<typeof strokeOf> & { outline?: string };

const collator = new Intl.Collator("en", { numeric: true });

/** Lines in the order in which a reader looks for them: as their source sorts them, and else U2 before U11. */
export function sortedByName(lines: number[], style: Style): number[] {
  return lines.toSorted((a, b) => {
    const [first, second] = [style.lines[a], style.lines[b]];
    return first.sortOrder - second.sortOrder || collator.compare(first.name, second.name) || a - b;
  });
}

/** How a line is painted in a lane of this width. */
export function strokeOf({ weight = 1, dashes, stripe }: Pattern, color: string, width: number) {
  const inPixels = (lengths?: number[]) =>
    lengths?.some(Boolean) ? lengths.map((length) => length * width) : undefined;
  return {
    color,
    width,
    paintedWidth: weight * width,
    dashes: inPixels(dashes),
    stripe: stripe && { paint: stripe.paint, dashes: inPixels(stripe.dashes) },
  };
}

const WIDEST_LINE = 10;

/** The readers check these too, but an instance may be made by a program. */
export function lineStyleFaults({ lines }: Instance): Fault[] {
  const isLength = (value: unknown) => typeof value === "number" && value >= 0 && value < Infinity;
  return lines.flatMap(({ width = 1, dashes = [] }, line) => {
    const fault = (key: string, wanted: string, value: unknown) => [
      { place: `lines[${line}].${key}`, message: `must be ${wanted}, not ${quote(value)}` },
    ];
    if (!isLength(width) || width === 0 || width > WIDEST_LINE)
      return fault("width", `a number above 0 and up to ${WIDEST_LINE}`, width);
    return Array.isArray(dashes) && dashes.every(isLength)
      ? []
      : fault("dashes", "a list of lengths", dashes);
  });
}

export function styleOf(
  instance: Instance,
  topology: Topology,
  options: ResolvedDrawOptions,
  isStrip: boolean,
) {
  const { lineWidth, lineSpacing, fontSize } = options;
  const palette = PALETTES[options.theme];
  const [badgeFontSize, badgeHeight] = [0.85 * fontSize, 1.3 * fontSize];
  // On a strip map, all lanes are as wide as the widest line needs.
  const laneWidth = (isStrip ? maxOf(instance.lines, ({ width = 1 }) => width, 1) : 1) * lineWidth;
  const markRadius = Math.max(0.85 * lineWidth, 0.5 * laneWidth + 1.75);
  const colors = [...lineColors(instance).values()];
  const { patterns, modeLooks } = linePatterns(instance.lines, colors);
  const names = lineNames(instance, topology, options.names !== "raw");
  const highlighted = new Set(options.highlight);
  /** It has an outline if it would vanish against the paper. */
  const outlinedStroke = (pattern: Pattern, color: string, width: number): Stroke => ({
    ...strokeOf(pattern, color, width * lineWidth),
    outline: contrast(color, palette.paper) < palette.leastContrast ? halfway(color, palette.ink) : undefined,
  });
  const lines = instance.lines.map(
    ({ id, mode, width = 1, sortOrder = Number.MAX_SAFE_INTEGER, sections = [] }, line) => {
      const color = colors[line];
      const { name, route, legend, badge: text } = names[line];
      // A mere code says nothing beside the badge that has replaced it.
      const isSaid = name === text || (route !== "" && /^[A-Z\d]{1,4}$/.test(name));
      return {
        name,
        /** What stands beside its badge in a legend. */
        caption: legend ?? [isSaid ? "" : name, route].filter(Boolean).join(": "),
        mode,
        sortOrder,
        ...outlinedStroke(patterns[line], color, width),
        sections: sections.map(({ dashes, legend, ...own }) => ({
          ...outlinedStroke(
            dashes ? { weight: patterns[line].weight, dashes } : patterns[line],
            own.color ?? color,
            own.width ?? width,
          ),
          legend,
        })),
        /** Its width with one gap. */
        pitch: (isStrip ? laneWidth : width * lineWidth) + lineSpacing,
        faded: highlighted.size > 0 && !highlighted.has(id),
        badge: {
          text,
          width: Math.max(badgeHeight, boldTextWidth(text, badgeFontSize) + 0.55 * fontSize),
          ink: contrast(color, "#ffffff") >= 2.7 ? "#ffffff" : "#111111",
        },
      };
    },
  );
  return {
    ...options,
    palette,
    sheet: options.paper === undefined ? undefined : sheetOf(options.paper),
    lines,
    modeLooks,
    /** From the middle of one line to the middle of the next, unless they have widths of their own. */
    pitch: laneWidth + lineSpacing,
    markRadius,
    markOutline: 0.35 * markRadius,
    slimOutline: Math.min(0.3 * lineWidth, 0.28 * markRadius),
    tieWidth: 1.2 * markRadius,
    /** A name that lacks room may be set smaller. A schematic grows instead. */
    hasSmallType: !options.schematic,
    rowHeight: ROW_HEIGHT * fontSize,
    /** Around the picture. */
    margin: 1.5 * fontSize + lineWidth,
    badgeFontSize,
    badgeHeight,
    badgeGap: fontSize / 6,
  };
}

/** With text and badges of another size, on the same lines and marks. No name is then set smaller than the rest. */
export function withFontSize(style: Style, fontSize: number): Style {
  const factor = fontSize / style.fontSize;
  return {
    ...style,
    fontSize,
    hasSmallType: false,
    rowHeight: factor * style.rowHeight,
    badgeFontSize: factor * style.badgeFontSize,
    badgeHeight: factor * style.badgeHeight,
    badgeGap: factor * style.badgeGap,
    lines: style.lines.map((line) => ({
      ...line,
      badge: { ...line.badge, width: factor * line.badge.width },
    })),
  };
}
