import { type Model, OBJECTIVE_RULES, type ObjectiveOptions } from "../model/costModel.js";
import { recount } from "../model/countLayout.js";
import { describeInstance, LIMITS, refuseOversizedLayout } from "../model/limits.js";
import { limitExceeded, throwIfAny } from "../model/errors.js";
import { refuseIgnoredPins } from "../model/pins.js";
import type { Corridor, Instance } from "../model/instance.js";
import { inputOrders, nameOrders, type PortOrders } from "../model/portOrders.js";
import { type CheckResult, positionsCaveat } from "../model/solution.js";
import { buildTopology } from "../model/topology.js";
import { ANY_VALUE, checkOptions } from "../model/optionRules.js";
import { findInstanceFaults, refuseMisshapen } from "../model/validateInstance.js";
import { crossingFreeSides } from "./engines/planarity/crossingFree.js";
import { layOutSides } from "./corridor/layoutFromSides.js";
import { findObstruction } from "./engines/planarity/obstruction.js";
import { BUDGET_RULES, type BudgetOptions, resolveOptions, TimedBudget } from "./solveOptions.js";
import { Pacer, runSteps, runWithPauses, type Steps } from "./steps.js";

export interface CheckOptions extends Pick<ObjectiveOptions, "model">, BudgetOptions {
  /** Whether to give the layout where one without crossings exists. Default: if it is within the limits. */
  layout?: boolean;
}

/** Undefined when stopped. A corridor's layout is made only if it is wanted. */
type Verdict = { orders: PortOrders | Steps<PortOrders> } | { obstruction: number[] } | undefined;

/**
 * Whether the instance can be drawn without crossings: if so with a layout, and if not with the lines that
 * are to blame. Only layouts that grant the wishes count. There is no half answer, so it throws at the time limit
 * and on abort. A corridor under `PERIPHERY` without wishes takes linear time.
 */
export async function check(instance: Instance, options: CheckOptions = {}): Promise<CheckResult> {
  refuseMisshapen(instance);
  const { layout, ...solveOptions } = options;
  checkOptions(options, { model: OBJECTIVE_RULES.model, layout: ANY_VALUE, ...BUDGET_RULES });
  const resolved = resolveOptions(instance, solveOptions);
  throwIfAny(await runWithPauses(findInstanceFaults(instance), resolved.host));
  refuseIgnoredPins(instance, options);
  const budget = new TimedBudget(resolved);
  const verdict =
    instance.kind === "corridor" && resolved.model === "PERIPHERY" && !instance.wishes?.length
      ? await corridorVerdict(instance, budget)
      : await networkVerdict(instance, resolved.model, budget);
  if (!verdict) {
    options.signal?.throwIfAborted();
    throw limitExceeded(`the check did not end within ${resolved.timeLimitSeconds} s`);
  }
  const caveat = positionsCaveat(instance);
  if ("obstruction" in verdict) {
    const lines = verdict.obstruction.toSorted((a, b) => a - b);
    return { crossingFree: false, obstruction: lines.map((line) => instance.lines[line].id), ...caveat };
  }
  if (!(layout ?? layoutFits(instance))) return { crossingFree: true, obstruction: [], ...caveat };
  refuseOversizedLayout(instance);
  const topology = await budget.complete(buildTopology(instance));
  const orders = Array.isArray(verdict.orders) ? verdict.orders : await budget.complete(verdict.orders);
  const { crossings } = await budget.complete(recount(topology, orders, resolved, 0));
  if (crossings > 0) throw new Error("The crossing-free test gave a wrong layout");
  const tracks = await budget.complete(nameOrders(topology, orders));
  return { crossingFree: true, obstruction: [], ...caveat, tracks };
}

function layoutFits(instance: Instance): boolean {
  const { layoutSize, multiplicity } = describeInstance(instance);
  return layoutSize <= LIMITS.layoutSize && multiplicity <= LIMITS.multiplicity;
}

async function corridorVerdict({ lines, stations }: Corridor, budget: TimedBudget): Promise<Verdict> {
  const sides = await new Pacer(budget).run(crossingFreeSides(lines));
  if (sides) return { orders: layOutSides(lines, sides, stations.length - 1) };
  const obstruction = await runSteps(findObstruction(lines), budget);
  return obstruction && { obstruction };
}

async function networkVerdict(instance: Instance, model: Model, budget: TimedBudget): Promise<Verdict> {
  refuseOversizedLayout(instance);
  const topology = await budget.complete(buildTopology(instance));
  const { checkNetwork } = await import("./network/checkNetwork.js");
  const { grantWishes, wishPreferences } = await import("./wishes/grantWishes.js");
  // This refuses wishes that conflict.
  if (topology.wishes)
    await budget.complete(grantWishes(instance, topology, model, inputOrders(instance, topology)));
  return checkNetwork(topology, model, budget, wishPreferences(topology));
}
