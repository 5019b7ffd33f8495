// AssemblyScript: the primal-dual hybrid gradient method, with reflection and Halpern's anchor. Every number is a
// vector of four 32-bit floats: one lane for each of four programs that share their rows. ../relaxation.ts lays out
// the memory. Pointers and offsets are in bytes.
import { addTo } from "../../assembly/lanes";

/** A literal has its value, and the sum of the multipliers of its rows. */
const LITERAL: usize = 32;
const CHARGE: usize = 16;
/** A variable has its two literals, its value, its anchor, its cost and its step size. */
const VARIABLE: usize = 128;
const VALUE: usize = 64;
const ANCHOR: usize = 80;
const COST: usize = 96;
const STEP: usize = 112;
/** A multiplier has its value and its anchor. */
const MULTIPLIER: usize = 32;

let variablesEnd: usize;
let multipliers: usize;
let rows: usize;
let equationsEnd: usize;
let rowsEnd: usize;

/** The variables begin at 0. */
export function layOut(variableBytes: usize, rowsAt: usize, equationBytes: usize, rowBytes: usize): void {
  multipliers = variablesEnd = variableBytes;
  rows = rowsAt;
  equationsEnd = rows + equationBytes;
  rowsEnd = rows + rowBytes;
}

/** Anchors the method where it is. A step is the inverse of the number of entries in its row or column. */
function restart(scale: f32): void {
  const zero = f32x4.splat(0);
  const weight = f32x4.splat(scale);
  for (let variable: usize = 0; variable < variablesEnd; variable += VARIABLE) {
    v128.store(variable, v128.load(variable, VALUE), ANCHOR);
    v128.store(variable, zero, CHARGE);
    v128.store(variable, zero, LITERAL + CHARGE);
    v128.store(variable, f32x4.splat(0.01 * scale), STEP);
  }
  for (let row = rows, own = multipliers; row < rowsEnd; own += MULTIPLIER) {
    const multiplier = v128.load(own);
    v128.store(own, multiplier, 16);
    const end = row + 8 + 4 * load<usize>(row);
    for (row += 8; row < end; row += 4) {
      addTo(load<usize>(row) + CHARGE, multiplier);
      addTo((load<usize>(row) & ~LITERAL) + STEP, weight);
    }
  }
  for (let variable: usize = 0; variable < variablesEnd; variable += VARIABLE)
    v128.store(variable, f32x4.div(f32x4.splat(1), v128.load(variable, STEP)), STEP);
}

/** The share `reflected` of a new point comes from the reflected step, and the rest from the anchor. */
function moveVariables(reflected: f32, isLast: bool): void {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const share = f32x4.splat(reflected);
  for (let variable: usize = 0, end = variablesEnd; variable < end; variable += VARIABLE) {
    const charge = f32x4.sub(v128.load(variable, CHARGE), v128.load(variable, LITERAL + CHARGE));
    const move = f32x4.mul(f32x4.add(v128.load(variable, COST), charge), v128.load(variable, STEP));
    const old = v128.load(variable, VALUE);
    const value = f32x4.pmin(one, f32x4.pmax(zero, f32x4.sub(old, move)));
    const beyond = f32x4.sub(f32x4.add(value, value), old);
    v128.store(variable, beyond);
    v128.store(variable, zero, CHARGE);
    v128.store(variable, f32x4.sub(one, beyond), LITERAL);
    v128.store(variable, zero, LITERAL + CHARGE);
    const anchor = v128.load(variable, ANCHOR);
    const next = isLast ? value : f32x4.add(anchor, f32x4.mul(share, f32x4.sub(beyond, anchor)));
    v128.store(variable, next, VALUE);
  }
}

function moveMultipliers(reflected: f32, isLast: bool, scale: f32): void {
  const zero = f32x4.splat(0);
  const share = f32x4.splat(reflected);
  const free = equationsEnd;
  for (let row = rows, own = multipliers, last = rowsEnd; row < last; own += MULTIPLIER) {
    const length = load<i32>(row);
    const end = row + 8 + 4 * length;
    let excess = f32x4.splat(<f32>-load<i32>(row, 4));
    for (let at = row + 8; at < end; at += 4) excess = f32x4.add(excess, v128.load(load<usize>(at)));
    const old = v128.load(own);
    let multiplier = f32x4.add(old, f32x4.mul(excess, f32x4.splat(scale / <f32>length)));
    if (row >= free) multiplier = f32x4.pmax(zero, multiplier);
    if (!isLast) {
      const anchor = v128.load(own, 16);
      const beyond = f32x4.sub(f32x4.add(multiplier, multiplier), old);
      multiplier = f32x4.add(anchor, f32x4.mul(share, f32x4.sub(beyond, anchor)));
    }
    v128.store(own, multiplier);
    for (row += 8; row < end; row += 4) addTo(load<usize>(row) + CHARGE, multiplier);
  }
}

/** `scale` is about how large multipliers are. */
export function iterate(count: i32, scale: f32): void {
  restart(scale);
  for (let done = 1; done <= count; done++) {
    const reflected = <f32>done / <f32>(done + 1);
    moveVariables(reflected, done === count);
    moveMultipliers(reflected, done === count, scale);
  }
}
