import type { Network } from "../../core/model/instance.js";
import type { Box } from "../../geometry/capsule.js";
import { mercatorPlan, movedPlan, type Plan } from "../../geometry/network.js";
import { maxOf } from "../../core/model/numbers.js";
import { minus, times } from "../../geometry/point.js";
import { FONT_SIZES_PER_STEP, METRES_PER_STEP, pitchFor } from "../../schematic/measures.js";
import { hasLabel } from "../labels/sites.js";
import { draftOf, networkScene } from "../networkScene.js";
import type { Scene } from "../scene.js";
import type { Subject } from "../subject.js";
import { roundedTracks } from "./roundedTracks.js";

/** While the picture has flaws, it is tried again this much larger. */
const ENLARGEMENTS = [1.1, 1.22, 1.36, 1.6, 2];
/** The attempts together place about this many names at most. */
const MOST_NAMES_TRIED = 3000;
/** A blemish is a name that is slanted or stands apart. Others count as several, and one in a hundred names is let be. */
const BLEMISHES = { unnamed: 10, tangle: 2, perName: 0.01 };
/**
 * In font sizes: A2 at 7 pt, less the legend. Only missing names make a map grow beyond this sheet, or beyond a
 * larger one with as much room for each name.
 */
const SHEET = { long: 215, short: 135, names: 230 };

/** The picture of a network that `schematize` has laid out. */
export function schematicScene(network: Network, subject: Subject): Scene {
  const { topology, style } = subject;
  const multiplicity = maxOf(topology.tracks, ({ lines }) => lines.length, 1);
  // No `scale` makes the lines' room smaller than the layout has planned for.
  const step = Math.max(
    style.scale * FONT_SIZES_PER_STEP * style.fontSize,
    style.pitch / pitchFor(multiplicity),
  );
  const plan = mercatorPlan(network);
  const { nodes, courses } = plan;
  // A course may begin behind its node, only to keep the order of the tracks there.
  topology.tracks.forEach(({ from, to }, track) => {
    courses[track] = [nodes[from], ...courses[track].slice(1, -1), nodes[to]];
  });

  let best = attempt(subject, plan, step);
  const names = best.sites.length;
  const mostGrowth = growthWithinSheet(best.frame, names, style.fontSize);
  for (const factor of ENLARGEMENTS.slice(0, MOST_NAMES_TRIED / names)) {
    const fits = factor <= mostGrowth;
    if (best.unnamed === 0 && (!fits || best.blemishes <= BLEMISHES.perName * names)) break;
    const larger = attempt(subject, plan, factor * step);
    if (fits ? larger.blemishes < best.blemishes : larger.unnamed < best.unnamed) best = larger;
  }
  return { ...networkScene(subject, best), grid: best.grid };
}

/** Lines, marks and names at one scale. */
function attempt(subject: Subject, inMetres: Plan, step: number) {
  const plan = movedPlan(inMetres, (point) => times(minus(point, inMetres.nodes[0]), step / METRES_PER_STEP));
  const { mouths, cramp } = roundedTracks(subject, plan);
  const draft = draftOf(subject, plan.nodes, mouths);
  const { labels, sites, linework } = draft;
  const unnamed = labels.filter((option, site) => !option && hasLabel(sites[site])).length;
  const awkward = labels.filter((option) => option?.isSlanted || option?.label?.leader).length;
  const blemishes = awkward + BLEMISHES.unnamed * unnamed + BLEMISHES.tangle * (linework.tangles + cramp);
  return { ...draft, unnamed, blemishes, grid: { nodes: plan.nodes, step } };
}

function growthWithinSheet({ minX, minY, maxX, maxY }: Box, names: number, fontSize: number): number {
  const [short, long] = [maxX - minX, maxY - minY].sort((a, b) => a - b);
  return (
    fontSize * Math.sqrt(Math.max(1, names / SHEET.names)) * Math.min(SHEET.long / long, SHEET.short / short)
  );
}
