import type { Journey } from "../journeys.js";
import { finishCourses } from "./finishCourses.js";
import type { Walk } from "./graph.js";
import { dropRareWays } from "./rareWays.js";
import { straightTracks, withoutJunctions } from "./stationTracks.js";
import { partCrossings, tidy } from "./tidy.js";
import { tolerancesFor } from "./tolerances.js";
import { weave } from "./weave.js";

interface Settings {
  mergeDistance?: number;
  minShare?: number;
  /** The journeys' numbers of trips are real. */
  isScheduled: boolean;
}

/** The journeys as walks along shared tracks. */
export function layTracks(
  journeys: Journey[],
  { mergeDistance, minShare, isScheduled }: Settings,
): { walks: Walk[]; warnings: string[] } {
  const generalises = isScheduled && minShare !== 0;
  const dropRare = (walks: Walk[]) =>
    generalises ? dropRareWays(walks, minShare ?? undefined) : { walks, warnings: [] };
  if (mergeDistance === 0 && journeys.every(({ legs }) => legs.every(({ isGuessed }) => isGuessed))) {
    return dropRare(straightTracks(journeys));
  }
  const tolerances = tolerancesFor(mergeDistance);
  const common = dropRare(tidy(weave(journeys, tolerances), tolerances, false));
  const walks = tidy(common.walks, tolerances, generalises);
  partCrossings(walks);
  finishCourses(walks, tolerances);
  return { walks: mergeDistance === 0 ? withoutJunctions(walks) : walks, warnings: common.warnings };
}
