import type { BuildOptions } from "../buildOptions.js";
import type { Journey } from "../journeys.js";
import { finishCourses } from "./finishCourses.js";
import type { Walk } from "./graph.js";
import { dropRareWays } from "./rareWays.js";
import { straightTracks, withoutJunctions } from "./stationTracks.js";
import { partCrossings, tidy } from "./tidy.js";
import { tolerancesFor } from "./tolerances.js";
import { weave } from "./weave.js";

/** The journeys as walks along shared tracks. If it `isScheduled`, their numbers of trips are real. */
export function layTracks(
  journeys: Journey[],
  { mergeDistance, minShare }: BuildOptions,
  isScheduled: boolean,
  warnings: string[],
): Walk[] {
  const generalises = isScheduled && minShare !== 0;
  const dropRare = (walks: Walk[]) =>
    generalises ? dropRareWays(walks, minShare ?? undefined, warnings) : walks;
  if (mergeDistance === 0 && journeys.every(({ legs }) => legs.every(({ isGuessed }) => isGuessed))) {
    return dropRare(straightTracks(journeys));
  }
  const tolerances = tolerancesFor(mergeDistance);
  const common = dropRare(tidy(weave(journeys, tolerances), tolerances, false));
  const walks = tidy(common, tolerances, generalises);
  partCrossings(walks);
  finishCourses(walks, tolerances);
  return mergeDistance === 0 ? withoutJunctions(walks) : walks;
}
