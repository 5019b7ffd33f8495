import { type BatchProgress, JobRefusal, type JobRequest } from "../../jobs/jobService.js";
import { UncrossError } from "../../model/errors.js";
import { scanInstances } from "../../store/instanceSearch.js";
import { getOwn } from "../context.js";
import { notFound } from "../errors.js";
import type { Resolvers } from "../generated/schema.js";
import { budgetOf } from "../jobOptions.js";
import { pastLimit } from "../../catalog/limits.js";
import { objectiveFor } from "../../catalog/objective.js";
import { searchFor } from "./instanceLists.js";

const totalOf = ({ counts }: BatchProgress) => Object.values(counts).reduce((sum, count) => sum + count, 0);

export const batchResolvers: Resolvers = {
  Query: {
    batch: (_, { id }, { jobs, workspace }) => jobs.batch(workspace, id),
  },

  Mutation: {
    async solveLibrary(_, { input }, context) {
      const { db, jobs, limits, workspace } = context;
      const budget = budgetOf(input, limits);
      const algorithms = [...new Set(input.algorithms ?? (["AUTO"] as const))];
      if (algorithms.length === 0) {
        throw new UncrossError("INVALID_INPUT", [
          { place: "algorithms", message: "name at least one algorithm" },
        ]);
      }
      const fresh = input.fresh ?? algorithms.length > 1;
      const library = await getOwn(context, "library", input.libraryId);
      const requests: JobRequest[] = [];
      for await (const instances of scanInstances(db, searchFor(workspace, library, input.filter), "id")) {
        for (const instance of instances) {
          const shared = { instanceId: instance.id, fresh, ...objectiveFor(instance, input), ...budget };
          requests.push(...algorithms.map((algorithm) => ({ ...shared, algorithm })));
        }
        if (requests.length > limits.queuedJobs) {
          throw new JobRefusal("QUEUE_FULL", pastLimit("The batch has too many jobs", limits, "queuedJobs"));
        }
      }
      const idempotencyKey = input.idempotencyKey ?? undefined;
      return jobs.submitBatch(workspace, requests, { libraryId: library.id, idempotencyKey });
    },
    cancelBatch: async (_, { id }, { jobs, workspace }) =>
      (await jobs.cancelBatch(workspace, id)) ?? notFound("batch", id),
  },

  Subscription: {
    batchUpdated: {
      subscribe: async (_, { id }, { jobs, workspace }) =>
        (await jobs.watchBatch(workspace, id)) ?? notFound("batch", id),
      resolve: (batch: BatchProgress) => batch,
    },
  },

  Batch: {
    library: ({ libraryId }, _, { load }) => (libraryId === null ? null : load.library(libraryId)),
    total: totalOf,
    fraction: (batch) => 1 - (batch.counts.QUEUED + batch.counts.RUNNING) / Math.max(1, totalOf(batch)),
    queued: ({ counts }) => counts.QUEUED,
    running: ({ counts }) => counts.RUNNING,
    succeeded: ({ counts }) => counts.SUCCEEDED,
    failed: ({ counts }) => counts.FAILED,
    cancelled: ({ counts }) => counts.CANCELLED,
  },
};
