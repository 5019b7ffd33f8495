/** Decides whether the source's colours tell its lines apart. */
import { colorDistance } from "../../colors/colorMath.js";
import { countOf, listOf, quote } from "../../core/model/errors.js";
import { groupBy } from "../../core/model/collections.js";
import type { BuildOptions, GroupedLine } from "../runs.js";

/** Nobody sees a difference between colours that are closer than this. */
const ALIKE = 3;
/** Lines of one trunk may share a colour. More lines than this, and it is the colour of a company or a kind of service. */
const MAX_LINES_OF_A_TRUNK = 6;
/** An agency with this many colours has chosen them, even if most of its lines share one. */
const LEAST_TRUNKS = 3;

/** Black and white are what feeds write for "no colour". */
export const isBlankColor = (color: string | undefined): boolean =>
  color === undefined || color === "#ffffff" || color === "#000000";

/** Takes the colour from each line that should get one from the palette. */
export function dropUselessColors(lines: GroupedLine[], choice: BuildOptions["colors"], warnings: string[]) {
  if (choice === "feed") return;
  const useless = choice === "palette" ? lines : linesNotToldApart(lines);
  for (const { line } of useless) delete line.color;
  if (choice === "palette" || useless.length === 0) return;
  const which =
    useless.length === lines.length ? "" : ` (${listOf(useless.map(({ line }) => quote(line.id)))})`;
  warnings.push(
    `The source's colours are white or too alike, so the palette colours ${countOf(useless.length, "line")}${which}. --colors feed keeps them.`,
  );
}

function linesNotToldApart(lines: GroupedLine[]): GroupedLine[] {
  const shades: string[] = [];
  const shadeOf = (color: string): string => {
    const shade = shades.find((other) => colorDistance(other, color) < ALIKE);
    if (!shade) shades.push(color);
    return shade ?? color;
  };
  const colored = lines.filter(({ line }) => line.color);
  const fleets = groupBy(colored, ({ routes }) => `${routes.at(0)?.agency}\n${routes.at(0)?.mode}`);
  return [...fleets.values()].flatMap((fleet) => {
    const byShade = groupBy(fleet, ({ line }) => shadeOf(line.color ?? ""));
    // Where one colour stands for a kind of service, so do the others.
    const isByKind = [...byShade.values()].some(
      ({ length }) => length > Math.max(MAX_LINES_OF_A_TRUNK, fleet.length / 2),
    );
    return [...byShade].flatMap(([shade, alike]) => {
      const isTrunk = byShade.size >= LEAST_TRUNKS && !isBlankColor(shade);
      const isMost = !isTrunk && alike.length > Math.max(2, fleet.length / 2);
      const isAll = alike.length > 1 && alike.length === lines.length;
      const isWhite = colorDistance(shade, "#ffffff") < ALIKE;
      return isMost || isAll || isWhite || alike.length > (isByKind ? 1 : MAX_LINES_OF_A_TRUNK) ? alike : [];
    });
  });
}
