import type { PortOrders, Preference } from "../model/portOrders.js";
import { runToEnd, type Steps } from "../model/steps.js";
import type { Host } from "./host.js";

export type { PortOrders, Preference };

/** Makes an answer that was offered. One that can take long has `steps` too, for a caller that must pause. */
export type Build<Answer> = (() => Answer) & { steps?: () => Steps<Answer> };

export const buildBySteps = <Answer>(steps: () => Steps<Answer>): Build<Answer> =>
  Object.assign(() => runToEnd(steps()), { steps });

export function* stepsOf<Answer>(build: Build<Answer>): Steps<Answer> {
  return build.steps ? yield* build.steps() : build();
}

/** What a solver may spend. */
export interface Budget {
  readonly host: Host;
  readonly threads: number;
  readonly memoryBytes: number;
  /**
   * Resolves to true once the solver must return: at the time limit, or on cancel. It lets timers and
   * signals run, so await it after every few milliseconds of work.
   */
  shouldStop(): Promise<boolean>;
}

/**
 * Where a solver sends what it finds, as it finds it. Every solver is anytime: it offers an answer before
 * its first `shouldStop`, and returns nothing, since a proof is just a bound that meets the best cost.
 */
export interface Search<Answer> extends Budget {
  /** The least cost offered so far; `Infinity` at first. */
  readonly bestCost: number;
  /** The greatest bound proven so far. */
  readonly lowerBound: number;
  /** Kept if better than the best. `build` may be called at any later time, so it must hold a copy. */
  offer(cost: number, build: Build<Answer>): void;
  prove(lowerBound: number): void;
  advance(fraction: number, remainingMs?: number): void;
}
