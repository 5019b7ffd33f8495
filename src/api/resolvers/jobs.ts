import { withoutNulls } from "../../catalog/faults.js";
import { objectiveWarnings } from "../../catalog/objective.js";
import type { Job } from "../../store/generated/client.js";
import { findJobsByKey, isFinal } from "../../store/jobs/findJobs.js";
import { idIs } from "../../store/text.js";
import { findOwn, getOwn, objectiveToSolve } from "../context.js";
import { notFound } from "../errors.js";
import type { ErrorCode, Resolvers } from "../generated/schema.js";
import { budgetOf, hashOfRequest, inMiB, keepOf } from "../jobOptions.js";
import type { SolutionSource } from "../output.js";
import { paginate } from "../pagination.js";

/** A job's row of `solutions` has the summary in its columns. */
const summaryOf = (row: object) => row as SolutionSource["summary"];

export const errorOf = ({ errorCode, errorMessage }: Pick<Job, "errorCode" | "errorMessage">) =>
  errorCode === null ? null : { code: errorCode as ErrorCode, message: errorMessage ?? "", faults: [] };

export const jobResolvers: Resolvers = {
  Query: {
    job: (_, { id }, context) => findOwn(context, "job", id),
    jobs(_, args, { db, limits, workspace }) {
      const { states, instanceId, batchId } = withoutNulls(args.filter);
      const where = {
        workspace,
        state: { in: states },
        instanceId: idIs(instanceId),
        batchId: idIs(batchId),
      };
      const orderBy = { sequence: "desc" } as const;
      return paginate(args, limits, {
        order: "JOBS",
        keyParts: ["long"],
        keyOf: (job: Job): [number] => [Number(job.sequence)],
        fetch: (take, after) =>
          db.job.findMany({ where: { ...where, sequence: { lt: after?.[0] } }, orderBy, take }),
        count: () => db.job.count({ where }),
      });
    },
  },

  Mutation: {
    async submitJob(_, { input }, context) {
      const budget = budgetOf(input, context.limits);
      const instance = await getOwn(context, "instance", input.instanceId);
      const objective = objectiveToSolve(context, instance, input);
      const asked = {
        instanceId: instance.id,
        algorithm: input.algorithm ?? "AUTO",
        fresh: !!input.keep || !!input.fresh,
        ...objective,
      };
      const key = input.idempotencyKey ?? undefined;
      const requestHash =
        key === undefined ? undefined : hashOfRequest(input, { ...asked, keep: input.keep });
      // A request that is sent again must not need the earlier job, which may be gone by now.
      if (input.keep && key !== undefined) {
        const stored = (await findJobsByKey(context.db, context.workspace, [key])).at(0);
        if (stored && stored.requestHash === requestHash) return stored;
      }
      const keep = input.keep ? await keepOf(context, input.keep) : undefined;
      const warnings = objectiveWarnings(instance.pinCount, input, objective);
      const request = { ...asked, ...budget, keep, warnings, requestHash, idempotencyKey: key };
      return context.jobs.submit(context.workspace, request);
    },
    // Its worker, if it has one, stops at its next heartbeat.
    deleteJob: async (_, { id }, { db, workspace }) =>
      (await db.job.deleteMany({ where: { id: idIs(id), workspace } })).count > 0,
    async cancelJob(_, { id }, context) {
      await context.jobs.cancel(await getOwn(context, "job", id));
      return getOwn(context, "job", id);
    },
  },

  Subscription: {
    jobUpdated: {
      subscribe: async (_, { id }, context) => context.jobs.watch(await getOwn(context, "job", id)),
      resolve: (job: Job) => job,
    },
  },

  Job: {
    instance: ({ instanceId }, _, context) => getOwn(context, "instance", instanceId),

    progress: (job) => job,
    memoryLimitMiB: inMiB,
    error: errorOf,
    async solution({ id, instanceId, state }, _, { load }) {
      const row = isFinal({ state }) ? await load.solutionRow(id) : undefined;
      const text = async () => ((await load.solution(id)) ?? notFound("job", id)).json;
      return row && { instanceId, summary: summaryOf(row), text };
    },
    async bestSoFar({ id, instanceId }, _, { load }) {
      // It changes while the job runs, so its numbers and its layout are read in one go.
      const row = await load.solution(id);
      return row && { instanceId, summary: summaryOf(row), text: () => Promise.resolve(row.json) };
    },
  },
};
