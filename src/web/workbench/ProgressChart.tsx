import { useState } from "react";
import type { JobDetailsFragment } from "../generated/operations.js";
import { duration, figure } from "../parts/words.js";
import { isActive } from "./subject.js";

interface Sample {
  ms: number;
  cost: number;
  bound: number;
}

const WIDTH = 320;
const HEIGHT = 96;
const INSET = 5;

/** Keeps the moments at which a figure changed, and the latest. */
function withSample(samples: Sample[], sample: Sample): Sample[] {
  const [beforeLast, last] = [samples.at(-2), samples.at(-1)];
  // The clock starts again when another worker takes the job over.
  if (last && sample.ms < last.ms) return [sample];
  const idle = last && last.cost === beforeLast?.cost && last.bound === beforeLast.bound;
  return [...(idle ? samples.slice(0, -1) : samples), sample];
}

/** The cost and the lower bound over the time that this page has watched the job. */
export function ProgressChart({ job }: { job: JobDetailsFragment }) {
  const [seen, setSeen] = useState<{ job?: JobDetailsFragment; samples: Sample[] }>({ samples: [] });
  if (seen.job !== job) {
    const { elapsedMs: ms, bestCost: cost, lowerBound: bound } = job.progress;
    const complete = ms !== null && cost !== null && bound !== null;
    setSeen({ job, samples: complete ? withSample(seen.samples, { ms, cost, bound }) : seen.samples });
  }
  const { samples } = seen;
  if (samples.length < (isActive(job) ? 1 : 2)) return null;

  const [first, last] = [samples[0], samples[samples.length - 1]];
  const x = ({ ms }: Sample) => INSET + ((WIDTH - 2 * INSET) * (ms - first.ms)) / (last.ms - first.ms || 1);
  const y = (value: number) =>
    INSET + ((HEIGHT - 2 * INSET) * (first.cost - value)) / (first.cost - first.bound || 1);
  const steps = (series: "cost" | "bound") =>
    samples.flatMap((sample, at) =>
      [samples[Math.max(0, at - 1)], sample].map((level) => `${x(sample)},${y(level[series])}`),
    );
  const { remainingMs } = job.progress;

  return (
    <figure className="chart">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="The cost and the lower bound over time">
        <polygon points={[...steps("cost"), ...steps("bound").reverse()].join(" ")} />
        {(["bound", "cost"] as const).map((series) => (
          <g key={series} className={series}>
            <polyline points={steps(series).join(" ")} />
            <circle cx={x(last)} cy={y(last[series])} r={3} />
          </g>
        ))}
      </svg>
      <figcaption>
        <span className="cost">Cost {figure(last.cost)}</span>
        <span className="bound">Bound {figure(last.bound)}</span>
        <span className="quiet">
          {duration(last.ms)}
          {isActive(job) &&
            (remainingMs
              ? `, ${duration(remainingMs)} to go`
              : ` of ${duration(1000 * job.timeLimitSeconds)}`)}
        </span>
      </figcaption>
    </figure>
  );
}
