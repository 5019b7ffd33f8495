// Finds cuts that the vectors violate, in windows of nearby spins: every triangle (three literals) is tried,
// and cuts of five and seven literals are grown from the cuts in force and improved by swaps.
// A window of w spins costs O(w³).
import type { Random } from "../../../random.js";
import type { Steps } from "../../../steps.js";
import { bandwidthOf } from "../bandOrder.js";
import { Arena } from "../../../webAssembly.js";
import { literal, signOf, spinOf } from "../merges.js";
import { cutAt, hashOfCut, writeCut, CUT_STRIDE } from "./point.js";
import type { Relaxation } from "./relaxation.js";

/** The share of the room for cuts that one round may fill with triangles, and again with longer cuts. */
const SHARE_PER_ROUND = 0.1;
const SEEDS_PER_SPIN = 2;

/** Adds the most violated cuts that it finds, with no multiplier yet. `grow` also looks past triangles. */
export function* separate(relaxation: Relaxation, window: Window, grow: boolean, random: Random): Steps {
  const { cuts, multipliers, capacity } = relaxation;
  const known = new Set<number>();
  for (let index = 0; index < relaxation.cutCount; index++) known.add(hashOfCut(cuts, index));
  const windows = windowsOf(relaxation, window.capacity - 1, random);
  const seeds = grow ? seedsByWindow(relaxation, windows, random) : [];
  const { size } = relaxation.model;
  const perSpin = Math.min(SHARE_PER_ROUND * capacity.cuts, capacity.cuts - relaxation.cutCount) / size;

  for (const [at, spins] of windows.entries()) {
    yield* window.load(relaxation, spins);
    const quota = Math.ceil(perSpin * spins.length);
    const inModel = (local: number) => literal(spins[spinOf(local)], signOf(local) < 0);
    const add = (candidates: Candidate[]): void => {
      const end = Math.min(relaxation.cutCount + quota, capacity.cuts);
      for (const { literals } of candidates.sort((a, b) => b.violation - a.violation)) {
        if (relaxation.cutCount >= end) break;
        const index = relaxation.cutCount;
        writeCut(cuts, index, literals.map(inModel));
        const hash = hashOfCut(cuts, index);
        if (known.has(hash)) continue;
        known.add(hash);
        multipliers[relaxation.cutCount++] = 0;
      }
    };
    add(yield* window.triangles(2 * quota));
    if (!grow) continue;
    const grown = [];
    for (const seed of seeds[at]) {
      grown.push(window.grow(seed));
      yield 40 * spins.length;
    }
    add(grown.filter((cut) => cut !== undefined));
  }
}

/** Splits the spins into windows, differently each time. The last spin, the hub, is in all of them. */
function windowsOf({ model }: Relaxation, width: number, random: Random): number[][] {
  const hub = model.size - 1;
  const spins = Array.from({ length: hub }, (_, spin) => spin);
  const bandwidth = bandwidthOf(model);
  if (hub <= width) return [[...spins, hub]];
  const keys = spins.map((spin) => spin + random() * bandwidth);
  spins.sort((a, b) => keys[a] - keys[b]);
  const windows = [];
  for (let start = -Math.floor(random() * width); start < hub; start += width) {
    windows.push([...spins.slice(Math.max(start, 0), start + width), hub]);
  }
  return windows;
}

/** For each window, a sample of the cuts in force, cut down to the literals inside it and in its numbering. */
function seedsByWindow({ model, cuts, cutCount }: Relaxation, windows: number[][], random: Random) {
  const windowOf = new Int32Array(model.size);
  const placeOf = new Int32Array(model.size);
  windows.forEach((spins, window) =>
    spins.forEach((spin, place) => {
      windowOf[spin] = window;
      placeOf[spin] = place;
    }),
  );
  const hub = model.size - 1;
  const seeds = windows.map((): number[][] => []);
  for (let tries = Math.min(SEEDS_PER_SPIN * model.size, cutCount); tries > 0; tries--) {
    const cut = cutAt(cuts, Math.floor(random() * cutCount));
    const window = windowOf[spinOf(cut[0])];
    placeOf[hub] = windows[window].length - 1;
    const seed = [];
    for (const member of cut) {
      const spin = spinOf(member);
      if (spin === hub || windowOf[spin] === window) seed.push(literal(placeOf[spin], signOf(member) < 0));
    }
    seeds[window].push(seed);
  }
  return seeds;
}

export interface Candidate {
  /** 1 less the squared length of the literals' sum. */
  violation: number;
  literals: number[];
}

const LEAST_VIOLATION = 0.02;

export const windowBytes = (capacity: number): number => 8 * (capacity + 4) ** 2;

/** The dot products among some spins' vectors, and the cuts that they violate. Spins go by their place in it. */
export class Window {
  private size = 0;
  private stride = 0;
  private readonly kernel;
  private readonly agreements: Float32Array;
  /** For each pair of spins, the violation of their worst triangle. */
  private readonly violations: Float32Array;
  /** Each spin's dot product with the sum of the cut being grown. */
  private readonly pulls: Float32Array;

  constructor(readonly capacity: number) {
    const arena = new Arena("triangles", windowBytes(capacity));
    this.kernel = arena.kernel;
    this.agreements = arena.take(Float32Array, capacity * (capacity + 3));
    this.violations = arena.take(Float32Array, capacity * capacity);
    this.pulls = new Float32Array(capacity);
  }

  *load(relaxation: Relaxation, spins: number[]): Steps {
    const { agreements } = this;
    const size = (this.size = spins.length);
    const stride = (this.stride = 4 * Math.ceil(size / 4));
    agreements.fill(0, 0, size * stride);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) {
        agreements[a * stride + b] = agreements[b * stride + a] = relaxation.agreement(spins[a], spins[b]);
      }
      yield 10 * a;
    }
  }

  /** About `most` of the most violated triangles, at most one for each pair of later spins. */
  *triangles(most: number): Steps<Candidate[]> {
    const { size, stride, agreements, violations } = this;
    if (most === 0) return [];
    const pairs: number[] = [];
    for (let a = 2; a < size; a++) {
      this.kernel.scanTriangles(violations.byteOffset + 4 * a * size, agreements.byteOffset, 4 * stride, a);
      for (let pair = a * size; pair < a * size + a; pair++)
        if (violations[pair] > LEAST_VIOLATION) pairs.push(pair);
      yield (a * a) / 8;
    }
    // A sample places the threshold, which spares sorting every pair.
    const gap = Math.ceil(pairs.length / 1000);
    const sampled = pairs.filter((_, at) => at % gap === 0);
    const sample = Float32Array.from(sampled, (pair) => violations[pair]).sort();
    const threshold = sample[Math.max(sample.length - Math.ceil(most / gap), 0)];
    const chosen = pairs.filter((pair) => violations[pair] >= threshold).slice(0, 2 * most);
    yield chosen.length * size;
    return chosen.map((pair) => this.worstTriangle(Math.floor(pair / size), pair % size));
  }

  private worstTriangle(a: number, b: number): Candidate {
    const { stride, agreements } = this;
    const between = agreements[a * stride + b];
    let worst = -Infinity;
    let third = 0;
    let sign = 1;
    for (let c = Math.min(b + 3, this.size - 1); c >= 0; c--) {
      const alike = Math.abs(agreements[a * stride + c] + agreements[b * stride + c]) - between;
      const unlike = Math.abs(agreements[a * stride + c] - agreements[b * stride + c]) + between;
      if (alike <= worst && unlike <= worst) continue;
      worst = Math.max(alike, unlike);
      third = c;
      sign = alike > unlike ? 1 : -1;
    }
    const pull = agreements[a * stride + third] + sign * agreements[b * stride + third];
    return {
      violation: 2 * (worst - 1),
      literals: [literal(a, false), literal(b, sign < 0), literal(third, pull > 0)],
    };
  }

  /** Extends the literals to the next odd count past theirs, then swaps one at a time while the sum gets shorter. */
  grow(seed: number[]): Candidate | undefined {
    const { pulls } = this;
    pulls.fill(0);
    const literals = [...seed];
    const count = Math.min(Math.max((seed.length + 2) | 1, 5), CUT_STRIDE - 1);
    if (count > this.size) return undefined;
    let length = 0;
    for (const member of literals) length += this.add(member);
    while (literals.length < count) {
      literals.push(this.bestAddition(literals, -1));
      length += this.add(literals[literals.length - 1]);
    }
    for (let at = 0, unchanged = 0; unchanged < count; at = (at + 1) % count) {
      const before = length;
      length += this.add(literals[at] ^ 1);
      literals[at] = this.bestAddition(literals, at);
      length += this.add(literals[at]);
      unchanged = length < before - 1e-4 ? 1 : unchanged + 1;
    }
    return 1 - length > LEAST_VIOLATION ? { violation: 1 - length, literals } : undefined;
  }

  /** Adds a literal to the sum, and returns by how much its squared length grows. */
  private add(member: number): number {
    const { size, stride, agreements, pulls } = this;
    const sign = signOf(member);
    const row = spinOf(member) * stride;
    const growth = 1 + 2 * sign * pulls[spinOf(member)];
    for (let spin = 0; spin < size; spin++) pulls[spin] += sign * agreements[row + spin];
    return growth;
  }

  private bestAddition(literals: number[], leaving: number): number {
    const { size, pulls } = this;
    let best = 0;
    let most = -1;
    for (let spin = 0; spin < size; spin++) {
      if (Math.abs(pulls[spin]) <= most) continue;
      if (literals.some((member, at) => at !== leaving && spinOf(member) === spin)) continue;
      most = Math.abs(pulls[spin]);
      best = spin;
    }
    return literal(best, pulls[best] > 0);
  }
}
