/** All colours here are `#rrggbb`. */
import {
  average,
  differenceCiede2000,
  filterDeficiencyDeuter,
  filterDeficiencyProt,
  formatHex,
  type Lrgb,
  modeLab65,
  modeLrgb,
  modeRgb,
  useMode,
  wcagContrast,
} from "culori/fn";

useMode(modeRgb);
const linear = useMode(modeLrgb);
useMode(modeLab65);

/** WCAG's contrast ratio, from 1 to 21. */
export const contrast: (a: string, b: string) => number = wcagContrast;

export const halfway = (a: string, b: string): string => formatHex(average([a, b]));

const ciede2000 = differenceCiede2000();

/** How different two colours look, by CIEDE2000: about 2 is just seen, and black is 100 from white. */
export const colorDistance: (a: string, b: string) => number = ciede2000;

/** The filters' matrices are made for linear light, but culori would apply them to sRGB's encoded values. */
const COLOR_BLINDNESSES = [filterDeficiencyDeuter(1), filterDeficiencyProt(1)].map(
  (filter) =>
    (color: Lrgb): Lrgb => ({ ...filter({ ...color, mode: "rgb" }), mode: "lrgb" }),
);
/** Such a reader sees all colours closer together, and makes do with a smaller difference. */
const COLOR_BLIND_WEIGHT = 1.5;

/** As `colorDistance`, for whichever reader has it hardest: with full vision, or blind to green or to red. */
export function distanceForAll(a: string, b: string): number {
  const [first, second] = [linear(a), linear(b)];
  if (!first || !second) return Infinity;
  const blind = COLOR_BLINDNESSES.map((seen) => COLOR_BLIND_WEIGHT * ciede2000(seen(first), seen(second)));
  return Math.min(ciede2000(first, second), ...blind);
}
