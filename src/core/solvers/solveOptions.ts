// The options of a solve, and the budget that they give it.
import { OBJECTIVE_RULES, type ObjectiveOptions, resolveObjective } from "../model/costModel.js";
import type { EarlierMap } from "../model/earlierMap.js";
import { invalidInput } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import type { Layout } from "../model/layout.js";
import { clamp } from "../model/numbers.js";
import {
  ANY_VALUE,
  checkOptions,
  enumName,
  oneOfInAnyCase,
  type OptionRules,
  wholeNumberFrom,
} from "../model/optionRules.js";
import type { Progress, StopReason } from "../model/solution.js";
import { type Algorithm, type AlgorithmFlag, ALGORITHMS } from "./engines/table.js";
import { type Host, portableHost } from "./host.js";
import type { Budget } from "./search.js";
import { runWithPauses, type Steps } from "./steps.js";

export interface BudgetOptions {
  /** When it is reached, the best layout so far is the result. Default: none. */
  timeLimitSeconds?: number;
  /** Default: the machine's cores, up to 8. */
  threads?: number;
  /** For the solver's tables. Default: 2 GiB, or half the machine's memory if that is less. */
  memoryLimitBytes?: number;
  /** On abort, the best layout so far is the result. */
  signal?: AbortSignal;
  /** Threads, clock, memory and HiGHS. Default: Node's in `uncross`, and `portableHost` in `uncross/core`. */
  host?: Host;
}

export interface SolveOptions extends ObjectiveOptions, BudgetOptions {
  /** Default: `AUTO`. Either letter case is read. */
  algorithm?: Algorithm | Lowercase<Algorithm> | AlgorithmFlag;
  /** Called with the first layout, and then up to ten times a second. */
  onProgress?: (progress: Progress) => void;
  /** A valid layout to start from. If it breaks a wish, it is mended; otherwise the result is never worse. */
  start?: Layout;
  /** The very `tracks` of an earlier solve. If only wishes have changed, its proof serves again. Default: `start`. */
  after?: Layout;
  /** Of the cheapest layouts, the result is one that reverses the fewest pairs of lines against this map. */
  keep?: EarlierMap;
  /** With `keep`: each reversed pair adds this whole number to what is minimised, so the cost may rise to save some. */
  changePrice?: number;
}

export const MAX_THREADS = 256;
export const MAX_CHANGE_PRICE = 1_000_000;

export const BUDGET_RULES: OptionRules<BudgetOptions> = {
  timeLimitSeconds: [(value) => typeof value === "number" && value >= 0, "a number that is not negative"],
  threads: wholeNumberFrom(1, MAX_THREADS),
  memoryLimitBytes: [(value) => typeof value === "number" && value > 0, "a positive number"],
  signal: ANY_VALUE,
  host: ANY_VALUE,
};

export const SOLVE_RULES: OptionRules<Omit<SolveOptions, keyof ObjectiveOptions>> = {
  algorithm: oneOfInAnyCase(ALGORITHMS),
  ...BUDGET_RULES,
  onProgress: ANY_VALUE,
  start: ANY_VALUE,
  after: ANY_VALUE,
  keep: [
    (value) => typeof (value as Partial<EarlierMap> | null)?.instance === "object",
    "the earlier map as { instance } or { instance, layout }",
  ],
  changePrice: wholeNumberFrom(0, MAX_CHANGE_PRICE),
};

export type ResolvedOptions = ReturnType<typeof resolveOptions>;

/** Fills in the defaults. Throws `INVALID_INPUT`. */
export function resolveOptions(instance: Pick<Instance, "kind">, options: SolveOptions = {}) {
  checkOptions(options, { ...OBJECTIVE_RULES, ...SOLVE_RULES });
  if (options.changePrice !== undefined && !options.keep)
    throw invalidInput("it needs an earlier map to keep", "changePrice");
  const { host = portableHost } = options;
  return {
    ...options,
    ...resolveObjective(instance, options),
    algorithm: enumName(options.algorithm ?? "AUTO") as Algorithm,
    host,
    timeLimitSeconds: options.timeLimitSeconds ?? Infinity,
    threads: options.threads ?? Math.min(8, host.threads?.cores ?? 1),
    memoryLimitBytes: options.memoryLimitBytes ?? Math.min(2 ** 31, host.machineBytes() / 2),
  };
}

/** A turn of the event loop costs microseconds; this often, it is free and a cancel still feels instant. */
const YIELD_EVERY_MS = 10;
/** Under `ulimit -v`, the solvers' tables get this share of what is left. Node aborts if its heap cannot grow. */
const TABLES_SHARE = 0.6;
/** And one thread for each this much of it: a thread that cannot reserve its heap aborts the whole process. */
const THREAD_ADDRESS_BYTES = 2 ** 31;

/** The clock and the abort signal of one call. */
export class TimedBudget implements Budget {
  readonly host: Host;
  readonly threads: number;
  readonly memoryBytes: number;
  /** Set once a solver has been told to stop. */
  stoppedBy?: StopReason;
  /** Solvers are stopped this long before the limit, for the work that must follow them. */
  protected finishingMs = 0;
  private yieldedAtMs = 0;

  constructor(
    protected readonly options: ResolvedOptions,
    private readonly startedAt = options.host.now(),
  ) {
    this.host = options.host;
    const left = this.host.addressBytes();
    this.threads = clamp(Math.floor(left / THREAD_ADDRESS_BYTES), 1, options.threads);
    this.memoryBytes = clamp(TABLES_SHARE * left, 1, options.memoryLimitBytes);
  }

  elapsedMs(): number {
    return this.host.now() - this.startedAt;
  }

  remainingMs(): number {
    return Math.max(0, 1000 * this.options.timeLimitSeconds - this.finishingMs - this.elapsedMs());
  }

  async shouldStop(): Promise<boolean> {
    if (this.elapsedMs() - this.yieldedAtMs >= YIELD_EVERY_MS) {
      await this.host.nextTurn();
      this.yieldedAtMs = this.elapsedMs();
    }
    if (this.options.signal?.aborted) this.stoppedBy ??= "CANCEL";
    else if (this.remainingMs() === 0) this.stoppedBy ??= "TIME_LIMIT";
    return this.stoppedBy !== undefined;
  }

  /** Runs work without which there is no result. It is not stopped, but timers and signals get their turns. */
  complete<Result>(steps: Steps<Result>): Promise<Result> {
    return runWithPauses(steps, this.host);
  }
}
