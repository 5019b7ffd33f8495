/**
 * Conflict-driven clause learning under assumptions. All assumptions share decision level 1, and one pass over
 * them collects every core that propagation alone reveals: networks have thousands of small ones.
 */
import { type Steps, WORK_PER_STEP } from "../../steps.js";
import { DecisionQueue } from "./decisionQueue.js";
import { not, type Clause, type Literal } from "./literals.js";
import { NO_CLAUSE, Trail } from "./trail.js";

/** Assumptions that cannot all hold. It is empty if the clauses contradict each other. */
export type Core = Literal[];

const CONFLICTS_BEFORE_RESTART = 200;
const RESTART_GROWTH = 1.5;
/** Learnt clauses before half are forgotten, and how many more are allowed after each time. */
const FIRST_MAX_LEARNT = 2000;
const MORE_LEARNT = 300;

export class SatSolver {
  private readonly trail = new Trail();
  private readonly queue = new DecisionQueue(this.trail.values);
  /** By variable: the literal to try first. */
  private readonly phases: Literal[] = [0];
  private readonly marks = [0];
  private mark = 0;
  /** By level above 0: the length of the trail below it. */
  private readonly starts: number[] = [];
  /** Learnt while assumptions held, and true without them. */
  private facts: Literal[] = [];
  private contradictory = false;
  private learnt = 0;
  private maxLearnt = FIRST_MAX_LEARNT;

  get bytes(): number {
    return this.trail.bytes;
  }

  /** After `solve` has found values, and until the next call of any other method. */
  readonly isTrue = (literal: Literal): boolean => this.trail.values[literal] > 0;

  growTo(variables: number): void {
    for (let variable = this.phases.length; variable < variables; variable++) {
      this.trail.addVariable();
      this.queue.addVariable();
      this.phases.push(not(2 * variable));
      this.marks.push(0);
    }
  }

  prefer(literals: Literal[]): void {
    this.backtrack(0);
    for (const literal of literals) this.phases[literal >> 1] = literal;
  }

  add(clause: Clause): void {
    const { trail } = this;
    this.backtrack(0);
    if (clause.some(this.isTrue)) return;
    const open = clause.filter((literal) => trail.values[literal] === 0);
    if (open.length > 1) trail.attach(open, 0);
    else if (open.length === 1) trail.assign(open[0], NO_CLAUSE);
    if (open.length === 0 || trail.propagate() !== NO_CLAUSE) this.contradictory = true;
  }

  /** Returns some cores, or none if it found values. */
  *solve(assumptions: Literal[]): Steps<Core[]> {
    const { trail, queue } = this;
    let conflicts = 0;
    let restartAt = CONFLICTS_BEFORE_RESTART;
    let cores = yield* this.assume(assumptions);
    while (cores.length === 0) {
      if (trail.work > WORK_PER_STEP) yield this.takeWork();
      const conflict = trail.propagate();
      if (conflict === NO_CLAUSE) {
        const variable = queue.firstOpen();
        if (variable === 0) break;
        this.openLevel();
        trail.assign(this.phases[variable], NO_CLAUSE);
      } else if (trail.level === 1) cores = [this.coreBehind(trail.clauseAt(conflict))];
      else {
        this.learn(conflict);
        if (this.learnt > this.maxLearnt) cores = yield* this.assume(assumptions);
        else if (++conflicts > restartAt) {
          restartAt *= RESTART_GROWTH;
          this.backtrack(1);
        }
      }
    }
    return cores;
  }

  private takeWork(): number {
    const { work } = this.trail;
    this.trail.work = 0;
    return work;
  }

  /** The cores that show without any search. */
  private *assume(assumptions: Literal[]): Steps<Core[]> {
    const { trail } = this;
    this.backtrack(0);
    for (const fact of this.facts) this.add([fact]);
    this.facts = [];
    if (this.contradictory) return [[]];
    if (this.learnt > this.maxLearnt) {
      trail.forget();
      this.learnt >>= 1;
      this.maxLearnt += MORE_LEARNT;
    }
    this.openLevel();
    const cores: Core[] = [];
    for (let at = 0; at < assumptions.length; at = this.assumeFrom(at, assumptions, cores))
      if (trail.work > WORK_PER_STEP) yield this.takeWork();
    return cores;
  }

  /** Goes on for one step's work, and gives the next position. It is no generator, as those are compiled late. */
  private assumeFrom(first: number, assumptions: Literal[], cores: Core[]): number {
    const { trail } = this;
    let at = first;
    while (at < assumptions.length && trail.work <= WORK_PER_STEP) {
      const literal = assumptions[at++];
      if (trail.values[literal] < 0) cores.push([literal, ...this.coreBehind([literal])]);
      if (trail.values[literal] !== 0) continue;
      const { length } = trail.literals;
      trail.assign(literal, NO_CLAUSE);
      const conflict = trail.propagate();
      if (conflict === NO_CLAUSE) continue;
      cores.push(this.coreBehind(trail.clauseAt(conflict)));
      trail.shrinkTo(length);
    }
    return at;
  }

  private openLevel(): void {
    this.trail.level = this.starts.push(this.trail.literals.length);
  }

  private backtrack(level: number): void {
    const { trail, starts } = this;
    if (trail.level <= level) return;
    for (let at = starts[level]; at < trail.literals.length; at++) {
      const literal = trail.literals[at];
      this.phases[literal >> 1] = literal;
      this.queue.reopen(literal >> 1);
    }
    trail.shrinkTo(starts[level]);
    starts.length = trail.level = level;
  }

  /** Whether the literal depends on a choice and is new to this analysis. Marks it. */
  private visit(literal: Literal): boolean {
    if (this.marks[literal >> 1] === this.mark || this.trail.levels[literal >> 1] === 0) return false;
    this.marks[literal >> 1] = this.mark;
    return true;
  }

  /** The assumptions that made these literals false. */
  private coreBehind(falseLiterals: Literal[]): Core {
    const { trail } = this;
    this.mark++;
    const core: Core = [];
    const pending = falseLiterals.filter((literal) => this.visit(literal));
    for (const literal of pending) {
      const reason = trail.reasons[literal >> 1];
      if (reason === NO_CLAUSE) core.push(not(literal));
      else for (const cause of trail.clauseAt(reason)) if (this.visit(cause)) pending.push(cause);
    }
    trail.work += 10 * pending.length;
    return core;
  }

  /** Learns the clause of the first unique implication point, and jumps back to where it applies. */
  private learn(conflict: number): void {
    const { trail, marks } = this;
    const { levels, reasons, literals } = trail;
    const mark = ++this.mark;
    const involved: number[] = [];
    const lower: Literal[] = [];
    let at = literals.length;
    for (let reason = conflict, open = 0; ; reason = reasons[literals[at] >> 1]) {
      for (const literal of trail.clauseAt(reason)) {
        if (!this.visit(literal)) continue;
        involved.push(literal >> 1);
        if (levels[literal >> 1] === trail.level) open++;
        else lower.push(literal);
      }
      do at--;
      while (marks[literals[at] >> 1] !== mark);
      if (--open === 0) break;
    }
    const isImplied = (literal: Literal) =>
      reasons[literal >> 1] !== NO_CLAUSE &&
      trail
        .clauseAt(reasons[literal >> 1])
        .every((cause) => marks[cause >> 1] === mark || levels[cause >> 1] === 0);
    const rest = lower
      .filter((literal) => !isImplied(literal))
      .sort((a, b) => levels[b >> 1] - levels[a >> 1]);
    const asserted = not(literals[at]);
    const glue = 1 + new Set(rest.map((literal) => levels[literal >> 1])).size;
    trail.work += 30 * involved.length;
    this.queue.moveToFront(involved);
    this.backtrack(rest.length > 0 ? levels[rest[0] >> 1] : 1);
    if (rest.length > 0) trail.assign(asserted, trail.attach([asserted, ...rest], glue));
    else {
      trail.assign(asserted, NO_CLAUSE);
      levels[asserted >> 1] = 0;
      this.facts.push(asserted);
    }
    if (glue > 2) this.learnt++;
  }
}
