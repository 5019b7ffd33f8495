/** One figure of a run. With a target, the run says whether it was met. */
export interface Figure {
  name: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
  detail?: string;
}

export interface BenchContext {
  /** The folder of cases with known answers, if given. */
  cases?: string;
  /** A LOOM binary, if given. */
  loom?: string;
  report: (figure: Figure) => void;
}

/** Each file in bench/suites exports one of these as `run`. */
export type Suite = (context: BenchContext) => Promise<void>;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function medianMs(runs: number, work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return median(times);
}
