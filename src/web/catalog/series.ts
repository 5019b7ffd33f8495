/** The columns of a comparison: their names, and the plots that are made of them. */
import type { SeriesFragment as Series } from "../generated/operations.js";
import type { Plot, Point } from "../parts/Chart.js";
import { figure, solverName } from "../parts/words.js";

/** A heuristic proves nothing, but it may find what another solver has proven. */
export const GOALS = { proven: "Proven", solved: "Optimum found" };
export type Goal = keyof typeof GOALS;

const REACHED: Record<Goal, string> = { proven: "proven", solved: "at the optimum" };

/** The time axis is logarithmic, and nothing quicker is worth telling apart. */
const LEAST_MS = 0.1;
const MARKS_ON_A_CURVE = 8;

const ownName = ({ solver, batch }: Series) => solverName(solver) + (batch?.name ? ` (${batch.name})` : "");

/** Columns that would have one name are numbered. */
export function nameIn(all: Series[], series: Series): string {
  const namesakes = all.filter((other) => ownName(other) === ownName(series));
  return ownName(series) + (namesakes.length > 1 ? ` #${namesakes.indexOf(series) + 1}` : "");
}

/** A cactus plot: how many instances each column would have done, had each been given that much time. */
export function countOverTime(all: Series[], goal: Goal): Plot {
  const times = all.map(({ points }) =>
    points.filter((one) => one[goal]).map(({ ms }) => Math.max(LEAST_MS, ms)),
  );
  const start = Math.min(1, ...times.map(([quickest = 1]) => quickest));
  return {
    label: `Instances ${REACHED[goal]} over time`,
    x: { title: "Time for each instance", kind: "log time" },
    y: { title: `Instances ${REACHED[goal]}`, kind: "count" },
    isStepped: true,
    series: all.map((series, index) => {
      const untimed = series[goal] - times[index].length;
      const count = `${figure(series[goal])} of ${figure(series.runs)} ${REACHED[goal]}`;
      const line = [start, ...times[index]].map((x, y) => ({ x, y }));
      const stride = Math.ceil(line.length / MARKS_ON_A_CURVE);
      return {
        legend: `${nameIn(all, series)}: ${count}${untimed > 0 ? `, ${figure(untimed)} untimed and not drawn` : ""}`,
        line,
        marks: line.filter(({ y }) => y > 0 && (line.length - 1 - y) % stride === 0),
      };
    }),
  };
}

/** The points must come lowest first. */
function medians(points: Point[]): Point[] {
  const columns = new Map<number, number[]>(points.map(({ x }) => [x, []]));
  for (const { x, y } of points) columns.get(x)?.push(y);
  const median = (ys: number[]) => (ys[(ys.length - 1) >> 1] + ys[ys.length >> 1]) / 2;
  return [...columns].map(([x, ys]) => ({ x, y: median(ys) })).sort((a, b) => a.x - b.x);
}

export function timeByMultiplicity(all: Series[], goal: Goal): Plot {
  return {
    label: "Time against multiplicity",
    x: { title: "Multiplicity (most lines on a track)", kind: "count" },
    y: { title: "Time", kind: "log time" },
    note: `Lines join the medians. Hollow marks: not ${REACHED[goal]}.`,
    series: all.map((series) => {
      const marks = series.points.map((point) => ({
        x: point.multiplicity,
        y: Math.max(LEAST_MS, point.ms),
        isHollow: !point[goal],
      }));
      return { legend: nameIn(all, series), marks, line: medians(marks) };
    }),
  };
}
