/** Which subproblems a relaxation has, and how multipliers are handed from one plan to another. */
import { groupBy } from "../../../model/collections.js";
import { pairsAmong, type StretchGraph, type Arrangement } from "../../network/stretches.js";
import { type Window, optionsOf, orderSubproblems } from "./orderSubproblems.js";
import { STATES } from "./pairStates.js";

export interface Plan {
  /** Sorted by stretch. */
  windows: Window[];
  /** Whether a stretch that has several windows also has a subproblem for each line. */
  lineSubproblems: boolean;
  /** The links that are replaced by multipliers, in ascending order. Their multipliers come first. */
  cuts: number[];
  /** What a cheap link charges for a swap: the scale of temperatures. */
  price: number;
}

export interface Plans {
  /** Multipliers are found far sooner on this one. */
  rough?: Plan;
  fine: Plan;
}

export interface DualPoint {
  plan: Plan;
  multipliers: Float32Array;
}

interface Subproblem {
  /** Of its multipliers among the plan's. */
  start: number;
  states: number[];
}

/** Where the multipliers of the order subproblems lie, by stretch. */
function layOut(graph: StretchGraph, plan: Plan) {
  const cutMultipliers = plan.cuts.reduce(
    (sum, link) => sum + STATES * pairsAmong(graph.links[link].sides[0].items.length),
    0,
  );
  let allMultipliers = cutMultipliers;
  const subproblemsOn = orderSubproblems(graph, plan.windows, plan.lineSubproblems).map((subproblems) =>
    subproblems.map(({ states }): Subproblem => {
      allMultipliers += states.length;
      return { start: allMultipliers - states.length, states };
    }),
  );
  return { subproblemsOn, cutMultipliers, allMultipliers };
}

/** Gives for any stretches a plan without cuts, and their share of the multipliers. */
export function restrictor(
  graph: StretchGraph,
  { plan, multipliers }: DualPoint,
): (stretches: number[]) => DualPoint {
  const { subproblemsOn } = layOut(graph, plan);
  const windowsByStretch = groupBy(plan.windows, ({ stretch }) => stretch);
  return (stretches) => {
    const windows = stretches.flatMap(
      (old, stretch) => windowsByStretch.get(old)?.map(({ items }) => ({ stretch, items })) ?? [],
    );
    const subproblems = stretches.flatMap((old) => subproblemsOn[old]);
    const own = subproblems.flatMap(({ start, states }) => states.map((_, at) => multipliers[start + at]));
    return { plan: { ...plan, windows, cuts: [] }, multipliers: Float32Array.from(own) };
  };
}

/**
 * Multipliers for a plan with the same cuts, and wider windows or more subproblems. Each subproblem hands its
 * multipliers to the new one that holds most of its states. Where that holds them all, the bound cannot fall.
 */
export function widenMultipliers(
  graph: StretchGraph,
  { plan, multipliers }: DualPoint,
  wider: Plan,
): Float32Array {
  const [from, to] = [layOut(graph, plan), layOut(graph, wider)];
  const widened = new Float32Array(to.allMultipliers);
  widened.set(multipliers.subarray(0, from.cutMultipliers));
  from.subproblemsOn.forEach((subproblems, stretch) => {
    const heirs = to.subproblemsOn[stretch].map(
      ({ start, states }) => new Map(states.map((state, at) => [state, start + at])),
    );
    subproblems.forEach(({ start, states }, at) => {
      const held = heirs.map((heir) => states.filter((state) => heir.has(state)).length);
      // The last two subproblems, for left and for right neighbours, have the same states.
      const counterpart = at + heirs.length - subproblems.length;
      const most = Math.max(...held);
      const heir = heirs[held[counterpart] === most ? counterpart : held.indexOf(most)];
      states.forEach((state, own) => {
        const place = heir.get(state);
        if (place !== undefined) widened[place] += multipliers[start + own];
      });
    });
  });
  return widened;
}

// Chooses the order subproblems of a part: whole stretches where the budget allows, and windows on the others.

/** A whole stretch gives a far better bound than windows do, but each further line doubles the work. */
const WIDEST_WHOLE = 15;
const WIDEST_COVERING = 12;
const WIDEST_SLIDING = 9;
const NARROWEST = 4;

/** A plan with more options is preceded by a rough one, with windows of this many lines. */
const MAX_OPTIONS_FROM_SCRATCH = 1e6;
const ROUGH = 6;
/** On more pairs, the subproblems for single lines slow the ascent by more than they raise the bound. */
const MAX_PAIRS_IN_LINE_SUBPROBLEMS = 700;

/** The fine plan has the widest windows within `maxOptions`. `undefined` if even the narrowest have more. */
export function choosePlans(
  reference: Arrangement,
  maxOptions: number,
  shared: Pick<Plan, "cuts" | "price">,
): Plans | undefined {
  const ofWidth = (widest: number) =>
    reference.flatMap((order, stretch) => windowsOn(order, widest).map((items) => ({ stretch, items })));
  for (let widest = WIDEST_WHOLE; widest >= NARROWEST; widest--) {
    const windows = ofWidth(widest);
    const options = optionsOf(windows);
    if (options > maxOptions) continue;
    const widePairs = reference.reduce(
      (sum, { length }) => sum + (length > widest ? pairsAmong(length) : 0),
      0,
    );
    const fine = { ...shared, windows, lineSubproblems: widePairs <= MAX_PAIRS_IN_LINE_SUBPROBLEMS };
    if (widest <= ROUGH || options <= MAX_OPTIONS_FROM_SCRATCH) return { fine };
    return { rough: { ...shared, windows: ofWidth(ROUGH), lineSubproblems: false }, fine };
  }
  return undefined;
}

/**
 * Three lines that share no window can go round in a circle, or lie next to each other across the third. Four
 * windows that each leave out a quarter hold any three. Where even those are too wide, windows slide along a good
 * order, so that they at least hold the lines that are likely to meet.
 */
export function windowsOn(order: number[], widest: number): number[][] {
  const count = order.length;
  if (count <= 2) return [];
  if (count <= widest) return [order];
  if (Math.ceil(0.75 * count) <= Math.min(widest, WIDEST_COVERING))
    return [0, 1, 2, 3].map((quarter) =>
      order.filter((_, place) => Math.floor((4 * place) / count) !== quarter),
    );
  const width = Math.min(widest, WIDEST_SLIDING);
  const shifts = Math.ceil((3 * (count - width)) / width);
  return Array.from({ length: shifts + 1 }, (_, shift) => {
    const first = Math.round((shift * (count - width)) / shifts);
    return order.slice(first, first + width);
  });
}
