// The whole problem as clauses over variables of 0 and 1, written straight from the models' definitions. Nothing is
// contracted, bundled or left out, and none of the solvers' code is used: this is how others check those solvers.
//
// A variable for each pair of lines at each port says which lies left, and clauses against cycles of three make each
// port an order. Each event that can happen is then either forbidden, or has a variable that carries its weight and
// must be 1 when it does happen. So the least total weight is the least cost.
import { pairsOf } from "../../model/collections.js";
import type { Objective } from "../../model/costModel.js";
import { isToPort, portsOfTrack, type Topology } from "../../model/ports.js";
import { demandsOf } from "../../model/wishes.js";

/** Variables count from 1, and a negative number is a variable's negation. */
export type Literal = number;

export type Statement =
  /** Variables come in the order of their numbers, each before its first use. */
  | { kind: "variable"; name: string; weight: number }
  /** At least one of the literals holds. With `isExclusive`, other clauses imply that no two do. With a
   * `weight` the clause is soft, and may fail at that cost. */
  | { kind: "clause"; literals: Literal[]; isExclusive?: boolean; weight?: number };

type Statements = Generator<Statement, void>;

/** What the variables' names mean, for the head of a file. */
export const LEGEND = [
  "Track t, counted from 0 as in a result, has the ports 2t at its start and 2t+1 at its end.",
  "left_P_A_B: at port P, line A lies left of line B, looking along the track.",
  "next_P_A_B: B is the right neighbour of A there. last_P_A: A has none.",
  "cross_T_A_B, swap_P_Q_A_B, split_P_Q_R_A_B, part_P_Q_A_B: the events that cost something.",
];

export class Formulation {
  private variables = 0;
  /** By port: the number of its first variable for a pair, and for neighbours. */
  private readonly firstLeft: number[] = [];
  private readonly firstNext: number[] = [];

  constructor(
    private readonly topology: Topology,
    private readonly objective: Objective,
  ) {}

  /** It can be run once. */
  *statements(): Statements {
    const { nodes, tracks } = this.topology;
    for (const track of tracks.keys()) yield* this.track(track);
    for (const { ports } of nodes) for (const port of ports) yield* this.entry(port);
    for (const { port, pair } of demandsOf(this.topology))
      if (this.hasOwnOrder(port)) yield* this.clause([this.left(port, ...pair)]);
  }

  /** Whether the port has variables of its own. */
  private hasOwnOrder(port: number): boolean {
    return this.objective.model !== "WEIGHTED" || !isToPort(port);
  }

  private *track(track: number): Statements {
    const { lines } = this.topology.tracks[track];
    const [atFrom, atTo] = portsOfTrack(track);
    for (const port of [atFrom, atTo].filter((end) => this.hasOwnOrder(end))) {
      this.firstLeft[port] = this.firstLeft[atTo] = this.variables + 1;
      for (const [a, b] of pairsOf(lines)) yield this.variable(`left_${port}_${a}_${b}`);
      for (const [a, b] of pairsOf(lines)) {
        for (const c of lines.slice(lines.indexOf(b) + 1)) {
          const cycle = [this.left(port, a, b), this.left(port, b, c), this.left(port, c, a)];
          yield* this.clause(cycle);
          yield* this.clause(cycle.map((literal) => -literal));
        }
      }
    }
    const { model, weights } = this.objective;
    if (model !== "WEIGHTED") {
      for (const [a, b] of pairsOf(lines)) {
        const cases = differing(this.left(atFrom, a, b), this.left(atTo, a, b));
        yield* this.event(`cross_${track}_${a}_${b}`, 1, cases);
      }
    } else if (lines.length > 1 && weights.junctionSeparation + weights.stationSeparation > 0) {
      this.firstNext[atFrom] = this.firstNext[atTo] = this.variables + 1;
      yield* this.neighbours(atFrom);
    }
  }

  /** Each line has a right neighbour or is the last, and neither can be claimed falsely. */
  private *neighbours(port: number): Statements {
    const lines = this.topology.linesAt(port);
    for (const a of lines) {
      for (const b of lines) yield this.variable(a === b ? `last_${port}_${a}` : `next_${port}_${a}_${b}`);
    }
    for (const a of lines) {
      yield { kind: "clause", literals: lines.map((b) => this.next(port, a, b)), isExclusive: true };
      for (const b of lines.filter((line) => line !== a)) {
        yield* this.clause([-this.next(port, a, a), this.left(port, b, a)]);
        yield* this.clause([-this.next(port, a, b), this.left(port, a, b)]);
        for (const c of lines.filter((line) => line !== a && line !== b)) {
          yield* this.clause([-this.next(port, a, b), -this.left(port, a, c), -this.left(port, c, b)]);
        }
      }
    }
  }

  /** The rules and events of the lines that enter a node by one port. */
  private *entry(port: number): Statements {
    const { topology } = this;
    const { ports } = topology.nodeAt(port);
    const ahead = topology.portsAhead(port);
    const lines = topology.linesAt(port).map((line) => ({
      line,
      exits: topology.exitsOf(port, line),
      forks: ports.filter((each) => topology.linesAt(each).includes(line)).length > 2,
    }));
    if (this.objective.model === "PERIPHERY") {
      const [ends, passing] = [false, true].map((passes) =>
        lines.filter(({ exits }) => exits.length > 0 === passes).map(({ line }) => line),
      );
      yield* this.periphery(port, ends, passing);
    }
    // Seen by one who travels into the node, and out of it.
    const inward = (a: number, b: number) => (isToPort(port) ? this.left(port, a, b) : this.left(port, b, a));
    const outward = (exit: number, a: number, b: number) =>
      isToPort(exit) ? this.left(exit, b, a) : this.left(exit, a, b);
    for (const [first, second] of pairsOf(lines)) {
      const [a, b] = [first.line, second.line];
      const weightOf = (event: "Swap" | "Split" | "Separation") =>
        this.weightAt(port, event, first.forks || second.forks);
      for (const exit of first.exits) {
        for (const other of second.exits) {
          if (exit !== other) {
            const aTurnsLeft = ahead.indexOf(exit) < ahead.indexOf(other);
            const cases = [[aTurnsLeft ? inward(b, a) : inward(a, b)]];
            yield* this.event(`split_${port}_${exit}_${other}_${a}_${b}`, weightOf("Split"), cases);
          } else if (port < exit) {
            const name = `${port}_${exit}_${a}_${b}`;
            yield* this.event(`swap_${name}`, weightOf("Swap"), differing(inward(a, b), outward(exit, a, b)));
            if (weightOf("Separation") === 0) continue;
            yield* this.event(`part_${name}`, weightOf("Separation"), this.parting(port, exit, a, b));
          }
        }
      }
    }
  }

  private *periphery(port: number, ends: number[], passing: number[]): Statements {
    const pinOf = (line: number) => this.topology.pinAt(port, line);
    for (const end of ends) {
      for (const [at, line] of passing.entries()) {
        const isLeft = this.left(port, end, line);
        if (pinOf(end)) yield* this.clause([pinOf(end) === "TOP" ? isLeft : -isLeft]);
        else if (at > 0) yield* this.event("", Infinity, differing(isLeft, this.left(port, end, passing[0])));
      }
      for (const other of pinOf(end) === "TOP" ? ends : []) {
        if (pinOf(other) === "BOTTOM") yield* this.clause([this.left(port, end, other)]);
      }
    }
  }

  /** The cases in which two lines are neighbours at exactly one of two ports. */
  private parting(port: number, exit: number, a: number, b: number): Literal[][] {
    const [here, there] = [port, exit].map((each) => [this.next(each, a, b), this.next(each, b, a)]);
    const onlyAt = (near: Literal[], far: Literal[]) => near.map((literal) => [literal, -far[0], -far[1]]);
    return [...onlyAt(here, there), ...onlyAt(there, here)];
  }

  /** `Infinity` if the event is forbidden. */
  private weightAt(port: number, event: "Swap" | "Split" | "Separation", eitherForks: boolean): number {
    const { model, weights } = this.objective;
    if (model !== "WEIGHTED") return event === "Separation" ? 0 : eitherForks ? 1 : Infinity;
    const { isStation, ports } = this.topology.nodeAt(port);
    const factor = isStation && ports.length <= 2 ? this.topology.maxDegree : ports.length;
    return factor * weights[`${isStation ? "station" : "junction"}${event}`];
  }

  /** The event happens if all literals of one of the cases hold. */
  private *event(name: string, weight: number, cases: Literal[][]): Statements {
    if (weight === 0) return;
    if (weight < Infinity) yield this.variable(name, weight);
    const happens = weight < Infinity ? [this.variables] : [];
    for (const literals of cases) yield* this.clause([...literals.map((literal) => -literal), ...happens]);
  }

  private variable(name: string, weight = 0): Statement {
    this.variables++;
    return { kind: "variable", name, weight };
  }

  /** On a track from a node to itself one variable can occur twice, which other solvers do not all accept. */
  private *clause(literals: Literal[]): Statements {
    if (literals.some((literal) => literals.includes(-literal))) return;
    yield { kind: "clause", literals: literals.filter((literal, at) => literals.indexOf(literal) === at) };
  }

  private left(port: number, a: number, b: number): Literal {
    const lines = this.topology.linesAt(port);
    const [i, j] = [lines.indexOf(a), lines.indexOf(b)];
    const [low, high] = [Math.min(i, j), Math.max(i, j)];
    const pairsBefore = low * lines.length - (low * (low + 1)) / 2 + (high - low - 1);
    return Math.sign(j - i) * (this.firstLeft[port] + pairsBefore);
  }

  /** For a line and itself, that it is the last. */
  private next(port: number, a: number, b: number): Literal {
    const lines = this.topology.linesAt(port);
    return this.firstNext[port] + lines.indexOf(a) * lines.length + lines.indexOf(b);
  }
}

function differing(first: Literal, second: Literal): Literal[][] {
  return [
    [first, -second],
    [-first, second],
  ];
}
