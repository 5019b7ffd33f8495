// A wish only takes layouts away. So what was proven of a network holds as well with more wishes, and a wish that costs
// nothing needs no new proof. The bounds are found by the very object that a solve returned, and never from a copy or
// a file, so no caller can make one up.
import type { Layout } from "../../model/layout.js";
import type { Method } from "../engines/table.js";
import type { Problem } from "../problem.js";

/** On the cost that the model counts: without the wishes, and with them. */
export interface Bounds {
  plain: number;
  wished: number;
  method: Method;
}

type Stated = Pick<Problem, "topology" | "model" | "weights">;

const proofs = new WeakMap<Layout, Stated & Bounds>();

export function remember(layout: Layout, { topology, model, weights }: Stated, bounds: Bounds): void {
  proofs.set(layout, { topology, model, weights, ...bounds });
}

const textOf = (data: unknown): string =>
  JSON.stringify(data, (_, value: unknown) => (value instanceof Map ? [...value] : value));

const withoutWishes = ({ topology, model, weights }: Stated) =>
  textOf([topology.withWishes(undefined), model, weights]);

/** Those that came with the layout and hold for this problem. */
export function boundsWith(layout: Layout | undefined, problem: Stated): Bounds | undefined {
  const proof = layout && proofs.get(layout);
  if (!proof || withoutWishes(proof) !== withoutWishes(problem)) return undefined;
  const wishes = new Set(problem.topology.wishes?.map(textOf));
  const keepsAll = (proof.topology.wishes ?? []).every((wish) => wishes.has(textOf(wish)));
  return { ...proof, wished: keepsAll ? proof.wished : proof.plain };
}
