// Solves under wishes and against an earlier map, by up to three searches: the plain problem, then with the wishes,
// then with the earlier map as well. Each problem only adds to the one before, so each bound holds for all that
// follow, and each layout is mended into a start for the next. Often that start is proven at once. The plain optimum
// also says what the wishes cost, and on a corridor it comes from the solvers that know no wishes but reach furthest.
//
// A stage that cannot be proven must not starve those after it. So it pauses now and then for an interlude,
// in which they search for a while, and then goes on with its proof where it was. All of this goes by counted
// work and never by the clock, so the proven layout is the same under any time limit.
import { inspectInSteps, recount } from "../../model/countLayout.js";
import type { EarlierOrder } from "../../model/earlierMap.js";
import type { PortOrders } from "../../model/portOrders.js";
import type { Effort } from "../effort.js";
import type { Method } from "../engines/table.js";
import type { CheckedSearch } from "../checkedSearch.js";
import type { Host } from "../host.js";
import type { Problem, Solver } from "../problem.js";
import { type Build, type Search, stepsOf } from "../search.js";
import { runSteps, type Steps } from "../steps.js";
import type { Bounds } from "./earlierProofs.js";
import { grantWishes, wishPreferences } from "./grantWishes.js";

/** The search of one stage. It has its own best layout and bound. */
class Stage implements Search<PortOrders> {
  readonly host: Host;
  readonly threads: number;
  readonly memoryBytes: number;
  bestCost = Infinity;
  lowerBound = 0;
  best: Build<PortOrders> = () => [];
  /** Of the last layout that the later stages have seen. */
  handedOnCost = Infinity;
  /** In an interlude: the earlier stage's best cost. To beat that is the earlier stage's work. */
  goal = 0;
  /** What last raised its bound. */
  method?: Method;

  constructor(
    private readonly whole: CheckedSearch,
    readonly problem: Problem,
    /** All of them, which share the progress equally. */
    private readonly stages: Stage[],
    /** The cost, or a bound on it from above, that a layout of this stage has in the whole search. */
    private readonly totalOf: (cost: number) => number,
  ) {
    this.host = whole.host;
    this.threads = whole.threads;
    this.memoryBytes = whole.memoryBytes;
  }

  isProven(): boolean {
    return this.lowerBound >= this.bestCost;
  }

  offer(cost: number, build: Build<PortOrders>): void {
    if (cost >= this.bestCost) return;
    this.bestCost = cost;
    this.best = build;
    this.whole.offer(this.totalOf(cost), build);
  }

  prove(lowerBound: number): void {
    this.lowerBound = Math.max(this.lowerBound, lowerBound);
    this.whole.prove((this.whole.aim.costScale / (this.problem.costScale ?? 1)) * lowerBound);
  }

  advance(fraction: number): void {
    this.whole.advance((this.stages.indexOf(this) + fraction) / this.stages.length);
  }

  async shouldStop(): Promise<boolean> {
    const { lowerBound, bestCost, topology } = this.whole;
    // What the wishes cost is known only once their stages are proven too.
    const isNeedless = lowerBound >= bestCost && !topology.wishes;
    return this.isProven() || this.bestCost <= this.goal || isNeedless || (await this.whole.shouldStop());
  }
}

/** `hints` need keep no rule. The method is that of the last stage that raised the bound. */
export async function solveInStages(
  problem: Problem,
  search: CheckedSearch,
  hints: PortOrders,
  run: Solver,
  effort: Effort,
  known?: Bounds,
): Promise<Bounds> {
  const { topology, model } = problem;
  const { earlier, costScale, changePrice } = search.aim;

  const preferences = wishPreferences(topology);
  const stages: Stage[] = [];
  function addStage(differences: Partial<Problem>, totalOf: (cost: number) => number): Stage {
    const stage = new Stage(search, { ...problem, ...differences }, stages, totalOf);
    stages.push(stage);
    return stage;
  }
  const atWorst = (cost: number) => costScale * cost + changePrice * search.aim.comparedPairs;
  const withoutWishes = topology.withWishes(undefined);
  const plain = addStage({ topology: withoutWishes }, topology.wishes ? () => Infinity : atWorst);
  const wished = topology.wishes && addStage({ preferences }, atWorst);
  const priced = [...preferences, ...earlier.map((order) => ({ ...order, price: changePrice }))];
  const kept = earlier.length > 0 && addStage({ preferences: priced, costScale }, (total) => total);

  /** The cheapest layout that grants the wishes, whatever it changes. */
  let cheapest = { cost: Infinity, orders: hints };
  /** The best by the aim of the whole search. */
  let best = { cost: Infinity, orders: hints };
  async function consider(orders: PortOrders, keepsRules = true): Promise<void> {
    for (const hint of earlier.length > 0 ? [withEarlierOrders(orders, earlier), orders] : [orders]) {
      const isValid = keepsRules && hint === orders;
      const granting = grantWishes(search.instance, topology, model, hint, isValid);
      // Mending a valid layout is quick. Of the others, only the first is needed at any price.
      const isNeeded = isValid || best.cost === Infinity;
      const granted = await (isNeeded ? search.complete(granting) : runSteps(granting, search));
      if (!granted) continue;
      const { cost, total } = await search.complete(search.consider(granted));
      if (cost < cheapest.cost) cheapest = { cost, orders: granted };
      if (total < best.cost) best = { cost: total, orders: granted };
    }
  }

  /** Mends the stage's best layout into starts for the later ones. */
  async function handOn(stage: Stage): Promise<void> {
    const orders = await search.complete(stepsOf(stage.best));
    if (stage === plain) await search.complete(confirm(plain, orders));
    if (stage.bestCost < stage.handedOnCost) await consider(orders);
    stage.handedOnCost = stage.bestCost;
    // A corridor costs the same upside down, which is as likely to suit the wishes.
    if (stage === plain && wished && problem.instance.kind === "corridor" && !(await search.shouldStop())) {
      const upsideDown = orders.map((order) => order.toReversed());
      await consider(upsideDown, false);
    }
  }

  /** The later stages search anew from a better layout, and otherwise ever more seldom and for ever longer. */
  function interludesOf(stage: Stage, later: Stage[]): Problem["interlude"] {
    let [workSince, mostSince] = [0, 0];
    return async (work) => {
      workSince += work;
      const hasImproved = stage.bestCost < stage.handedOnCost;
      if (!hasImproved && workSince <= mostSince) return;
      await handOn(stage);
      await runStages(later, stage, workSince);
      [workSince, mostSince] = [0, hasImproved ? 0 : workSince];
    };
  }

  async function runStages([stage, ...later]: Stage[], before: Stage | undefined, mostWork: number) {
    const given = stage === kept ? best : cheapest;
    const scale = stage.problem.costScale ?? 1;
    stage.prove(scale * (before?.lowerBound ?? 0));
    stage.goal = before && mostWork < Infinity ? scale * before.bestCost : 0;
    stage.offer(given.cost, () => given.orders);
    stage.handedOnCost = Math.min(stage.handedOnCost, given.cost);
    if (!(await stage.shouldStop())) {
      const { lowerBound } = stage;
      const start = await search.complete(stepsOf(stage.best));
      const interlude = later.length > 0 && mostWork === Infinity ? interludesOf(stage, later) : undefined;
      const method = await run({ ...stage.problem, start, mostWork, interlude }, stage);
      if (stage === plain || stage.lowerBound > lowerBound) stage.method = method;
    }
    if (stage === plain || later.length > 0) await handOn(stage);
    if (later.length > 0) await runStages(later, stage, mostWork);
  }

  await consider(hints, false);
  if (problem.start) await consider(problem.start);
  if (wished && problem.instance.kind === "network") {
    // After an edit this is the last layout, which is likely to be the plain optimum before it is mended.
    const last = problem.start ?? hints;
    const { count, faults } = await search.complete(inspectInSteps(withoutWishes, last, problem, 0));
    if (faults.length === 0) plain.offer(count.cost, () => last);
  }
  search.reserveForFinish(effort);
  if (known) {
    plain.prove(known.plain);
    wished?.prove(known.wished);
    plain.method = known.method;
  }
  await runStages(stages, undefined, Infinity);
  if (plain.isProven() && wished?.isProven()) search.wishCost = wished.bestCost - plain.bestCost;
  const method = stages.findLast((stage) => stage.method)?.method ?? "DIRECT";
  return { plain: plain.lowerBound, wished: (wished ?? plain).lowerBound, method };
}

/** The plain stage's layout is not the result, but its cost is reported, so it must pass the counter too. */
function* confirm({ problem, lowerBound, bestCost }: Stage, orders: PortOrders): Steps {
  const { cost } = yield* recount(problem.topology, orders, problem, 0);
  if (cost > bestCost || cost < lowerBound)
    throw new Error(`A solver's layout costs ${cost}, not from ${lowerBound} to ${bestCost}`);
}

/** The lines of each earlier order trade places among themselves to stand as they did. */
function withEarlierOrders(orders: PortOrders, earlier: EarlierOrder[]): PortOrders {
  const result = orders.slice();
  for (const { port, order } of earlier.toReversed()) {
    const members = new Set(order);
    let next = 0;
    result[port] = result[port].map((line) => (members.has(line) ? order[next++] : line));
  }
  return result;
}
