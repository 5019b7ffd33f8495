import type { Network } from "../../core/model/instance.js";
import { mercatorPlan, movedPlan, type Plan } from "../../geometry/network.js";
import { maxOf } from "../../core/model/numbers.js";
import { minus, times } from "../../geometry/point.js";
import { FONT_SIZES_PER_STEP, METRES_PER_STEP, pitchFor } from "../../schematic/measures.js";
import { hasLabel } from "../labels/sites.js";
import { draftOf, labelled, networkScene } from "../networkScene.js";
import { EASY_FONT_SIZE, pointsPerPixel } from "../../geometry/paper.js";
import type { Scene } from "../scene.js";
import { sheetScene } from "../sheet/sheetScene.js";
import { withSheetLines } from "../sheet/trunks.js";
import type { Subject } from "../subject.js";
import { roundedTracks } from "./roundedTracks.js";

/** While the picture has flaws, it is tried again this much larger. */
const ENLARGEMENTS = [1.1, 1.22, 1.36, 1.6, 2];
/** The attempts together place about this many names at most. */
const MOST_NAMES_TRIED = 3000;
/** A blemish is a name that is slanted or stands apart. Others count as several, and one in a hundred names is let be. */
const BLEMISHES = { unnamed: 10, tangle: 2, perName: 0.01 };
/** What the legend and the margins may add to a map's side. */
const LEGEND_ROOM = 1.2;
/** In steps: how far a small sheet may widen a line. */
const WIDEST_LINE = 0.36;
/** Without paper, a map grows as it would on A2. */
const POSTER = { width: 420, height: 594, mayTurn: true };

/** The picture of a network that `schematize` has laid out. */
export function schematicScene(network: Network, laidOut: Network, given: Subject): Scene {
  const { topology, style } = given;
  const multiplicity = maxOf(topology.tracks, ({ lines }) => lines.length, 1);
  // No `scale` makes the lines' room smaller than the layout has planned for.
  const step = Math.max(
    style.scale * FONT_SIZES_PER_STEP * style.fontSize,
    style.pitch / pitchFor(multiplicity),
  );
  const plan = mercatorPlan(laidOut);
  const { nodes, courses } = plan;
  // A course may begin behind its node, only to keep the order of the tracks there.
  topology.tracks.forEach(({ from, to }, track) => {
    courses[track] = [nodes[from], ...courses[track].slice(1, -1), nodes[to]];
  });

  const subject = withSheetLines(given, network, inPixels(plan, step), WIDEST_LINE * step);
  const first = draftAt(subject, plan, step);
  const scene = sheetScene(subject, network, first, (unbound) => {
    const best = enlarged(unbound, plan, first);
    return { ...networkScene(unbound, best), grid: best.grid };
  });
  return { grid: first.grid, ...scene };
}

const inPixels = (inMetres: Plan, step: number) =>
  movedPlan(inMetres, (point) => times(minus(point, inMetres.nodes[0]), step / METRES_PER_STEP));

/** Lines and marks at one scale. */
function draftAt(subject: Subject, inMetres: Plan, step: number) {
  const plan = inPixels(inMetres, step);
  const { mouths, cramp } = roundedTracks(subject, plan);
  return { ...draftOf(subject, plan.nodes, mouths), cramp, grid: { nodes: plan.nodes, step } };
}

/** With names, at the scale that has the fewest blemishes. */
function enlarged(subject: Subject, plan: Plan, first: ReturnType<typeof draftAt>) {
  const { sheet = POSTER, fontSize, minFontSize } = subject.style;
  function attempt(draft: typeof first) {
    const named = labelled(subject, draft);
    const { labels, sites, linework } = named;
    const unnamed = labels.filter((option, site) => !option && hasLabel(sites[site])).length;
    const awkward = labels.filter((option) => option?.isSlanted || option?.label?.leader).length;
    const blemishes =
      awkward + BLEMISHES.unnamed * unnamed + BLEMISHES.tangle * (linework.tangles + draft.cramp);
    return { ...named, grid: draft.grid, unnamed, blemishes };
  }
  let best = attempt(first);
  const names = best.sites.length;
  const points = fontSize * pointsPerPixel(sheet, best.frame);
  // Only missing names make a map grow so far that its type is no longer easy to read.
  const mostGrowth = points / (LEGEND_ROOM * Math.max(EASY_FONT_SIZE, minFontSize));
  for (const factor of ENLARGEMENTS.slice(0, MOST_NAMES_TRIED / names)) {
    const fits = factor <= mostGrowth;
    if (best.unnamed === 0 && (!fits || best.blemishes <= BLEMISHES.perName * names)) break;
    const larger = attempt(draftAt(subject, plan, factor * first.grid.step));
    if (fits ? larger.blemishes < best.blemishes : larger.unnamed < best.unnamed) best = larger;
  }
  return best;
}
