// AssemblyScript: the circuit of ../circuit.ts. A node is named by the offset that it has in a table of vectors.
//
// Near its present costs, the circuit also gives a smoothed dual. Each minimum becomes -T·log Σ exp(-cost/T)
// for a temperature T, so that every solution takes a share, and the slope by a leaf is the share that uses the leaf.
//
// Only options on nearly cheapest solutions are kept, and each is weighed relative to its gate. So one evaluation
// needs few options, no logarithm inside, and no number out of range.
import { addTo, BYTES, HUGE, logarithm, power, vectors } from "./lanes";

/** In halvings. A smaller share counts as none, since numbers near 0 are slow to compute with. */
const NEGLIGIBLE: f32 = 40;

export let inputs: usize;
export let ends: usize;
export let roots: usize;
let rootsEnd: usize;
let nodesEnd: usize;
/** By node: in the four lanes, and in 64-bit floats, from which every bound is read. */
export let costs: usize;
export let exactCosts: usize;
/** By node of the circuit: its cell, or 0. */
let cellOf: usize;
/** For each kept node, a sum and a slope. While focusing, the slope's place holds the node's slack. */
let cells: usize;
let cellsEnd: usize;
let emptyCell: usize;
const CELL: usize = 2 * BYTES;
/** For each kept option, the cells of its gate and its three inputs, and a weight. Later gates come first. */
let wires: usize;
let wiresEnd: usize;
const WIRE: usize = 2 * BYTES;
/** For each kept leaf, its node and cell, and the cost that it had. */
let leaves: usize;
let leavesEnd: usize;
/** Turns a cost into halvings of a share. */
let sharpness: v128;

export function makeCircuit(nodes: usize, options: usize, rootCount: usize): void {
  inputs = heap.alloc(12 * options);
  ends = heap.alloc(4 * nodes);
  roots = heap.alloc(4 * rootCount);
  rootsEnd = roots + 4 * rootCount;
  nodesEnd = BYTES * nodes;
  exactCosts = heap.alloc(8 * nodes);
  costs = vectors(nodes);
  cellOf = heap.alloc(4 * nodes);
  cells = vectors(2 * (nodes + 1));
  emptyCell = vectors(2);
  wires = vectors(2 * options);
  leaves = vectors(2 * nodes);
}

export function keptOptions(): usize {
  return (wiresEnd - wires) / WIRE;
}

function costOfOption(option: usize, table: usize): v128 {
  const two = f32x4.add(v128.load(table + load<usize>(option)), v128.load(table + load<usize>(option, 4)));
  return f32x4.add(two, v128.load(table + load<usize>(option, 8)));
}

/** Sets the cost of every gate from those of the leaves, and returns the circuit's. */
export function evaluate(): v128 {
  const table = costs;
  const first = inputs;
  let option = first;
  for (let node: usize = 0, last = nodesEnd, endAt = ends; node < last; node += BYTES, endAt += 4) {
    const end = first + 4 * load<usize>(endAt);
    if (option === end) continue;
    let least = costOfOption(option, table);
    for (option += 12; option < end; option += 12) least = f32x4.pmin(least, costOfOption(option, table));
    v128.store(table + node, least);
  }
  let cost = f32x4.splat(0);
  for (let root = roots; root < rootsEnd; root += 4)
    cost = f32x4.add(cost, v128.load(table + load<usize>(root)));
  return cost;
}

/** The same in 64-bit floats. */
export function evaluateExactly(): f64 {
  const table = exactCosts;
  let option = inputs;
  for (let node: usize = 0; node < nodesEnd; node += BYTES) {
    const end = inputs + 4 * load<usize>(ends + node / 4);
    if (option === end) continue;
    // The minimum of vectors needs no jump, unlike that of numbers.
    let least = f64x2.splat(Infinity);
    for (; option < end; option += 12) {
      const two = load<f64>(table + load<usize>(option) / 2) + load<f64>(table + load<usize>(option, 4) / 2);
      least = f64x2.pmin(least, f64x2.splat(two + load<f64>(table + load<usize>(option, 8) / 2)));
    }
    store<f64>(table + node / 2, f64x2.extract_lane(least, 0));
  }
  let cost: f64 = 0;
  for (let root = roots; root < rootsEnd; root += 4) cost += load<f64>(table + load<usize>(root) / 2);
  return cost;
}

/** A node's slack is how much more than the optimum the cheapest solution through it costs. */
function reach(node: usize, slack: v128): usize {
  const free = cellsEnd;
  const known = load<usize>(cellOf + node / 4);
  const cell = select(known, free, known);
  v128.store(free, f32x4.splat(HUGE), BYTES);
  cellsEnd = select(free, free + CELL, known);
  store<usize>(cellOf + node / 4, cell);
  v128.store(cell, f32x4.pmin(v128.load(cell, BYTES), slack), BYTES);
  return cell;
}

/**
 * The circuit must just have been evaluated. Keeps the solutions that are within the margin of the best in any lane.
 */
export function focus(temperatures: v128, margins: v128): void {
  sharpness = f32x4.div(f32x4.splat(Mathf.LOG2E), temperatures);
  const table = costs;
  const negligible = f32x4.div(f32x4.splat(NEGLIGIBLE), sharpness);
  const toHalvings = f32x4.neg(sharpness);
  memory.fill(cellOf, 0, nodesEnd / 4);
  cellsEnd = cells;
  leavesEnd = leaves;
  let wire = wires;
  for (let root = roots; root < rootsEnd; root += 4) reach(load<usize>(root), f32x4.splat(0));
  for (let node = nodesEnd; node > 0;) {
    node -= BYTES;
    const cell = load<usize>(cellOf + node / 4);
    if (cell === 0) continue;
    const cost = v128.load(table + node);
    const end = inputs + 4 * load<usize>(ends + node / 4);
    let option = node === 0 ? end : inputs + 4 * load<usize>(ends + node / 4 - 4);
    if (option === end) {
      store<usize>(leavesEnd, table + node);
      store<usize>(leavesEnd, cell, 4);
      v128.store(leavesEnd, cost, BYTES);
      leavesEnd += 2 * BYTES;
    }
    for (const own = v128.load(cell, BYTES); option < end; option += 12) {
      const excess = f32x4.sub(costOfOption(option, table), cost);
      const slack = f32x4.add(own, excess);
      if (!v128.any_true(f32x4.le(slack, margins))) continue;
      store<usize>(wire, cell);
      store<usize>(wire, reach(load<usize>(option), slack), 4);
      store<usize>(wire, reach(load<usize>(option, 4), slack), 8);
      store<usize>(wire, reach(load<usize>(option, 8), slack), 12);
      v128.store(wire, v128.and(power(f32x4.mul(excess, toHalvings)), f32x4.le(slack, negligible)), BYTES);
      wire += WIRE;
    }
  }
  wiresEnd = wire;
}

/** How far the smooth cost, for what the leaves cost now, lies above the circuit's cost when it was focused. */
export function evaluateSoftly(): v128 {
  const first = wires;
  const end = wiresEnd;
  const toHalvings = sharpness;
  memory.fill(cells, 0, cellsEnd - cells);
  for (let leaf = leaves; leaf < leavesEnd; leaf += 2 * BYTES) {
    const saving = f32x4.sub(v128.load(leaf, BYTES), v128.load(load<usize>(leaf)));
    v128.store(load<usize>(leaf, 4), power(f32x4.mul(saving, toHalvings)));
  }
  for (let wire = end; wire > first;) {
    wire -= WIRE;
    const left = f32x4.mul(v128.load(wire, BYTES), v128.load(load<usize>(wire, 4)));
    const right = f32x4.mul(v128.load(load<usize>(wire, 8)), v128.load(load<usize>(wire, 12)));
    addTo(load<usize>(wire), f32x4.mul(left, right));
  }
  let doublings = f32x4.splat(0);
  for (let root = roots; root < rootsEnd; root += 4) {
    const cell = load<usize>(cellOf + load<usize>(root) / 4);
    doublings = f32x4.add(doublings, logarithm(v128.load(cell)));
    addTo(cell + BYTES, f32x4.div(f32x4.splat(1), v128.load(cell)));
  }
  for (let wire = first; wire < end; wire += WIRE) {
    const a = load<usize>(wire, 4);
    const b = load<usize>(wire, 8);
    const c = load<usize>(wire, 12);
    const slope = f32x4.mul(v128.load(wire, BYTES), v128.load(load<usize>(wire), BYTES));
    const withA = f32x4.mul(slope, v128.load(a));
    const sumB = v128.load(b);
    const sumC = v128.load(c);
    addTo(a + BYTES, f32x4.mul(slope, f32x4.mul(sumB, sumC)));
    addTo(b + BYTES, f32x4.mul(withA, sumC));
    addTo(c + BYTES, f32x4.mul(withA, sumB));
  }
  return f32x4.div(doublings, f32x4.neg(toHalvings));
}

/** After `evaluateSoftly`: the share of solutions that use a leaf. */
export function share(leaf: usize): v128 {
  const known = load<usize>(cellOf + leaf / 4);
  const cell = select(known, emptyCell, known);
  return f32x4.mul(v128.load(cell), v128.load(cell, BYTES));
}
