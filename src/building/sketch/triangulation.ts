/**
 * A drawing that has no crossings and cannot get any. The graph is put inside a frame of three more vertices, and
 * its faces are cut into triangles by spare edges. As long as no triangle is turned over, no two edges cross; so a
 * vertex can be moved by looking only at the triangles around it. Spare edges are flipped to keep the triangles
 * fat, which lets the vertices pass each other.
 */
import { rotated } from "../../core/model/collections.js";
import { between, cross, distance, dot, minus, moved, times, type Point } from "../../geometry/point.js";
import { nearestOnSegment, nearestShare } from "../../geometry/polyline.js";
import { longestFace, type Rotations } from "./rotations.js";
import type { StressLayout } from "./stressLayout.js";

const MAX_HALVINGS = 8;
/** A move may take a triangle down to this share of its area, and never below the least. */
const [KEPT_AREA, LEAST_AREA] = [0.3, 1e-9];
/** In hops: how far springs may pull a vertex in one sweep. */
const PULL = { first: 3, last: 0.3 };
/** In hops: how far a vertex would keep from the edges and vertices around it. */
const CLEARANCE = 0.7;

/** A drawing with these rotations, pulled as near to the stress layout as it will go. */
export function drawPlanar(rotations: Rotations, stress: StressLayout, sweeps: number): Point[] {
  const drawing = new Triangulation(rotations, longestFace(rotations));
  const { points } = drawing;
  drawing.spreadTo(3 * stress.span);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    drawing.flipThinTriangles();
    rotations.forEach((_, vertex) => {
      const [point, rest] = [points[vertex], stress.restOf(vertex, points)];
      // A strong pull unfolds the drawing, and a weak one leaves room.
      const most = PULL.first * (PULL.last / PULL.first) ** (sweep / sweeps);
      const pull = times(minus(rest, point), Math.min(1, most / (distance(rest, point) || 1)));
      drawing.moveTowards(vertex, drawing.balance(vertex, pull));
    });
  }
  return points.slice(0, rotations.length);
}

const area = (a: Point, b: Point, c: Point) => cross(minus(b, a), minus(c, a));

/** Each edge is two half-edges, `half` and `half ^ 1`, which run round the faces on its two sides. */
class Triangulation {
  readonly points: Point[];
  private readonly origin: number[] = [];
  private readonly next: number[] = [];
  /** One half-edge that leaves each vertex. */
  private readonly leaving: number[] = [];
  private readonly pairs = new Map<number, number>();
  private readonly realHalves: number;
  private readonly size: number;

  /** `rotations` are those of a connected planar graph. The frame goes round the face that has the edge `outer`. */
  constructor(rotations: number[][], outer: [number, number]) {
    const size = (this.size = rotations.length);
    rotations.forEach((around, from) => around.forEach((to) => from < to && this.addEdge(from, to)));
    this.realHalves = this.origin.length;
    const [a, b, c] = [size, size + 1, size + 2];
    for (const [from, to] of [[a, b], [b, c], [c, a], [a, outer[0]]]) this.addEdge(from, to); // prettier-ignore
    const framed = [...rotations, [b, outer[0], c], [c, a], [a, b]];
    framed[outer[0]] = rotations[outer[0]].flatMap((to) => (to === outer[1] ? [a, to] : to));
    framed.forEach((around, vertex) =>
      around.forEach(
        (from, at) =>
          (this.next[this.half(from, vertex)] = this.half(vertex, around[(at + 1) % around.length])),
      ),
    );
    for (let half = 0, count = this.origin.length; half < count; half++) this.cutIntoTriangles(half);
    this.points = this.drawOnGrid();
  }

  private key(from: number, to: number): number {
    return from * (this.size + 3) + to;
  }

  private half(from: number, to: number): number {
    return this.pairs.get(this.key(from, to)) ?? -1;
  }

  private addEdge(from: number, to: number): number {
    const half = this.origin.push(from, to) - 2;
    this.pairs.set(this.key(from, to), half).set(this.key(to, from), half + 1);
    [this.leaving[from], this.leaving[to]] = [half, half + 1];
    return half;
  }

  /** A face of more than three sides always has a corner whose two neighbours are different and not yet joined. */
  private cutIntoTriangles(start: number): void {
    const { next, origin } = this;
    for (let before = start; next[next[next[before]]] !== before;) {
      const [first, second] = [next[before], next[next[before]]];
      const [from, to] = [origin[first], origin[second ^ 1]];
      if (from === to || this.half(from, to) >= 0) {
        before = first;
        continue;
      }
      const chord = this.addEdge(from, to);
      [next[before], next[chord], next[second], next[chord ^ 1]] = [chord, next[second], chord ^ 1, first];
      before = chord;
    }
  }

  private halvesFrom(vertex: number): number[] {
    const halves = [this.leaving[vertex]];
    for (let half = this.next[halves[0] ^ 1]; half !== halves[0]; half = this.next[half ^ 1])
      halves.push(half);
    return halves;
  }

  /**
   * De Fraysseix, Pach and Pollack's drawing. Vertices are peeled off the outline one by one, each where no chord
   * ends. They are put back in the opposite order, each above the stretch of outline that it covers, which is
   * widened by two so that the new edges can have slopes of 1 and -1.
   */
  private drawOnGrid(): Point[] {
    const [left, right, top] = [this.size, this.size + 1, this.size + 2];
    const around = this.leaving.map((_, vertex) =>
      this.halvesFrom(vertex).map((half) => this.origin[half ^ 1]),
    );
    const zeros = () => around.map(() => 0);
    const [before, after, chords, state] = [zeros(), zeros(), zeros(), zeros()];
    const [OUTLINE, GONE] = [1, 2];
    state[left] = state[right] = state[top] = OUTLINE;
    [after[left], before[top], after[top], before[right]] = [top, left, right, top];
    const peeled: number[][] = [];
    const free = [top];
    for (let vertex = free.pop(); vertex !== undefined; vertex = free.pop()) {
      if (state[vertex] === GONE || chords[vertex] > 0 || vertex === left || vertex === right) continue;
      state[vertex] = GONE;
      const [ring, last] = [around[vertex], after[vertex]];
      const turned = rotated(ring, ring.indexOf(before[vertex]));
      const below = turned.slice(0, turned.indexOf(last) + 1);
      peeled.push([vertex, ...below]);
      below.slice(1).forEach((next, at) => ([after[below[at]], before[next]] = [next, below[at]]));
      if (below.length === 2) for (const end of below) chords[end]--;
      for (const inner of below.slice(1, -1)) {
        for (const other of around[inner]) {
          if (state[other] !== OUTLINE || other === before[inner] || other === after[inner]) continue;
          chords[inner]++;
          chords[other]++;
        }
        state[inner] = OUTLINE;
      }
      for (const uncovered of below) free.push(uncovered);
    }

    // Each x is kept relative to another vertex's, so that widening moves all that lies beyond at once.
    const [offset, y, base] = [zeros(), zeros(), around.map(() => left)];
    for (const [vertex, ...below] of peeled.reverse()) {
      const [first, second, last] = [below[0], below[1], below[below.length - 1]];
      offset[second]++;
      offset[last]++;
      const width = below.slice(1).reduce((sum, covered) => sum + offset[covered], 0);
      offset[vertex] = (width + y[last] - y[first]) / 2;
      y[vertex] = (width + y[last] + y[first]) / 2;
      base[vertex] = first;
      if (second !== last) [offset[second], base[second]] = [offset[second] - offset[vertex], vertex];
      [offset[last], base[last]] = [width - offset[vertex], vertex];
    }
    const x = around.map((_, vertex): number => (vertex === left ? 0 : NaN));
    x.forEach((_, vertex) => {
      const chain: number[] = [];
      for (let link = vertex; Number.isNaN(x[link]); link = base[link]) chain.push(link);
      for (const link of chain.reverse()) x[link] = x[base[link]] + offset[link];
    });
    const points = x.map((east, vertex) => ({ x: east, y: y[vertex] }));
    const sense = Math.sign(
      area(points[this.origin[0]], points[this.origin[1]], points[this.origin[this.next[0] ^ 1]]),
    );
    return points.map((point) => ({ x: point.x, y: sense * point.y }));
  }

  /** Scales the drawing to this width, and moves the frame far out of the way. */
  spreadTo(width: number): void {
    const { points, size } = this;
    const scale = width / distance(points[size], points[size + 1]);
    points.forEach(({ x, y }, vertex) => (points[vertex] = { x: x * scale, y: y * scale }));
    const centre = between(between(points[size], points[size + 1]), points[size + 2], 1 / 3);
    for (let round = 0; round < MAX_HALVINGS; round++) {
      this.flipThinTriangles();
      for (const corner of [size, size + 1, size + 2])
        this.moveTowards(corner, between(centre, points[corner], 1.5));
    }
  }

  /** As far as no triangle around the vertex is turned over. */
  moveTowards(vertex: number, target: Point): void {
    const { points, origin, next } = this;
    let share = 1;
    for (const half of this.halvesFrom(vertex)) {
      const [a, b] = [points[origin[half ^ 1]], points[origin[next[half] ^ 1]]];
      const [now, then] = [area(points[vertex], a, b), area(target, a, b)];
      const least = Math.max(KEPT_AREA * now, Math.min(now, LEAST_AREA));
      // The outside of the frame is a face too, of the other sense.
      if (now > 0 && then < least) share = Math.min(share, (now - least) / (now - then));
    }
    points[vertex] = between(points[vertex], target, share);
  }

  /**
   * Where a vertex would rest between a pull and the push of the real edges and the vertices near it. The push grows
   * without bound as a gap closes, and this is one step of Newton's method; so a vertex slides along what is in its way.
   */
  balance(vertex: number, pull: Point): Point {
    const { points, origin, next } = this;
    const point = points[vertex];
    let [force, xx, xy, yy] = [pull, 1, 0, 1];
    // `from` is on an edge of the vertex, and moves by the share `lever` of what the vertex does.
    const avoid = (obstacle: Point, from = point, lever = 1) => {
      const gap = distance(from, obstacle);
      if (gap >= CLEARANCE || gap === 0) return;
      const away = times(minus(from, obstacle), lever / gap);
      const stiffness = (CLEARANCE / gap) ** 2;
      force = moved(force, away, stiffness * gap - CLEARANCE);
      xx += stiffness * away.x * away.x;
      xy += stiffness * away.x * away.y;
      yy += stiffness * away.y * away.y;
    };
    for (const half of this.halvesFrom(vertex)) {
      const [a, b] = [points[origin[half ^ 1]], points[origin[next[half] ^ 1]]];
      avoid(next[half] < this.realHalves ? nearestOnSegment(point, a, b) : a);
      if (half >= this.realHalves) continue;
      for (const other of [b, points[origin[next[half ^ 1] ^ 1]]]) {
        const share = nearestShare(other, point, a);
        avoid(other, between(point, a, share), 1 - share);
      }
    }
    const determinant = xx * yy - xy * xy;
    const step = { x: yy * force.x - xy * force.y, y: xx * force.y - xy * force.x };
    return determinant > 0 ? moved(point, step, 1 / determinant) : point;
  }

  /** Delaunay's rule: a spare edge is flipped if the two angles that face it sum to more than a straight one. */
  flipThinTriangles(): void {
    const { points, origin, next, leaving } = this;
    for (let half = this.realHalves; half < origin.length; half += 2) {
      const [toC, toD] = [next[half], next[half ^ 1]];
      const [fromC, fromD] = [next[toC], next[toD]];
      const [a, b, c, d] = [half, half ^ 1, fromC, fromD].map((edge) => points[origin[edge]]);
      const [abc, bad] = [area(a, b, c), area(b, a, d)];
      const cotangents = dot(minus(a, c), minus(b, c)) / abc + dot(minus(a, d), minus(b, d)) / bad;
      if (!(cotangents < 0 && abc > 0 && bad > 0 && area(d, c, a) > LEAST_AREA && area(c, d, b) > LEAST_AREA))
        continue;
      [leaving[origin[half]], leaving[origin[half ^ 1]]] = [toD, toC];
      [origin[half], origin[half ^ 1]] = [origin[fromD], origin[fromC]];
      [next[half], next[fromC], next[toD]] = [fromC, toD, half];
      [next[half ^ 1], next[fromD], next[toC]] = [fromD, toC, half ^ 1];
    }
  }
}
