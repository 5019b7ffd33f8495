import { DefaultMap } from "../core/model/collections.js";
import { type BasicColor, namesakeColor } from "../words/colorWords.js";
import type { Instance } from "../core/model/instance.js";
import { topologyOf } from "../core/model/topology.js";
import { distanceForAll } from "./colorMath.js";

/** Any two are at least 10 apart by `distanceForAll`. The clearest come first. */
// prettier-ignore
const PALETTE = [
  "#d7263d", "#1565c0", "#12a77c", "#f2a900", "#742579", "#5fc0ee", "#e85d9f", "#00695c",
  "#00a6b4", "#8d5524", "#8c1c4b", "#6b7280", "#bccd8b", "#907bf8", "#7ed8c6", "#75220a",
  "#d37812", "#0b39bd", "#eba0a8", "#4d7c4c", "#d2736e", "#805f95", "#57c75a", "#c5146a",
];

// prettier-ignore
const NAMED: Record<BasicColor, string> = {
  red: "#d7263d", blue: "#1565c0", green: "#2e9e4f", yellow: "#f7d417", orange: "#f28c00", purple: "#8e44ad", pink: "#e85d9f",
  brown: "#8d5524", gray: "#6b7280", black: "#33333d", white: "#ffffff", turquoise: "#00a6b4", gold: "#c99700", silver: "#a7adb4",
};

/** Closer than this by `distanceForAll`, two colours begin to clash. */
const SIMILAR = 30;
/** Each step down the palette counts as this much of a clash, so that a small map has clear colours. */
const LATER_ENTRY = 0.002;

/**
 * A colour for every line, by id. A line without one gets the colour that it is named after, or else the palette
 * entry that clashes least with the lines on its tracks. None is used twice while others are left.
 */
export function lineColors(instance: Instance): Map<string, string> {
  const colors = instance.lines.map(({ id, label, color }) => {
    const namesake = color === undefined ? namesakeColor(label ?? id) : undefined;
    return namesake ? NAMED[namesake] : color;
  });
  if (colors.includes(undefined)) fillColors(instance, colors);
  return new Map(instance.lines.map((line, index) => [line.id, colors[index] ?? PALETTE[0]]));
}

function fillColors(instance: Instance, colors: (string | undefined)[]): void {
  const clashesOf = new DefaultMap((color: string) =>
    PALETTE.map((entry) => Math.max(0, 1 - distanceForAll(entry, color) / SIMILAR) ** 4),
  );
  const clashesOverall = PALETTE.map(() => 0);
  // By line, the clashes on each of its tracks. The lines of a track share one list.
  const clashesAlong = colors.map((): number[][] => []);
  for (const { lines } of topologyOf(instance).tracks) {
    const onTrack = PALETTE.map(() => 0);
    for (const line of lines) clashesAlong[line].push(onTrack);
  }

  function use(line: number, color: string): void {
    colors[line] = color;
    const clashes = clashesOf.of(color);
    for (const sums of [clashesOverall, ...clashesAlong[line]]) {
      clashes.forEach((clash, entry) => (sums[entry] += clash));
    }
  }

  colors.forEach((color, line) => {
    if (color !== undefined) use(line, color);
  });
  colors.forEach((color, line) => {
    if (color !== undefined) return;
    const scores = clashesOverall.map((overall, entry) =>
      clashesAlong[line].reduce(
        (sum, onTrack) => sum + onTrack[entry],
        overall / colors.length + LATER_ENTRY * entry,
      ),
    );
    const unused = scores.map((score, entry) => (clashesOf.has(PALETTE[entry]) ? Infinity : score));
    const choice = unused.some(Number.isFinite) ? unused : scores;
    use(line, PALETTE[choice.indexOf(Math.min(...choice))]);
  });
}

/** By line, how many before it have the same palette colour. A source's own colours do not count: its trunks share them. */
export function paletteRepeats(colors: string[]): number[] {
  const uses = PALETTE.map(() => 0);
  return colors.map((color) => (PALETTE.includes(color) ? uses[PALETTE.indexOf(color)]++ : 0));
}
