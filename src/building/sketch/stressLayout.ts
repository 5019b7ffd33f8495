/**
 * Stress layout: each two vertices should lie as far apart as there are hops between them, the near ones above all.
 * To take linear time, a vertex has springs only to its nearest vertices and to a few pivots spread over the graph.
 */
import type { Point } from "../../geometry/point.js";

/** Springs of each of the two kinds at a vertex: as many as this budget allows, within these bounds. */
const [SPRING_BUDGET, MOST_SPRINGS, LEAST_SPRINGS] = [60_000, 60, 10];
const ROUNDS = 25;
const LAST_STEP = 0.1;

/** Hops from `start` to the `limit` nearest vertices, the nearest first. */
export function hopsFrom(neighbours: number[][], start: number, limit = Infinity): Map<number, number> {
  const hops = new Map([[start, 0]]);
  for (const [vertex, count] of hops) {
    for (const next of neighbours[vertex])
      if (!hops.has(next) && (hops.size <= limit || count === 0)) hops.set(next, count + 1);
  }
  return hops;
}

export class StressLayout {
  /** The most hops between two vertices, or nearly. */
  readonly span: number = 1;
  /** The springs of a vertex are those from `first[vertex]` up to `first[vertex + 1]`. */
  private readonly first = [0];
  private readonly own: number[] = [];
  private readonly other: number[] = [];
  private readonly length: number[] = [];
  private readonly weight: number[] = [];

  constructor(neighbours: number[][]) {
    const size = neighbours.length;
    const count = Math.max(LEAST_SPRINGS, Math.min(MOST_SPRINGS, Math.floor(SPRING_BUDGET / size)));
    const pivots: { pivot: number; hops: Int32Array }[] = [];
    const nearest = neighbours.map(() => Infinity);
    for (let pivot = 0; pivots.length < Math.min(count, size);) {
      const hops = new Int32Array(size);
      for (const [vertex, far] of hopsFrom(neighbours, pivot)) {
        [hops[vertex], nearest[vertex]] = [far, Math.min(nearest[vertex], far)];
        this.span = Math.max(this.span, far);
      }
      pivots.push({ pivot, hops });
      pivot = nearest.reduce((best, far, vertex) => (far > nearest[best] ? vertex : best), 0);
    }
    neighbours.forEach((_, vertex) => {
      const add = (other: number, length: number, standsFor: number) => {
        this.own.push(vertex);
        this.other.push(other);
        this.length.push(length);
        this.weight.push(standsFor / length ** 2);
      };
      const near = hopsFrom(neighbours, vertex, count);
      for (const [other, hops] of near) if (hops > 0) add(other, hops, 1);
      for (const { pivot, hops } of pivots)
        if (!near.has(pivot)) add(pivot, hops[vertex], Math.min(hops[vertex], size / pivots.length));
      this.first.push(this.other.length);
    });
  }

  /** Relaxes one spring after another, in shuffled order and by ever smaller steps (Zheng, Pawar and Goodman). */
  layOut(random: () => number): Point[] {
    const { own, other, length, weight } = this;
    const [x, y] = [0, 1].map(() => Float64Array.from(this.first.slice(1), () => random() * this.span));
    const order = Int32Array.from(own.keys());
    order.forEach((spring, at) => {
      const swap = Math.floor(random() * (at + 1));
      [order[at], order[swap]] = [order[swap], spring];
    });
    const firstStep = this.span ** 2;
    for (let round = 0; round <= ROUNDS; round++) {
      const step = firstStep * (LAST_STEP / firstStep) ** (round / ROUNDS);
      for (const spring of order) {
        const from = own[spring];
        const dx = x[other[spring]] - x[from];
        const dy = y[other[spring]] - y[from];
        const gap = Math.sqrt(dx * dx + dy * dy) || 1;
        const share = (Math.min(0.7, step * weight[spring]) * (gap - length[spring])) / gap;
        x[from] += share * dx;
        y[from] += share * dy;
      }
    }
    const points = Array.from(x, (east, vertex) => ({ x: east, y: y[vertex] }));
    for (let round = 0; round < ROUNDS / 4; round++)
      points.forEach((_, vertex) => (points[vertex] = this.restOf(vertex, points)));
    return points;
  }

  /** Where a vertex's springs would have it, with all others held. */
  restOf(vertex: number, points: Point[]): Point {
    const own = points[vertex];
    let [x, y, total] = [0, 0, 0];
    for (let spring = this.first[vertex]; spring < this.first[vertex + 1]; spring++) {
      const other = points[this.other[spring]];
      const dx = own.x - other.x;
      const dy = own.y - other.y;
      const stretch = this.length[spring] / (Math.sqrt(dx * dx + dy * dy) || 1);
      x += this.weight[spring] * (other.x + dx * stretch);
      y += this.weight[spring] * (other.y + dy * stretch);
      total += this.weight[spring];
    }
    return { x: x / total, y: y / total };
  }
}
