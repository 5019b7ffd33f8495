import type { Point } from "./plane.js";
import { pairKey, type Run, type Station } from "./run.js";

export interface Course {
  /** The station at which the points start. */
  from: number;
  points: Point[];
}

/** The tracks of one way that are laid so far, and the turns that runs are known to make on them. */
export class Railway {
  /** Of each track that has a shape, by `pairKey`. */
  readonly courses = new Map<number, Course>();
  private readonly neighbours = new Map<number, Set<number>>();
  private readonly turns = new Map<string, Set<string>>();
  private readonly stoppingPoints = new Map<number, Point[]>();
  private readonly calledAt = new Map<string, Set<number>>();

  constructor(
    readonly stations: Station[],
    runs: Run[],
  ) {
    for (const run of runs) {
      this.addTurns(run, run.stations);
      const called = this.calledAt.get(run.line) ?? new Set<number>();
      this.calledAt.set(run.line, called);
      for (const station of run.stations) called.add(station);
    }
  }

  stationsOf(line: string): Iterable<number> {
    return this.calledAt.get(line) ?? [];
  }

  neighboursOf(station: number): Iterable<number> {
    return this.neighbours.get(station) ?? [];
  }

  /** The station's platforms, and where the shapes of its tracks pass it. */
  stoppingPointsOf(station: number): Point[] {
    return this.stoppingPoints.get(station) ?? this.stations[station].platforms;
  }

  /** The lines that run through these three stations in this order. */
  linesTurning(before: number, at: number, after: number): ReadonlySet<string> | undefined {
    return this.turns.get(`${before},${at},${after}`);
  }

  lay(from: number, to: number, course?: Point[]): void {
    this.neighbours.set(from, (this.neighbours.get(from) ?? new Set<number>()).add(to));
    this.neighbours.set(to, (this.neighbours.get(to) ?? new Set<number>()).add(from));
    if (!course || this.courses.has(pairKey(from, to))) return;
    this.courses.set(pairKey(from, to), { from, points: course });
    this.stoppingPoints.set(from, [...this.stoppingPointsOf(from), course[0]]);
    this.stoppingPoints.set(to, [...this.stoppingPointsOf(to), course[course.length - 1]]);
  }

  addTurns({ line }: Run, path: number[]): void {
    for (let step = 2; step < path.length; step++) {
      const key = path.slice(step - 2, step + 1).join();
      this.turns.set(key, (this.turns.get(key) ?? new Set<string>()).add(line));
    }
  }
}
