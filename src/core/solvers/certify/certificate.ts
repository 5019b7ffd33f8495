// What a certificate holds. The checker, src/checker/checker.mjs, says why that is a proof.
import { type ObjectiveOptions, resolveObjective } from "../../model/costModel.js";
import type { Instance } from "../../model/instance.js";
import type { Layout } from "../../model/layout.js";

/** Plain JSON. It proves that `tracks` has `cost` crossings, and that no layout has fewer than `lowerBound`. */
export interface Certificate {
  format: "uncross-certificate";
  version: 1;
  cost: number;
  lowerBound: number;
  tracks: Layout;
  /** Their bounds add up. `lines` are counted from 1. With `"sweep"`, the checker finds the bound by itself. */
  parts: { lines: number[]; proof: "sweep" | ProofTree }[];
}

/** The i-th line has the variables 2i and 2i + 1 for the sides of its ends, and variable 1 is the top. */
export type ProofTree = { ties: [number, number][] } & (
  ProofLeaf | { split: [number, number]; same: ProofTree; opposite: ProofTree }
);

export interface ProofLeaf {
  variables: number[];
  diagonal: number[];
  /** Each is a multiplier, and then its literals: variables, or with a minus their negations. */
  cuts: number[][];
}

/** Undefined for the one problem that has certificates, which is the paper's. */
export function whyUncertifiable(instance: Instance, model?: ObjectiveOptions["model"]): string | undefined {
  if (instance.kind !== "corridor") return "only a corridor has a certificate, and this is a network";
  if (resolveObjective(instance, { model }).model !== "PERIPHERY")
    return "only the model PERIPHERY has certificates";
  return instance.wishes?.length ? "a corridor with wishes has no certificate" : undefined;
}
