// The semidefinite relaxation in low rank (Burer and Monteiro): each spin becomes a unit vector, and each
// product of spins a dot product. Cuts enter as an augmented Lagrangian: a cut that the vectors violate, or
// that has a multiplier, pushes them with a force. One evaluation costs O(rank · (couplings + cuts)).
import type { Steps } from "../../../steps.js";
import type { IsingModel } from "../isingModel.js";
import { Arena, pointersTo } from "../../../webAssembly.js";
import { spinOf } from "../merges.js";
import { CUT_STRIDE, type Point } from "./point.js";

/** The most that a `Relaxation` can hold. */
export interface Capacity {
  size: number;
  listedCouplings: number;
  cuts: number;
  rank: number;
}

/** How many arrays like `vectors` are set aside for the descent: a direction, and six pairs for its memory. */
export const SPARE_ARRAYS = 13;

export function relaxationBytes({ size, listedCouplings, cuts, rank }: Capacity): number {
  return (
    4 * ((SPARE_ARRAYS + 2) * size * rank + 3 * size + 2 * listedCouplings + (CUT_STRIDE + 2) * cuts + rank)
  );
}

export class Relaxation {
  readonly kernel;
  readonly vectors: Float32Array;
  readonly gradient: Float32Array;
  readonly spares: Float32Array[];
  /** For each spin, the part of the gradient along its vector, which `gradient` leaves out. */
  readonly radial: Float32Array;
  /** For each spin, about one over the curvature in its vector. */
  readonly mobility: Float32Array;
  readonly cuts: Int32Array;
  readonly multipliers: Float32Array;
  readonly forces: Float32Array;
  cutCount = 0;
  /** How fast a cut's force grows with its violation. */
  penalty = 1;
  model!: IsingModel;
  private readonly offsets: Int32Array;
  private readonly neighbours: Int32Array;
  private readonly weights: Float32Array;
  private readonly sum: Float32Array;

  constructor(readonly capacity: Capacity) {
    const { size, listedCouplings, cuts, rank } = capacity;
    const arena = new Arena("vectors", relaxationBytes(capacity));
    this.kernel = arena.kernel;
    this.vectors = arena.take(Float32Array, size * rank);
    this.gradient = arena.take(Float32Array, size * rank);
    this.spares = Array.from({ length: SPARE_ARRAYS }, () => arena.take(Float32Array, size * rank));
    this.radial = arena.take(Float32Array, size);
    this.mobility = arena.take(Float32Array, size);
    this.cuts = arena.take(Int32Array, cuts * CUT_STRIDE);
    this.multipliers = arena.take(Float32Array, cuts);
    this.forces = arena.take(Float32Array, cuts);
    this.offsets = arena.take(Int32Array, size + 1);
    this.neighbours = arena.take(Int32Array, listedCouplings);
    this.weights = arena.take(Float32Array, listedCouplings);
    this.sum = arena.take(Float32Array, rank);
  }

  get rowBytes(): number {
    return 4 * this.capacity.rank;
  }

  /** Of one evaluation. */
  get work(): number {
    return (
      ((this.model.neighbours.length + 8 * this.cutCount + 40 * this.model.size) * this.capacity.rank) / 16
    );
  }

  load(model: IsingModel, point?: Point): void {
    this.model = model;
    this.offsets.set(model.offsets);
    this.neighbours.set(model.neighbours);
    this.weights.set(model.weights);
    this.vectors.fill(0);
    this.cutCount = 0;
    if (!point) return;
    this.vectors.set(point.vectors);
    this.cuts.set(point.cuts);
    this.multipliers.set(point.multipliers);
    this.cutCount = point.multipliers.length;
  }

  save(): Point {
    const { rank } = this.capacity;
    return {
      rank,
      vectors: this.vectors.slice(0, this.model.size * rank),
      cuts: this.cuts.slice(0, this.cutCount * CUT_STRIDE),
      multipliers: this.multipliers.slice(0, this.cutCount),
    };
  }

  /** Sets the gradient and the forces. Returns the augmented Lagrangian, in the units of the weights. */
  evaluate(): number {
    const { kernel, rowBytes } = this;
    const { size } = this.model;
    const [gradient, vectors, radial, sum] = pointersTo(this.gradient, this.vectors, this.radial, this.sum);
    const couplings = pointersTo(this.offsets, this.neighbours, this.weights);
    const cuts = pointersTo(this.cuts, this.multipliers, this.forces);
    const energy = kernel.couple(gradient, vectors, ...couplings, size, rowBytes);
    const penalties = kernel.penalize(gradient, vectors, ...cuts, this.cutCount, this.penalty, sum, rowBytes);
    kernel.project(gradient, vectors, radial, size, rowBytes);
    return energy + penalties;
  }

  /** The step of the method of multipliers. */
  adoptForces(): void {
    this.multipliers.set(this.forces.subarray(0, this.cutCount));
  }

  dropIdleCuts(): void {
    const { cuts, multipliers } = this;
    let kept = 0;
    for (let index = 0; index < this.cutCount; index++) {
      if (multipliers[index] === 0) continue;
      for (let at = 0; at < CUT_STRIDE; at++) cuts[kept * CUT_STRIDE + at] = cuts[index * CUT_STRIDE + at];
      multipliers[kept++] = multipliers[index];
    }
    this.cutCount = kept;
  }

  /** Adds noise to the vectors: the descent alone cannot leave a subspace that they have all fallen into. */
  shake(amount: number, random: () => number): void {
    const { rank } = this.capacity;
    const spread = amount * Math.sqrt(12 / rank);
    for (let at = 0; at < this.model.size * rank; at++) this.vectors[at] += spread * (random() - 0.5);
    this.kernel.normalizeRows(this.vectors.byteOffset, this.model.size, this.rowBytes);
  }

  /** The dot product of two spins' vectors. */
  agreement(a: number, b: number): number {
    const { rowBytes } = this;
    const start = this.vectors.byteOffset;
    return this.kernel.dot(start + a * rowBytes, start + b * rowBytes, rowBytes);
  }
}

// Limited-memory BFGS on the unit vectors of a relaxation: a step goes along the tangent and is scaled back
// to the spheres. An iteration costs about one evaluation.

/** A past step and the change of the gradient over it, as pointers. */
interface CurvaturePair {
  step: number;
  change: number;
  curvature: number;
  share: number;
}

const MOST_RETREATS = 8;
/** What a cut adds to the curvature in each of its spins, as a share of the penalty. */
const CUT_CURVATURE = 0.1;
/** A step whose squared length is below this is lost in rounding. */
const STANDSTILL = 1e-11;
/** The relative error of an evaluation in 32-bit floats. */
const NOISE = 1e-7;

/** Leaves the relaxation evaluated at its new vectors. */
export function* descend(relaxation: Relaxation, iterations: number): Steps {
  const { kernel, rowBytes, model } = relaxation;
  const bytes = model.size * rowBytes;
  const [vectors, gradient, mobility] = pointersTo(
    relaxation.vectors,
    relaxation.gradient,
    relaxation.mobility,
  );
  const [direction, ...free] = pointersTo(...relaxation.spares);
  const pairs: CurvaturePair[] = [];
  const copy = (to: number, from: number): void => kernel.addScaled(to, from, 0, from, bytes);
  let scale = 0.5;

  setMobility(relaxation);
  let value = relaxation.evaluate();
  for (let iteration = 0; iteration < iterations; iteration++) {
    copy(direction, gradient);
    for (const pair of pairs) {
      pair.share = kernel.dot(pair.step, direction, bytes) / pair.curvature;
      kernel.addScaled(direction, direction, -pair.share, pair.change, bytes);
    }
    kernel.scaleRows(direction, direction, mobility, scale, model.size, rowBytes);
    for (const { step, change, curvature, share } of pairs.toReversed()) {
      const back = kernel.dot(change, direction, bytes) / curvature;
      kernel.addScaled(direction, direction, share - back, step, bytes);
    }

    const [step, change] = free;
    copy(step, vectors);
    copy(change, gradient);
    const ceiling = value + NOISE * Math.abs(value);
    for (let retreats = 0; ; retreats++) {
      const length = retreats < MOST_RETREATS ? 3 ** -retreats : 0;
      kernel.addScaled(vectors, step, -length, direction, bytes);
      kernel.normalizeRows(vectors, model.size, rowBytes);
      value = relaxation.evaluate();
      yield relaxation.work;
      if (value <= ceiling || length === 0) break;
    }

    kernel.addScaled(step, vectors, -1, step, bytes);
    kernel.addScaled(change, gradient, -1, change, bytes);
    if (kernel.dot(step, step, bytes) < STANDSTILL) break;
    const curvature = kernel.dot(step, change, bytes);
    if (curvature < 1e-12) continue;
    kernel.scaleRows(direction, change, mobility, 1, model.size, rowBytes);
    scale = curvature / kernel.dot(direction, change, bytes);
    pairs.unshift({ step, change, curvature, share: 0 });
    free.splice(0, 2);
    const oldest = free.length === 0 ? pairs.pop() : undefined;
    if (oldest) free.push(oldest.step, oldest.change);
  }
}

function setMobility({ model, mobility, cuts, cutCount, penalty }: Relaxation): void {
  const { size, offsets, weights } = model;
  for (let spin = 0; spin < size; spin++) {
    let squares = 1;
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) squares += weights[at] * weights[at];
    mobility[spin] = Math.sqrt(squares);
  }
  for (let base = 0; base < cutCount * CUT_STRIDE; base += CUT_STRIDE) {
    for (let at = base + cuts[base]; at > base; at--) mobility[spinOf(cuts[at])] += CUT_CURVATURE * penalty;
  }
  for (let spin = 0; spin < size; spin++) mobility[spin] = 1 / mobility[spin];
}
