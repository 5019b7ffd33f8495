import { invalid, labelFaults, withoutNulls } from "../../catalog/faults.js";
import { refusalAt } from "../../catalog/limits.js";
import { objectiveFor, objectiveWarnings } from "../../catalog/objective.js";
import { MODELS } from "../../core/model/costModel.js";
import { throwIfAny } from "../../core/model/errors.js";
import { type Algorithm, ALGORITHMS, whyUnsuited } from "../../core/solvers/engines/table.js";
import { findRepeated, type JobRequest } from "../../jobs/submitJobs.js";
import { scanInstances } from "../../store/instanceSearch.js";
import { type BatchProgress, deleteBatch, findBatches } from "../../store/jobs/batches.js";
import { idIs } from "../../store/text.js";
import type { Context } from "../context.js";
import type { Resolvers, SolveLibraryInput } from "../generated/schema.js";
import { hashOfRequest, sharedOptions, withWishes } from "../jobOptions.js";
import { paginate } from "../pagination.js";
import { searchFor } from "./instances.js";

const KINDS = ["corridor", "network"] as const;

export const batchResolvers: Resolvers = {
  Query: {
    batch: (_, { id }, { findOwn }) => findOwn("batch", id),
    batches(_, { libraryId, ...page }, { db, limits, workspace, onlyLibraryId }) {
      const where = { workspace, libraryId: idIs(libraryId), AND: { libraryId: onlyLibraryId } };
      return paginate(page, limits, {
        order: "BATCHES",
        key: ["createdAt", "id"],
        fetch: (page) => findBatches(db, page(where)),
        count: () => db.batch.count({ where }),
      });
    },
  },

  Mutation: {
    solveLibrary: (_, { input }, context) => solveLibrary(context, input),
    async cancelBatch(_, { id }, context) {
      await context.jobs.cancelBatch(await context.getOwn("batch", id));
      return context.getOwn("batch", id);
    },
    async updateBatch(_, { input: { id, name } }, context) {
      throwIfAny(labelFaults({ name }));
      await context.getOwn("batch", id);
      await context.db.batch.updateMany({ where: { id }, data: { name } });
      return context.getOwn("batch", id);
    },
    deleteBatch: async (_, { id }, context) =>
      (await context.findOwn("batch", id)) !== null && deleteBatch(context.db, id),
  },

  Subscription: {
    batchUpdated: {
      subscribe: async (_, { id }, context) => context.jobs.watchBatch(await context.getOwn("batch", id)),
      resolve: (batch: BatchProgress) => batch,
    },
  },

  Batch: {
    library: ({ libraryId }, _, { load }) => load.library(libraryId),
    fraction: ({ queued, running, total }) => 1 - (queued + running) / Math.max(1, total),
    async algorithms({ id }, _, { load }) {
      const settings = await load.batchSettings(id);
      return ALGORITHMS.filter((name) => settings.some(({ solver }) => solver === name));
    },
    solvers: async ({ id }, _, { load }) => [
      ...new Set((await load.batchSettings(id)).map(({ solver }) => solver)),
    ],
    async models({ id }, _, { load }) {
      const settings = await load.batchSettings(id);
      return MODELS.filter((name) => settings.some(({ model }) => model === name));
    },
    timeLimitSeconds: async ({ id }, _, { load }) => (await load.batchSettings(id)).at(0)?.timeLimitSeconds,
    threads: async ({ id }, _, { load }) => (await load.batchSettings(id)).at(0)?.threads,
  },
};

async function solveLibrary(context: Context, input: SolveLibraryInput): Promise<BatchProgress> {
  const { db, jobs, limits, workspace } = context;
  const given = sharedOptions(input, limits);
  throwIfAny(labelFaults({ name: input.name }));
  const algorithms = [...new Set<Algorithm>(input.algorithms ?? ["AUTO"])];
  if (algorithms.length === 0) throw invalid("algorithms", "name at least one algorithm");
  const repetitions = input.repetitions ?? 1;
  if (repetitions < 1) throw invalid("repetitions", `expected a number above 0, found ${repetitions}`);
  const shared = { ...given, fresh: input.fresh ?? algorithms.length * repetitions > 1 };
  const library = await context.getOwn("library", input.libraryId);
  const search = searchFor(workspace, library.id, input.filter);

  // The request is compared, not the jobs that it would make now: by then its filter may match other instances.
  const { name, idempotencyKey } = withoutNulls(input);
  const objectives = KINDS.map((kind) => objectiveFor({ kind }, input));
  const requestHash = hashOfRequest(input, {
    // The stored hashes have a range that is not given as an empty one.
    search: { stationCount: {}, lineCount: {}, multiplicity: {}, ...search },
    objectives,
    algorithms: algorithms.toSorted(),
    fresh: shared.fresh,
    repetitions: repetitions > 1 ? repetitions : undefined,
    name,
  });
  const batch = { workspace, libraryId: library.id, name, idempotencyKey, requestHash };
  const earlier = await findRepeated(db, batch);
  if (earlier) return context.getOwn("batch", earlier.id);

  const requests: JobRequest[] = [];
  const warnings = new Set<string>();
  const leftOut = new Map<string, number>();
  for await (const instances of scanInstances({ db }, search, "id")) {
    const wishful = await withWishes(context, instances, algorithms);
    for (const instance of instances) {
      const objective = context.objectiveToSolve(instance, input);
      for (const warning of objectiveWarnings(instance.pinCount, input, objective)) warnings.add(warning);
      for (const algorithm of algorithms) {
        const request = { instanceId: instance.id, ...objective, ...shared, algorithm };
        const reason = whyUnsuited(request, instance.kind, !wishful.has(instance.id));
        if (reason) leftOut.set(reason, (leftOut.get(reason) ?? 0) + 1);
        else requests.push(request);
      }
    }
    if (requests.length * repetitions > limits.queuedJobs)
      throw refusalAt(limits, "queuedJobs", "The batch has too many jobs");
  }
  for (const [reason, count] of leftOut) {
    if (requests.length === 0) throw invalid("algorithms", reason);
    warnings.add(`Left out ${count} of the instances for one algorithm: ${reason}`);
  }
  // Round by round, so that a slow spell of the machine does not hit all repetitions of one run.
  const repeated = Array.from(
    { length: requests.length * repetitions },
    (_, at) => requests[at % requests.length],
  );
  return context.getOwn("batch", await jobs.submitBatch({ ...batch, warnings: [...warnings] }, repeated));
}
