// AssemblyScript: L-BFGS on the smoothed dual, in four lanes at once. There is no line search, since the lanes
// would wait for each other: a lane whose move goes downhill stays where it was, and keeps what it has learnt.
import { addTo, BYTES, clamp, vectors } from "./lanes";
import { costs, evaluate, evaluateSoftly, focus, isCrowded, rescale, share } from "./softCircuit";

export { ends, evaluateExactly, exactCosts, inputs, makeCircuit, roots } from "./circuit";
export { costs, keptOptions, makeSoftCircuit } from "./softCircuit";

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

/** By multiplier: the offset of its state, its leaf, the offset of its base or its own, and that of the same state as neighbours. */
export let ties: usize;
/** By state: its leaf in the pair's subproblem, the cost that bars it, and the share of that subproblem's solutions. */
export let stateLeaves: usize;
export let barred: usize;
export let pairShares: usize;
/** The circuit's cost at `multipliers`, and then the smooth cost. */
export let heights: usize;
export let temperatures: usize;
/** How much dearer than the best a solution may be and still count. Negative in a lane that is not used. */
export let margins: usize;

// By multiplier.
export let multipliers: usize;
let slopes: usize;
let scales: usize;
let trial: usize;
let orderShares: usize;
let direction: usize;
let multiplierBytes: usize;
let stateBytes: usize;

/** Each has a step, how the slopes fell over it, the inverse of their product (0 if it is of no use), and a weight. */
let moves: usize;
let moveCount: usize;
let focusedCost: v128;
let smooth: v128;
let scale: v128;
let length: v128;

export function makeAscent(multiplierCount: usize, states: usize): void {
  multiplierBytes = BYTES * multiplierCount;
  stateBytes = BYTES * states;
  ties = vectors(multiplierCount);
  stateLeaves = heap.alloc(4 * states);
  barred = vectors(states);
  pairShares = vectors(states);
  heights = vectors(2);
  temperatures = vectors(1);
  margins = vectors(1);
  multipliers = vectors(multiplierCount);
  slopes = vectors(multiplierCount);
  scales = vectors(multiplierCount);
  trial = vectors(multiplierCount);
  orderShares = vectors(multiplierCount);
  direction = vectors(multiplierCount);
  moves = vectors(MEMORY * (2 * multiplierCount + 2));
}

function stepOf(move: usize): usize {
  return moves + (move % MEMORY) * 2 * (multiplierBytes + BYTES);
}

function setLeaves(from: usize): void {
  const table = costs;
  for (let state: usize = 0; state < stateBytes; state += BYTES)
    v128.store(table + load<usize>(stateLeaves + state / 4), v128.load(barred + state));
  for (let at: usize = 0; at < multiplierBytes; at += BYTES) {
    const state = load<usize>(ties + at);
    const base = load<usize>(ties + at, 8);
    let multiplier = v128.load(from + at);
    addTo(table + load<usize>(stateLeaves + state / 4), f32x4.neg(multiplier));
    if (base !== at) multiplier = f32x4.sub(multiplier, v128.load(from + base));
    const bar = f32x4.pmin(v128.load(barred + state), v128.load(barred + load<usize>(ties + at, 12)));
    v128.store(table + load<usize>(ties + at, 4), f32x4.add(multiplier, bar));
  }
}

function softCost(from: usize): v128 {
  setLeaves(from);
  const cost = evaluateSoftly();
  for (let state: usize = 0; state < stateBytes; state += BYTES)
    v128.store(pairShares + state, share(load<usize>(stateLeaves + state / 4)));
  for (let at: usize = 0; at < multiplierBytes; at += BYTES) {
    const own = share(load<usize>(ties + at, 4));
    // A base comes before the multiplier that builds on it.
    addTo(orderShares + load<usize>(ties + at, 8), f32x4.neg(own));
    v128.store(orderShares + at, own);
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
  for (let move: usize = 0; move < MEMORY; move++)
    store<f32>(stepOf(move) + 2 * multiplierBytes + 4 * lane, 0);
  scale = v128.bitselect(f32x4.mul(f32x4.splat(FIRST_SCALE), v128.load(temperatures)), scale, isOwn);
  length = v128.bitselect(f32x4.splat(1), length, isOwn);
}

/** Must follow `measure`. */
export function refocus(): void {
  focus(v128.load(temperatures), v128.load(margins));
  focusedCost = v128.load(heights);
  smooth = softCost(multipliers);
  if (isCrowded()) {
    rescale();
    smooth = softCost(multipliers);
  }
  for (let at: usize = 0; at < multiplierBytes; at += BYTES) {
    const here = v128.load(orderShares + at);
    const there = v128.load(pairShares + load<usize>(ties + at));
    v128.store(slopes + at, f32x4.sub(here, there));
    v128.store(scales + at, scaleFor(here, there));
  }
  v128.store(heights, f32x4.add(focusedCost, smooth), BYTES);
}

function dot(a: usize, b: usize): v128 {
  let even = f32x4.splat(0);
  let odd = even;
  // The number of multipliers is even.
  for (const end = a + multiplierBytes; a < end; a += 2 * BYTES, b += 2 * BYTES) {
    even = f32x4.add(even, f32x4.mul(v128.load(a), v128.load(b)));
    odd = f32x4.add(odd, f32x4.mul(v128.load(a, BYTES), v128.load(b, BYTES)));
  }
  return f32x4.add(even, odd);
}

function addTimes(target: usize, factor: v128, source: usize): void {
  for (const end = target + multiplierBytes; target < end; target += 2 * BYTES, source += 2 * BYTES) {
    addTo(target, f32x4.mul(factor, v128.load(source)));
    addTo(target + BYTES, f32x4.mul(factor, v128.load(source, BYTES)));
  }
}

/** The two loops of L-BFGS. */
function chooseDirection(): void {
  const oldest = moveCount - min(moveCount, MEMORY);
  memory.copy(direction, slopes, multiplierBytes);
  for (let move = moveCount; move-- > oldest;) {
    const step = stepOf(move);
    const weight = f32x4.mul(dot(step, direction), v128.load(step + 2 * multiplierBytes));
    v128.store(step + 2 * multiplierBytes, weight, BYTES);
    addTimes(direction, f32x4.neg(weight), step + multiplierBytes);
  }
  for (let at: usize = 0; at < multiplierBytes; at += BYTES)
    v128.store(
      direction + at,
      f32x4.mul(v128.load(direction + at), f32x4.mul(scale, v128.load(scales + at))),
    );
  for (let move = oldest; move < moveCount; move++) {
    const step = stepOf(move);
    const back = f32x4.mul(dot(step + multiplierBytes, direction), v128.load(step + 2 * multiplierBytes));
    addTimes(direction, f32x4.sub(v128.load(step + 2 * multiplierBytes, BYTES), back), step);
  }
}

export function move(): void {
  chooseDirection();
  const step = stepOf(moveCount++);
  const fall = step + multiplierBytes;
  const most = f32x4.mul(f32x4.splat(MAX_MOVE), v128.load(temperatures));
  for (let at: usize = 0; at < multiplierBytes; at += BYTES) {
    const change = f32x4.mul(length, clamp(v128.load(direction + at), most));
    v128.store(step + at, change);
    v128.store(trial + at, f32x4.add(v128.load(multipliers + at), change));
  }
  const reached = softCost(trial);

  const zero = f32x4.splat(0);
  let product = zero;
  for (let at: usize = 0; at < multiplierBytes; at += BYTES) {
    const slope = f32x4.sub(v128.load(orderShares + at), v128.load(pairShares + load<usize>(ties + at)));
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
  for (let at: usize = 0; at < multiplierBytes; at += BYTES) {
    const here = v128.load(orderShares + at);
    const there = v128.load(pairShares + load<usize>(ties + at));
    const own = v128.bitselect(scaleFor(here, there), v128.load(scales + at), isUphill);
    const fallen = v128.and(v128.load(fall + at), teaches);
    v128.store(fall + at, fallen);
    v128.store(scales + at, own);
    v128.store(slopes + at, v128.bitselect(f32x4.sub(here, there), v128.load(slopes + at), isUphill));
    v128.store(
      multipliers + at,
      v128.bitselect(v128.load(trial + at), v128.load(multipliers + at), isUphill),
    );
    scaledFall = f32x4.add(scaledFall, f32x4.mul(own, f32x4.mul(fallen, fallen)));
  }
  v128.store(fall + multiplierBytes, v128.and(f32x4.div(f32x4.splat(1), product), teaches));
  scale = v128.bitselect(f32x4.div(product, scaledFall), scale, teaches);
  length = v128.bitselect(f32x4.splat(1), f32x4.mul(length, f32x4.splat(0.5)), isUphill);
  smooth = v128.bitselect(reached, smooth, isUphill);
  v128.store(heights, f32x4.add(focusedCost, smooth), BYTES);
}
