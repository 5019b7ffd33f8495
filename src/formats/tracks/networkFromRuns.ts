import type { Line, Network } from "../../model/instance.js";
import { networkFromRoutes } from "../../model/networkFromRoutes.js";
import { joinCourses } from "./joinCourses.js";
import { layTracks } from "./layTracks.js";
import type { Plane } from "./plane.js";
import { pairKey, type Run, type Station } from "./run.js";

export interface Timetable {
  name?: string;
  stations: Station[];
  lines: Line[];
  runs: Run[];
  plane: Plane;
  /** Whether a line runs only in the directions of its runs. */
  oneWay: boolean;
}

/** The network that the runs use, and the lines that were put on tracks through stations at which they do not call. */
export function networkFromRuns({ name, stations, lines, runs, plane, oneWay }: Timetable): {
  network: Network;
  expresses: string[];
} {
  const { paths, courses } = layTracks(runs, stations, plane);
  const used = new Set([...paths.values()].flat());
  const rankOf = new Map(lines.map(({ id }, index) => [id, index]));
  const network = networkFromRoutes({
    name,
    stations: stations.filter((_, index) => used.has(index)),
    lines: [...paths]
      .map(([run, path]) => ({ rank: rankOf.get(run.line) ?? -1, path }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ rank, path }) => ({
        ...lines[rank],
        stations: path.map((station) => stations[station].id),
        oneWay,
      })),
  });

  const indexOf = new Map(stations.map(({ id }, index) => [id, index]));
  const rawTracks = network.tracks.map((track) => {
    const [from, to] = [track.from, track.to].map((id) => indexOf.get(id) ?? -1);
    const known = courses.get(pairKey(from, to)) ?? {
      from,
      points: [stations[from].point, stations[to].point],
    };
    return { from, to, course: known.from === from ? known.points : known.points.toReversed() };
  });
  joinCourses(rawTracks, stations).forEach((points, index) => {
    const track = network.tracks[index];
    track.course = [track.course[0], ...points.map(plane.toPosition), track.course[1]];
  });
  const skipping = [...paths].filter(([run, path]) => path.length > run.stations.length);
  return { network, expresses: [...new Set(skipping.map(([run]) => run.line))] };
}
