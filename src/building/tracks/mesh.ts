import { Grid } from "../../geometry/grid.js";
import type { Point } from "../../geometry/point.js";
import type { Leg, Station } from "../journeys.js";
import type { Way } from "../ways.js";

/** A point on a track, a short step from its neighbours. */
export class Vertex implements Point {
  readonly neighbours: Vertex[] = [];
  /** Legs start, end or turn here. */
  isNode = false;
  /** Once it has one, no other can be put here. */
  station?: Station;
  /** Its latest state in the table of `matchCourse`. */
  state = -1;

  constructor(
    readonly x: number,
    readonly y: number,
    /** The leg that laid it. */
    readonly leg: Leg,
  ) {}
}

/** The tracks of one way that are laid so far, as vertices in short even steps. */
export class Mesh {
  readonly grid: Grid<Vertex>;
  private readonly guests = new Set<Vertex>();

  constructor(
    readonly way: Way,
    /** Courses this close run together. */
    readonly mergeMetres: number,
    readonly stepMetres: number,
    /** A course may stray this far from its track for a short while. */
    readonly reachMetres: number,
  ) {
    this.grid = new Grid(reachMetres + stepMetres / 2);
  }

  add({ x, y }: Point, leg: Leg): Vertex {
    const vertex = new Vertex(x, y, leg);
    this.grid.add(vertex, vertex);
    return vertex;
  }

  /** A station's vertex may have been laid by another way. */
  admit(vertex: Vertex): void {
    if (vertex.leg.way === this.way || this.guests.has(vertex)) return;
    this.guests.add(vertex);
    this.grid.add(vertex, vertex);
  }
}

export function link(a: Vertex, b: Vertex): void {
  a.neighbours.push(b);
  b.neighbours.push(a);
}
