/** The two plots of a comparison, on the page and as files. */
import { groupBy } from "../../core/model/collections.js";
import type { Point } from "../../geometry/point.js";
import type { SeriesFragment } from "../generated/operations.js";
import { setParameters, useChoice } from "../parts/address.js";
import { Chart, chartFile, type Plot } from "../parts/Chart.js";
import { Segments } from "../parts/fields.js";
import { saveFile } from "../parts/saving.js";
import { figure } from "../parts/words.js";

/** A column of a comparison. */
export type Series = SeriesFragment & { id: string; name: string };

/** A heuristic proves nothing, but it may find what another solver has proven. */
const GOALS = { proven: "Proven", solved: "Optimum found" };
type Goal = keyof typeof GOALS;

const REACHED: Record<Goal, string> = { proven: "proven", solved: "at the optimum" };

/** The time axis is logarithmic, and nothing quicker is worth telling apart. */
const LEAST_MS = 0.1;
const MARKS_ON_A_CURVE = 8;

/** A cactus plot: how many instances each column would have done, had each been given that much time. */
function countOverTime(all: Series[], goal: Goal): Plot {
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
        legend: `${series.name}: ${count}${untimed > 0 ? `, ${figure(untimed)} untimed and not drawn` : ""}`,
        line,
        marks: line.filter(({ y }) => y > 0 && (line.length - 1 - y) % stride === 0),
      };
    }),
  };
}

/** The points must come lowest first. */
function medians(points: Point[]): Point[] {
  const columns = groupBy(points, ({ x }) => x);
  const median = (all: Point[]) => (all[(all.length - 1) >> 1].y + all[all.length >> 1].y) / 2;
  return [...columns].map(([x, all]) => ({ x, y: median(all) })).sort((a, b) => a.x - b.x);
}

function timeByMultiplicity(all: Series[], goal: Goal): Plot {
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
      return { legend: series.name, marks, line: medians(marks) };
    }),
  };
}

export function Plots({ name, series }: { name: string; series: Series[] }) {
  const goal = useChoice("count", GOALS) ?? "proven";
  const setGoal = (count: string) => setParameters({ count });
  return (
    <>
      <div className="heading row">
        <h2>Plots</h2>
        <Segments label="What the plots count" choices={GOALS} value={goal} onChange={setGoal} />
      </div>
      <div className="columns">
        {[countOverTime(series, goal), timeByMultiplicity(series, goal)].map((plot, index) => (
          <div key={index} className="stack">
            <Chart plot={plot} height={280} />
            <button
              aria-label={`Download SVG: ${plot.label}`}
              onClick={() => saveFile(`${name.slice(0, 20)} ${plot.label}`, "svg", chartFile(plot))}
            >
              Download SVG
            </button>
          </div>
        ))}
      </div>
    </>
  );
}
