// Finds cuts that the vectors violate, in windows of nearby spins: every triangle (three literals) is tried,
// and cuts of five and seven literals are grown from the cuts in force and improved by swaps.
// A window of w spins costs O(w³).
import { bandwidthOf } from "../bandOrder.js";
import { literal, signOf, spinOf } from "../merge.js";
import type { Steps } from "../steps.js";
import { CUT_STRIDE, cutAt, hashOfCut, writeCut } from "./point.js";
import type { Relaxation } from "./relaxation.js";
import { P } from "./tune.js";

interface Candidate {
  /** 1 less the squared length of the literals' sum. */
  violation: number;
  literals: number[];
}

const LEAST_WINDOW = 96;
const LARGEST_WINDOW = 400;

/** Adds the most violated cuts that it finds, with no multiplier yet. `grow` also looks past triangles. */
export function* separate(relaxation: Relaxation, grow: boolean, random: () => number): Steps<void> {
  const { cuts, multipliers, capacity } = relaxation;
  const known = new Set<number>();
  for (let index = 0; index < relaxation.cutCount; index++) known.add(hashOfCut(cuts, index));
  const windows = windowsOf(relaxation, random);
  const seeds = grow ? seedsByWindow(relaxation, windows, random) : [];
  const quota = Math.min(P.add * relaxation.system.size, capacity.cuts - relaxation.cutCount) / windows.length;

  for (const [at, spins] of windows.entries()) {
    const window = new Window(relaxation, spins);
    const add = (candidates: Candidate[], most: number): void => {
      const end = Math.min(relaxation.cutCount + most, capacity.cuts);
      for (const { literals } of candidates.sort((a, b) => b.violation - a.violation)) {
        if (relaxation.cutCount >= end) break;
        const index = relaxation.cutCount;
        writeCut(cuts, index, literals.map((local) => literal(spins[spinOf(local)], signOf(local) < 0)));
        const hash = hashOfCut(cuts, index);
        if (known.has(hash)) continue;
        known.add(hash);
        multipliers[relaxation.cutCount++] = 0;
      }
    };
    add(window.triangles(), quota);
    yield spins.length ** 3 / 6;
    if (!grow) continue;
    add(seeds[at].flatMap((seed) => window.grow(seed) ?? []), quota * P.addp);
    yield 10 * seeds[at].length * spins.length;
  }
}

/** Splits the spins into windows, differently each time. The last spin, the hub, is in all of them. */
function windowsOf({ system }: Relaxation, random: () => number): number[][] {
  const hub = system.size - 1;
  const spins = Array.from({ length: hub }, (_, spin) => spin);
  const bandwidth = bandwidthOf(system);
  const width = Math.round(Math.min(Math.max(P.win * bandwidth, LEAST_WINDOW), LARGEST_WINDOW));
  if (hub <= 1.25 * width) return [[...spins, hub]];
  const keys = spins.map((spin) => spin + random() * bandwidth);
  spins.sort((a, b) => keys[a] - keys[b]);
  const windows = [];
  for (let start = -Math.floor(random() * width); start < hub; start += width) {
    windows.push([...spins.slice(Math.max(start, 0), start + width), hub]);
  }
  return windows;
}

/** For each window, a sample of the cuts in force, cut down to the literals inside it and in its numbering. */
function seedsByWindow({ system, cuts, cutCount }: Relaxation, windows: number[][], random: () => number): number[][][] {
  const windowOf = new Int32Array(system.size);
  const placeOf = new Int32Array(system.size);
  windows.forEach((spins, window) =>
    spins.forEach((spin, place) => {
      windowOf[spin] = window;
      placeOf[spin] = place;
    }),
  );
  const hub = system.size - 1;
  const seeds = windows.map((): number[][] => []);
  for (let tries = Math.min(P.seeds * system.size, cutCount); tries > 0; tries--) {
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

class Window {
  private readonly size: number;
  private readonly agreements: Float32Array;
  /** Each spin's dot product with the sum of the cut being grown. */
  private readonly pulls: Float32Array;

  constructor(relaxation: Relaxation, spins: number[]) {
    const size = (this.size = spins.length);
    this.agreements = new Float32Array(size * size);
    this.pulls = new Float32Array(size);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) {
        this.agreements[a * size + b] = this.agreements[b * size + a] = relaxation.agreement(spins[a], spins[b]);
      }
    }
  }

  /** For each pair of spins, the most violated triangle with a spin before them. */
  triangles(): Candidate[] {
    const { size, agreements } = this;
    const found: Candidate[] = [];
    for (let a = 2; a < size; a++) {
      for (let b = 1; b < a; b++) {
        const between = agreements[a * size + b];
        let least = -1 - P.viol;
        let third = -1;
        for (let c = 0; c < b; c++) {
          const fromA = agreements[a * size + c];
          const fromB = agreements[b * size + c];
          const alike = between - Math.abs(fromA + fromB);
          const unlike = -between - Math.abs(fromA - fromB);
          if (alike < least || unlike < least) {
            least = Math.min(alike, unlike);
            third = literal(c, unlike < alike);
          }
        }
        if (third < 0) continue;
        const pull = agreements[a * size + spinOf(third)] + signOf(third) * agreements[b * size + spinOf(third)];
        const literals = [literal(a, false), literal(b, signOf(third) < 0), literal(spinOf(third), pull > 0)];
        found.push({ violation: -2 * (1 + least), literals });
      }
    }
    return found;
  }

  /** Extends the literals to the next odd count past theirs, then swaps one at a time while the sum gets shorter. */
  grow(seed: number[]): Candidate | undefined {
    const { pulls } = this;
    pulls.fill(0);
    const literals = [...seed];
    const count = Math.min(Math.max((seed.length + 2) | 1, 5), P.longest);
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
    return 1 - length > 2 * P.viol ? { violation: 1 - length, literals } : undefined;
  }

  /** Adds a literal to the sum, and returns by how much its squared length grows. */
  private add(member: number): number {
    const { size, agreements, pulls } = this;
    const sign = signOf(member);
    const row = spinOf(member) * size;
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
