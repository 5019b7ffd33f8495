// AssemblyScript: L-BFGS on the smoothed dual, in four lanes at once. There is no line search, since the lanes
// would wait for each other: a lane whose move goes downhill stays where it was, and keeps what it has learnt.
import { addTo, BYTES, clamp, vectors } from "./lanes";
import { costs, evaluate, evaluateSoftly, focus, share } from "./circuit";

export { costs, ends, evaluateExactly, exactCosts, inputs, keptOptions, makeCircuit, roots } from "./circuit";

/** Earlier moves from which the curvature is estimated. */
const MEMORY: usize = 4;
/** Keeps a state that nearly no solution chooses from getting a huge move. */
const LEAST_CURVATURE: f32 = 0.02;
/** In temperatures. */
const MAX_MOVE: f32 = 1.5;
/**
 * Of a move with no earlier ones to go by. All multipliers move at once, so each takes only part of its own best
 * move.
 */
const FIRST_SCALE: f32 = 0.3;

/** By state: the cost that bars it, and its share of the solutions of its pair's subproblem. */
export let barred: usize;
export let pairShares: usize;
/** The circuit's cost at `multipliers`, and then the smooth cost. */
export let heights: usize;
export let temperatures: usize;
/** How much dearer than the best a solution may be and still count. Negative in a lane that is not used. */
export let margins: usize;

// By state.
export let multipliers: usize;
let slopes: usize;
let scales: usize;
let trial: usize;
let orderShares: usize;
let direction: usize;
let stateBytes: usize;

/** Each has a step, how the slopes fell over it, the inverse of their product (0 if it is of no use), and a weight. */
let moves: usize;
let moveCount: usize;
let focusedCost: v128;
let smooth: v128;
let scale: v128;
let length: v128;

export function makeAscent(states: usize): void {
  stateBytes = BYTES * states;
  barred = vectors(states);
  pairShares = vectors(states);
  heights = vectors(2);
  temperatures = vectors(1);
  margins = vectors(1);
  multipliers = vectors(states);
  slopes = vectors(states);
  scales = vectors(states);
  trial = vectors(states);
  orderShares = vectors(states);
  direction = vectors(states);
  moves = vectors(MEMORY * (2 * states + 2));
}

function stepOf(move: usize): usize {
  return moves + (move % MEMORY) * 2 * (stateBytes + BYTES);
}

/** As `Relaxation.bound` does. A state that is apart comes right before that of neighbours. */
function setLeaves(from: usize): void {
  for (let at: usize = 0; at < stateBytes; at += 2 * BYTES) {
    const leaf = costs + BYTES + at;
    const apart = v128.load(from + at);
    const near = v128.load(from + at, BYTES);
    const apartBar = v128.load(barred + at);
    const nearBar = v128.load(barred + at, BYTES);
    v128.store(leaf, f32x4.sub(apartBar, apart));
    v128.store(leaf, f32x4.sub(nearBar, near), BYTES);
    v128.store(leaf + stateBytes, f32x4.add(apart, f32x4.pmin(apartBar, nearBar)));
    v128.store(leaf + stateBytes, f32x4.add(f32x4.sub(near, apart), nearBar), BYTES);
  }
}

function softCost(from: usize): v128 {
  setLeaves(from);
  const cost = evaluateSoftly();
  for (let at: usize = 0; at < stateBytes; at += BYTES) {
    v128.store(pairShares + at, share(BYTES + at));
    const own = share(BYTES + stateBytes + at);
    v128.store(orderShares + at, own);
    if (at & BYTES) addTo(orderShares + at - BYTES, f32x4.neg(own));
  }
  return cost;
}

/** The inverse of the curvature that a multiplier would have on its own. */
function scaleFor(here: v128, there: v128): v128 {
  return f32x4.div(f32x4.splat(1), f32x4.add(f32x4.add(here, there), f32x4.splat(LEAST_CURVATURE)));
}

export function measure(): void {
  setLeaves(multipliers);
  v128.store(heights, evaluate());
}

export function forgetAll(): void {
  moveCount = 0;
}

/** For a lane that has a new problem, or a new temperature. */
export function forget(lane: i32): void {
  const isOwn = i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(lane));
  for (let move: usize = 0; move < MEMORY; move++) store<f32>(stepOf(move) + 2 * stateBytes + 4 * lane, 0);
  scale = v128.bitselect(f32x4.mul(f32x4.splat(FIRST_SCALE), v128.load(temperatures)), scale, isOwn);
  length = v128.bitselect(f32x4.splat(1), length, isOwn);
}

/** Must follow `measure`. */
export function refocus(): void {
  focus(v128.load(temperatures), v128.load(margins));
  focusedCost = v128.load(heights);
  smooth = softCost(multipliers);
  for (let at: usize = 0; at < stateBytes; at += BYTES) {
    const here = v128.load(orderShares + at);
    const there = v128.load(pairShares + at);
    v128.store(slopes + at, f32x4.sub(here, there));
    v128.store(scales + at, scaleFor(here, there));
  }
  v128.store(heights, f32x4.add(focusedCost, smooth), BYTES);
}

function dot(a: usize, b: usize): v128 {
  let even = f32x4.splat(0);
  let odd = even;
  // The number of states is even.
  for (const end = a + stateBytes; a < end; a += 2 * BYTES, b += 2 * BYTES) {
    even = f32x4.add(even, f32x4.mul(v128.load(a), v128.load(b)));
    odd = f32x4.add(odd, f32x4.mul(v128.load(a, BYTES), v128.load(b, BYTES)));
  }
  return f32x4.add(even, odd);
}

function addTimes(target: usize, factor: v128, source: usize): void {
  for (const end = target + stateBytes; target < end; target += 2 * BYTES, source += 2 * BYTES) {
    addTo(target, f32x4.mul(factor, v128.load(source)));
    addTo(target + BYTES, f32x4.mul(factor, v128.load(source, BYTES)));
  }
}

/** The two loops of L-BFGS. */
function chooseDirection(): void {
  const oldest = moveCount - min(moveCount, MEMORY);
  memory.copy(direction, slopes, stateBytes);
  for (let move = moveCount; move-- > oldest;) {
    const step = stepOf(move);
    const weight = f32x4.mul(dot(step, direction), v128.load(step + 2 * stateBytes));
    v128.store(step + 2 * stateBytes, weight, BYTES);
    addTimes(direction, f32x4.neg(weight), step + stateBytes);
  }
  for (let at: usize = 0; at < stateBytes; at += BYTES)
    v128.store(
      direction + at,
      f32x4.mul(v128.load(direction + at), f32x4.mul(scale, v128.load(scales + at))),
    );
  for (let move = oldest; move < moveCount; move++) {
    const step = stepOf(move);
    const back = f32x4.mul(dot(step + stateBytes, direction), v128.load(step + 2 * stateBytes));
    addTimes(direction, f32x4.sub(v128.load(step + 2 * stateBytes, BYTES), back), step);
  }
}

export function move(): void {
  chooseDirection();
  const step = stepOf(moveCount++);
  const fall = step + stateBytes;
  const most = f32x4.mul(f32x4.splat(MAX_MOVE), v128.load(temperatures));
  for (let at: usize = 0; at < stateBytes; at += BYTES) {
    const change = f32x4.mul(length, clamp(v128.load(direction + at), most));
    v128.store(step + at, change);
    v128.store(trial + at, f32x4.add(v128.load(multipliers + at), change));
  }
  const reached = softCost(trial);

  const zero = f32x4.splat(0);
  let product = zero;
  for (let at: usize = 0; at < stateBytes; at += BYTES) {
    const slope = f32x4.sub(v128.load(orderShares + at), v128.load(pairShares + at));
    const fallen = f32x4.sub(v128.load(slopes + at), slope);
    v128.store(fall + at, fallen);
    product = f32x4.add(product, f32x4.mul(fallen, v128.load(step + at)));
  }
  const inRange = f32x4.lt(f32x4.abs(product), f32x4.splat(Infinity));
  const isUphill = v128.and(inRange, f32x4.ge(reached, smooth));
  const teaches = v128.and(
    inRange,
    f32x4.gt(product, f32x4.mul(f32x4.splat(1e-12), v128.load(temperatures))),
  );
  let scaledFall = zero;
  for (let at: usize = 0; at < stateBytes; at += BYTES) {
    const here = v128.load(orderShares + at);
    const there = v128.load(pairShares + at);
    const own = v128.bitselect(scaleFor(here, there), v128.load(scales + at), isUphill);
    const fallen = v128.and(v128.load(fall + at), teaches);
    v128.store(fall + at, fallen);
    v128.store(scales + at, own);
    v128.store(slopes + at, v128.bitselect(f32x4.sub(here, there), v128.load(slopes + at), isUphill));
    const kept = v128.bitselect(v128.load(trial + at), v128.load(multipliers + at), isUphill);
    v128.store(multipliers + at, kept);
    scaledFall = f32x4.add(scaledFall, f32x4.mul(own, f32x4.mul(fallen, fallen)));
  }
  v128.store(fall + stateBytes, v128.and(f32x4.div(f32x4.splat(1), product), teaches));
  scale = v128.bitselect(f32x4.div(product, scaledFall), scale, teaches);
  length = v128.bitselect(f32x4.splat(1), f32x4.mul(length, f32x4.splat(0.5)), isUphill);
  smooth = v128.bitselect(reached, smooth, isUphill);
  v128.store(heights, f32x4.add(focusedCost, smooth), BYTES);
}
