import type { Objective } from "../model/costModel.js";
import type { Instance } from "../model/instance.js";
import type { PortOrders, Preference } from "../model/portOrders.js";
import type { Topology } from "../model/topology.js";
import type { Algorithm, Method } from "./engines/table.js";
import type { Search } from "./search.js";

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
