/**
 * The work on branches of the search: raising the bound of each until it can be dropped or had better be split. Each
 * result depends on its arguments alone, so any thread can compute it.
 */
import type { Steps } from "../../steps.js";
import { DualAscent, type Height, type Start } from "./ascent.js";
import { LANES, type TreeBranch } from "./cuttingPlanes/program.js";
import type { Relaxation } from "./relaxation.js";

/** Relative to the price of a cheap link. */
const COLDEST = 1e-4;
/** A branch has settled when a round gains less than this share of that price, and this share of its gap. */
const SETTLED = 0.11;
const SETTLED_IN_GAP = 0.07;
/** The root's multipliers are handed down to every branch, so it goes on to this share of its smoothing. */
const ROOT_SETTLED = 0.002;
/** About how much all further cooling raises a bound, as a share of its smoothing. */
const COOLING_GAIN = 0.45;
/** So that multipliers which creep on for ever cannot hold up the search. */
const MAX_ROUNDS = 30;
/** The first round after a change has no earlier moves to go by, and says little. */
const MIN_ROUNDS = 2;

/** In options of the circuit, times rounds. Others wait for a job's result, and for its thread. */
const LONG_JOB = 5e6;

export interface Task extends Start {
  /** No arrangement of the branch costs less. */
  bound: number;
  /** Of the ascent, so far. */
  rounds: number;
}

/** Its promise is the bound that it would have if it were cooled. */
export type Branch = TreeBranch & Task;

export class Brancher {
  private readonly ascent: DualAscent;

  constructor(
    private readonly relaxation: Relaxation,
    private readonly price: number,
  ) {
    this.ascent = new DualAscent(relaxation);
  }

  /**
   * A bound above `enough` is final. Once all tasks have begun, this may end and leave some unsettled: if it has taken
   * long, or if it began with all lanes in use and one would now be idle.
   */
  *advance(tasks: Task[], enough: number): Steps<Branch[]> {
    const { ascent } = this;
    const branches: Branch[] = [];
    const lanes = new Map<number, { at: number; task: Task }>();
    let next = 0;
    ascent.clear();
    for (let work = 0; ; work += this.relaxation.options) {
      for (let lane = 0; lane < LANES && next < tasks.length; lane++) {
        if (lanes.has(lane)) continue;
        ascent.begin(lane, tasks[next]);
        lanes.set(lane, { at: next, task: { ...tasks[next++] } });
      }
      const heights = yield* ascent.round();
      const settled = [...lanes].filter(([lane, { task }]) =>
        this.settles(lane, task, heights[lane], enough),
      );
      const busy = lanes.size - settled.length + tasks.length - next;
      const ends = busy < (tasks.length >= LANES ? LANES : 1) || work > LONG_JOB;
      for (const [lane, { at, task }] of lanes) {
        const isSettled = settled.some(([other]) => other === lane);
        if (!isSettled && !(ends && next === tasks.length)) continue;
        branches[at] = {
          ...task,
          multipliers: ascent.multipliersOf(lane),
          values: ascent.end(lane),
          promise: promiseOf(heights[lane]),
          isSettled,
        };
        lanes.delete(lane);
      }
      if (lanes.size === 0 && next === tasks.length) return branches;
    }
  }

  /** Updates the task after a round. Its bound is computed only when it matters. */
  private settles(lane: number, task: Task, height: Height, enough: number): boolean {
    const { ascent, price } = this;
    const promise = promiseOf(height);
    const worthwhile =
      task.barred.length === 0
        ? ROOT_SETTLED * height.smoothing
        : Math.min(SETTLED * price, SETTLED_IN_GAP * Math.abs(enough - promise));
    const cools = task.barred.length > 0 && promise > enough && task.temperature > COLDEST * price;
    const isSettled =
      ++task.rounds >= MAX_ROUNDS || !(cools || task.rounds < MIN_ROUNDS || height.gain > worthwhile);
    if (isSettled || height.cost > enough || task.barred.length === 0)
      task.bound = Math.max(task.bound, this.relaxation.bound(ascent.multipliersOf(lane), task.barred));
    if (isSettled || task.bound > enough) return true;
    if (cools) ascent.setTemperature(lane, (task.temperature /= 2));
    return false;
  }
}

const promiseOf = ({ cost, smoothing }: Height) => cost + COOLING_GAIN * smoothing;
