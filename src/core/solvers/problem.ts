// What a solver is given, and the tally of its parts by which it reports.
import type { Objective } from "../model/costModel.js";
import type { Instance } from "../model/instance.js";
import type { PortOrders, Preference } from "../model/portOrders.js";
import type { Topology } from "../model/ports.js";
import type { Algorithm, Method } from "./engines/table.js";
import type { Part } from "./part.js";
import { buildBySteps, type Search } from "./search.js";
import { Pacer, type Steps } from "./steps.js";

export interface Problem<Kind extends Instance = Instance> extends Objective {
  instance: Kind;
  topology: Topology;
  algorithm: Algorithm;
  /** A valid layout to start from. It has been offered already. */
  start?: PortOrders;
  /** Their prices are part of the cost. Where one is `Infinity`, there is a `start` that keeps all such. */
  preferences?: Preference[];
  /** What the model counts is multiplied by this whole number before the prices are added. Default: 1. */
  costScale?: number;
  /** How much time is left is no solver's business: what it finds must not depend on the clock. */
  hasTimeLimit?: boolean;
  /** Where `AUTO` would search a network without end, it gives up after this much work. */
  mostWork?: number;
  /** Such a search awaits this after each stint of work, and tells it how much that was. */
  interlude?: (work: number) => Promise<void>;
}

/** Resolves to the method that did the work. Throws `TOO_LARGE_FOR_ALGORITHM` to refuse an input. */
export type Solver<Kind extends Instance = Instance> = (
  problem: Problem<Kind>,
  search: Search<PortOrders>,
) => Promise<Method>;

/** The parts of a problem, and a pacer that sends their sums to the search whenever it pauses. */
export class Tally<Kind extends Part<unknown>> {
  readonly pacer: Pacer;

  constructor(
    readonly parts: Kind[],
    private readonly search: Search<PortOrders>,
    /** Makes a layout of the whole from an answer for each part. */
    private readonly layOut: (answers: Kind["best"][]) => Steps<PortOrders>,
    /** What every layout pays outside the parts. */
    private readonly constant = 0,
  ) {
    this.pacer = new Pacer(search, () => this.report());
    this.report();
  }

  /** Those without a proof. */
  openParts(): Kind[] {
    return this.parts.filter(({ gap }) => gap > 0);
  }

  report(): void {
    const { parts, search, constant } = this;
    let [cost, lowerBound, weight, done] = [constant, constant, 0, 0];
    for (const part of parts) {
      cost += part.cost;
      lowerBound += part.lowerBound;
      weight += part.weight;
      done += part.weight * (part.gap > 0 ? part.progress.fraction : 1);
    }
    if (cost < search.bestCost) {
      const answers = parts.map(({ best }) => best);
      const build = buildBySteps(() => this.layOut(answers));
      search.offer(cost, build);
    }
    search.prove(lowerBound);
    const open = this.openParts();
    search.advance(done / weight || 0, open.length === 1 ? open[0].progress.remainingMs : undefined);
  }

  /** The engine that bounded the hardest part. `ifFree` is for a layout whose parts cost nothing. */
  method(ifFree: Method): Method {
    let hardest: Kind | undefined;
    for (const part of this.parts) if (part.boundBy && part.weight >= (hardest?.weight ?? 0)) hardest = part;
    // The table imports the engines and they import the parts, so a part cannot know this type.
    return (hardest?.boundBy as Method | undefined) ?? (this.openParts().length > 0 ? "HEURISTIC" : ifFree);
  }
}
