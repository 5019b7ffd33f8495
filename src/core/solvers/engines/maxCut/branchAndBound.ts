/**
 * Branch and bound for max-cut, on a semidefinite relaxation with cutting planes (F. Rendl, G. Rinaldi and A.
 * Wiegele, "Solving Max-Cut to optimality by intersecting semidefinite and polyhedral relaxations", 2010). Theirs is
 * solved by a bundle method. Ours is solved in low rank, and keeps to the band that a corridor gives it
 * (semidefinite/).
 *
 * Why it is right. The least cost of the Ising model is the corridor's optimum (corridorModel.ts). A branch says that
 * two spins agree or differ, which merges them into one, so the two halves together hold every choice of spins. Each
 * half has a bound that is certified (semidefinite/certificate.ts), and the bound of the search is the least over all
 * branches, open or closed. It is never cut down to the best cost: a bound that a bug makes too high ends the solve
 * with an error, and does not pass for a proof.
 *
 * What it costs. Exponential at worst. On corridors the root's bound mostly meets the optimum, in some hundreds of
 * evaluations of O(rank · (couplings + cuts)) each. Where memory is short, the vectors get shorter, and the search
 * goes depth first.
 */
import type { Search } from "../../search.js";
import type { Steps } from "../../steps.js";
import { kernelsCanRun } from "../../webAssembly.js";
import { bandOrder } from "./bandOrder.js";
import { packCycles } from "./cyclePacking.js";
import { Annealer } from "./annealer.js";
import { costOfSpins, type IsingModel, type Spins } from "./isingModel.js";
import { composeMerges, literal, type MergedModel, mergeOfTies, simplify, unmergeSpins } from "./merges.js";
import type { ProofNode } from "./proofNode.js";
import { Bounder, planFor, type Plan } from "./semidefinite/bounder.js";
import { mergePoint, type Point } from "./semidefinite/point.js";
import type { Relaxation } from "./semidefinite/relaxation.js";

const FIRST_SWEEPS = 120;
/** For each listed coupling: the copies of the model that simplifying and splitting hold. */
const COPY_BYTES = 32;

/**
 * Runs until the optimum is proven. Without WebAssembly, or the memory for a relaxation, it ends after a quick bound.
 * With a `proof`, the search is recorded there, and relies on no bound that the record lacks.
 */
export function* branchAndBound(
  model: IsingModel,
  search: Search<Spins>,
  start?: Spins,
  proof?: ProofNode,
): Steps {
  const annealer = new Annealer(model, search, start);
  yield* annealer.anneal(FIRST_SWEEPS);
  if (!proof) yield* packCycles(model, search);
  if ((proof ? 0 : search.lowerBound) >= search.bestCost || !kernelsCanRun()) return;
  const order = bandOrder(model);
  proof?.renumber(order);
  const root = yield* simplify(model, order, proof?.tie.bind(proof));
  const memoryBytes = search.memoryBytes - COPY_BYTES * model.neighbours.length;
  const plan = planFor(root.model, memoryBytes);
  if (plan)
    yield* new SearchTree(plan, memoryBytes - plan.bytes, annealer, search).explore({ ...root, proof });
}

interface SearchNode extends MergedModel {
  proof?: ProofNode;
}

/** A part of the search that is still open: its parent, with `spin` tied to the literal `tiedTo`. */
interface Branch {
  parent: MergedModel;
  proof?: ProofNode;
  /** Where the parent's relaxation ended, if there was room to keep it. */
  point?: Point;
  spin: number;
  tiedTo: number;
  bound: number;
  depth: number;
  bytes: number;
}

/** What proves the cost of a model that has only one. */
const ONE_SPIN = { diagonal: Float64Array.of(1), cuts: new Int32Array(), weights: new Float32Array() };
const ROOT_EFFORT = { patience: 50, mostRounds: 200 };
const BRANCH_EFFORT = { patience: 10, mostRounds: 30 };

/** Best-first branching on whether two spins agree. Each branch starts its relaxation where its parent's ended. */
export class SearchTree {
  private readonly bounder: Bounder;
  /** By falling bound, but for a dive's branches at the end. */
  private readonly open: Branch[] = [];
  private openBytes = 0;
  /** The least bound of the branches that need no more work. */
  private closedBound = Infinity;
  private firstGap?: number;

  constructor(
    plan: Plan,
    private readonly spareBytes: number,
    private readonly annealer: Pick<Annealer, "consider">,
    private readonly search: Search<Spins>,
  ) {
    this.bounder = new Bounder(plan);
  }

  *explore(root: SearchNode): Steps {
    yield* this.visit(root, undefined, root.proof ? 0 : this.search.lowerBound, 0);
    for (let branch; !root.proof?.isFull && (branch = this.open.pop());) {
      const { parent, proof, point, spin, tiedTo, bound, depth, bytes } = branch;
      this.openBytes -= bytes;
      if (this.closes(bound)) continue;
      const tie = mergeOfTies(parent.model.size, new Map([[spin, tiedTo]]));
      const { model, merge } = yield* simplify(parent.model, tie, proof?.tie.bind(proof));
      const node = { model, merge: composeMerges(parent.merge, merge), proof };
      yield* this.visit(node, point && mergePoint(point, merge), bound, depth);
    }
    this.report(Infinity);
  }

  private *visit(node: SearchNode, start: Point | undefined, inherited: number, depth: number): Steps {
    const { annealer, search, bounder } = this;
    const { model, merge, proof } = node;
    if (model.size === 1) {
      yield* annealer.consider(unmergeSpins(merge, Int8Array.of(1)));
      const cost = costOfSpins(model, Int8Array.of(1));
      this.closedBound = Math.min(this.closedBound, cost);
      proof?.keep(cost, ONE_SPIN);
      return;
    }
    const raised = yield* bounder.raise(model, start, {
      cutoff: () => search.bestCost,
      consider: (spins) => annealer.consider(unmergeSpins(merge, spins)),
      prove: (bound) => this.report(Math.max(bound, inherited)),
      keep: proof?.keep.bind(proof),
      ...(depth === 0 ? ROOT_EFFORT : BRANCH_EFFORT),
    });
    const bound = Math.max(raised, inherited);
    if (this.closes(bound)) return;

    const [spin, other] = mostUndecidedPair(bounder.relaxation);
    const saved = bounder.relaxation.save();
    const { vectors, cuts, multipliers } = saved;
    const arrays = [model.neighbours, model.weights, merge.literals, vectors, cuts, multipliers];
    const bytes = arrays.reduce((sum, array) => sum + array.byteLength, 0);
    const point = this.openBytes + 2 * bytes <= this.spareBytes ? saved : undefined;
    // With half the memory gone, dive: a dive adds only one open branch for each level.
    const diving = this.openBytes > this.spareBytes / 2;
    const place = diving ? this.open.length : this.open.findLastIndex((branch) => branch.bound > bound) + 1;
    const shared = { parent: node, point, spin, bound, depth: depth + 1, bytes };
    const proofs = proof?.halve(spin, other);
    const halfOf = (half: number) => ({ ...shared, tiedTo: literal(other, half > 0), proof: proofs?.[half] });
    this.open.splice(place, 0, halfOf(0), halfOf(1));
    this.openBytes += 2 * bytes;
  }

  /** Closes a branch with this bound, if nothing in it can beat the best. */
  private closes(bound: number): boolean {
    if (Math.ceil(bound) < this.search.bestCost) return false;
    this.closedBound = Math.min(this.closedBound, bound);
    return true;
  }

  /**
   * A best choice of spins lies in an open branch, a closed one or the one at work. The best cost takes no part
   * in this bound, so a branch whose bound is too high shows as a bound above that cost, and not as a proof.
   */
  private report(boundAtWork: number): void {
    const { search } = this;
    let bound = Math.min(boundAtWork, this.closedBound);
    for (const branch of this.open) bound = Math.min(bound, branch.bound);
    search.prove(Math.ceil(bound));
    // The gap shrinks about geometrically, so its logarithm is the fairest measure of progress.
    const gap = Math.log1p(search.bestCost - search.lowerBound);
    this.firstGap ??= gap;
    search.advance(gap === 0 ? 1 : 1 - gap / this.firstGap);
  }
}

/** Two heavy spins whose vectors are far from parallel, the earlier first. Coupled, so that the band stays narrow. */
function mostUndecidedPair(relaxation: Relaxation): [number, number] {
  const { size, offsets, neighbours, weights } = relaxation.model;
  const heft = Float64Array.from({ length: size }, (_, spin) =>
    weights.subarray(offsets[spin], offsets[spin + 1]).reduce((sum, weight) => sum + Math.abs(weight), 0),
  );
  let pair: [number, number] = [0, size - 1];
  let best = -Infinity;
  for (let spin = 0; spin < size; spin++) {
    for (const other of neighbours.subarray(offsets[spin], offsets[spin + 1])) {
      if (other < spin) continue;
      const score = heft[spin] * heft[other] * (1 - Math.abs(relaxation.agreement(spin, other)));
      if (score <= best) continue;
      best = score;
      pair = [spin, other];
    }
  }
  return pair;
}
