import { useState } from "react";
import type {
  JobDetailsFragment,
  Model,
  WholeHistoryPointFragment as Sample,
} from "../generated/operations.js";
import { Chart, type Plot } from "../parts/Chart.js";
import { duration, figure, sentence, UNITS } from "../parts/words.js";
import { isActive } from "./subject.js";

const LEGENDS = { cost: "Best so far", lowerBound: "None below" };

/** Keeps the moments at which a figure changed, and the latest. */
function withSample(samples: Sample[], sample: Sample): Sample[] {
  const [beforeLast, last] = [samples.at(-2), samples.at(-1)];
  // The clock starts again when another worker takes the job over.
  if (last && sample.ms < last.ms) return [sample];
  const idle = last && last.cost === beforeLast?.cost && last.lowerBound === beforeLast.lowerBound;
  return [...(idle ? samples.slice(0, -1) : samples), sample];
}

/** The cost and the lower bound over the time that this page has watched the job. */
export function ProgressChart({ job }: { job: JobDetailsFragment }) {
  const [seen, setSeen] = useState<{ job?: JobDetailsFragment; samples: Sample[] }>({ samples: [] });
  if (seen.job !== job) {
    const { elapsedMs: ms, bestCost: cost, lowerBound } = job.progress;
    const complete = ms !== null && cost !== null && lowerBound !== null;
    setSeen({ job, samples: complete ? withSample(seen.samples, { ms, cost, lowerBound }) : seen.samples });
  }
  const { samples } = seen;
  if (samples.length < (isActive(job) ? 1 : 2)) return null;

  const { remainingMs } = job.progress;
  const time = remainingMs
    ? `About ${duration(remainingMs)} to go`
    : `${duration(samples[samples.length - 1].ms)} of at most ${duration(1000 * job.timeLimitSeconds)}`;
  return <Chart plot={{ ...progressPlot(samples, job.model), note: isActive(job) && time }} height={150} />;
}

/** There must be a sample. */
export function progressPlot(samples: Sample[], model: Model): Plot {
  const unit = sentence(`${UNITS[model]}s`);
  return {
    label: `${unit} over time`,
    x: { title: "Time", kind: "time" },
    y: { title: unit, kind: "count" },
    isStepped: true,
    series: (["cost", "lowerBound"] as const).map((key) => ({
      legend: `${LEGENDS[key]} ${figure(samples[samples.length - 1][key])}`,
      line: samples.map((sample) => ({ x: sample.ms, y: sample[key] })),
    })),
  };
}
