import { text } from "node:stream/consumers";
import { compare, type RunSelection, wholeComparison } from "../../catalog/comparison.js";
import { comparisonCsv, runsCsv } from "../../catalog/comparisonCsv.js";
import { inMiB } from "../../catalog/limits.js";
import { algorithmOf } from "../../core/solvers/engines/table.js";
import { parseObjectiveKey } from "../../store/objectiveKey.js";
import type { Measures } from "../../store/runs.js";
import { askedObjective, type Context, getOwn } from "../context.js";
import type { LibraryComparisonCsvArgs, Resolvers } from "../generated/schema.js";
import { listInstances } from "./instanceLists.js";

export const comparisonResolvers: Resolvers = {
  Library: {
    async comparison(library, args, context) {
      const page = await listInstances(context, library, { ...args, orderBy: { field: "NAME" } });
      return { ...page, nodes: await compare(context, page.nodes, await selectionOf(context, args)) };
    },
    comparisonSeries: async (library, args, context) =>
      (await wholeComparison(context, library, await selectionOf(context, args))).columns,
    ranking: async (library, args, context) =>
      (await wholeComparison(context, library, await selectionOf(context, args))).ranking,
    comparisonCsv: async (library, args, context) =>
      comparisonCsv(context, library, await selectionOf(context, args)),
    runsCsv: async (library, args, context) =>
      text(runsCsv(context, library, await selectionOf(context, args))),
  },

  ComparisonRun: {
    jobId: ({ id }) => id,
    algorithm: ({ solver }) => algorithmOf(solver),
    model: ({ objective }) => parseObjectiveKey(objective).model,
    weights: ({ objective }) => parseObjectiveKey(objective).weights,
    memoryLimitMiB: ({ memoryLimitBytes }) => inMiB(memoryLimitBytes),
    peakMemoryMiB: ({ peakMemoryBytes }) => inMiB(peakMemoryBytes),
    async history({ id }, _, { load }) {
      const points = (await load.history(id))?.history as Measures["history"];
      return (points ?? []).map(([ms, cost, lowerBound]) => ({ ms, cost, lowerBound }));
    },
  },
};

async function selectionOf(
  context: Context,
  { batchIds, solvers, model, weights }: Partial<LibraryComparisonCsvArgs>,
): Promise<RunSelection> {
  if (model != null) askedObjective(context, { kind: "network", pinCount: 0 }, { model, weights });
  const batches =
    batchIds && (await Promise.all([...new Set(batchIds)].map((id) => getOwn(context, "batch", id))));
  return { model, weights, batches: batches ?? undefined, solvers: solvers ?? undefined };
}
