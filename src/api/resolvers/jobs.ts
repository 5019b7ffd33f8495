import { invalid, textFaults, withoutNulls } from "../../catalog/faults.js";
import { MIB } from "../../catalog/limits.js";
import { objectiveWarnings } from "../../catalog/objective.js";
import { checkWebhook } from "../../catalog/webhooks.js";
import { throwIfAny } from "../../core/model/errors.js";
import { whyUnsuited } from "../../core/solvers/engines/table.js";
import type { Job } from "../../store/generated/client.js";
import { searchedWords } from "../../store/instanceSearch.js";
import { findJobsByKey, isFinal, type SolveJob } from "../../store/jobs/findJobs.js";
import { idIs, storable } from "../../store/text.js";
import { notFound } from "../errors.js";
import type { ErrorCode, Resolvers } from "../generated/schema.js";
import { hashOfRequest, keepOf, sharedOptions, withWishes } from "../jobOptions.js";
import type { SolutionSource } from "../output.js";
import { paginate } from "../pagination.js";

/** A job's row of `solutions` has the summary in its columns. */
const summaryOf = (row: object) => row as SolutionSource["summary"];

export const errorOf = ({ errorCode, errorMessage }: Pick<Job, "errorCode" | "errorMessage">) =>
  errorCode === null ? null : { code: errorCode as ErrorCode, message: errorMessage ?? "", faults: [] };

/** A day, or a moment with its zone: without one, it would be that of the machine. */
const TIME = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

function timeOf<Name extends string>(filter: Partial<Record<Name, string>>, name: Name): Date | undefined {
  const text = filter[name];
  if (text === undefined) return undefined;
  const day = TIME.exec(text)?.[1];
  const time = new Date(text);
  // `Date` takes 30 February for a day in March.
  if (day && !isNaN(time.getTime()) && new Date(day).toISOString().startsWith(day)) return time;
  throw invalid(
    `filter.${name}`,
    "expected a time such as 2025-03-01T12:00:00Z, or a day such as 2025-03-01",
  );
}

export const jobResolvers: Resolvers = {
  Query: {
    job: (_, { id }, { findOwn }) => findOwn("job", id),
    jobs(_, args, { db, limits, workspace }) {
      const { states, instanceId, batchId, tags = [], search, ...times } = withoutNulls(args.filter);
      throwIfAny(textFaults("search", search, "filter.search"));
      const where = {
        workspace,
        state: { in: states },
        instanceId: idIs(instanceId),
        batchId: idIs(batchId),
        AND: searchedWords(search).map((word) => ({ instance: { searchText: { contains: word } } })),
        kind: "SOLVE",
        tags: { hasEvery: tags.map(storable) },
        createdAt: { gte: timeOf(times, "createdSince"), lt: timeOf(times, "createdBefore") },
        finishedAt: { gte: timeOf(times, "finishedSince"), lt: timeOf(times, "finishedBefore") },
      };
      return paginate(args, limits, {
        order: "JOBS",
        key: ["sequence"],
        fetch: (page) => db.job.findMany(page(where)) as Promise<SolveJob[]>,
        count: () => db.job.count({ where }),
      });
    },
  },

  Mutation: {
    async submitJob(_, { input }, context) {
      const shared = sharedOptions(input, context.limits);
      const instance = await context.getOwn("instance", input.instanceId);
      const objective = context.objectiveToSolve(instance, input);
      const asked = {
        instanceId: instance.id,
        algorithm: input.algorithm ?? "AUTO",
        fresh: !!input.keep || !!input.fresh,
        webhook: input.webhook == null ? undefined : checkWebhook(input.webhook, context.settings.webhooks),
        ...objective,
      };
      const isPlain = !input.keep && (await withWishes(context, [instance], [asked.algorithm])).size === 0;
      const unsuited = whyUnsuited(asked, instance.kind, isPlain);
      if (unsuited) throw invalid("algorithm", unsuited);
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
      const request = { ...asked, ...shared, keep, warnings, requestHash, idempotencyKey: key };
      return context.jobs.submit(context.workspace, request);
    },
    // Its worker, if it has one, stops at its next heartbeat.
    async deleteJob(_, { id }, { db, workspace, warnings }) {
      const where = { id: idIs(id), workspace, kind: "SOLVE" };
      if ((await db.job.deleteMany({ where: { ...where, map: null } })).count > 0) return true;
      if ((await db.job.count({ where })) > 0)
        warnings.add("The job holds a map's order, and goes only with that map.");
      return false;
    },
    async cancelJob(_, { id }, context) {
      await context.jobs.cancel(await context.getOwn("job", id));
      return context.getOwn("job", id);
    },
  },

  Subscription: {
    jobUpdated: {
      subscribe: async (_, { id }, context) => context.jobs.watch(await context.getOwn("job", id)),
      resolve: (job: SolveJob) => job,
    },
    jobsUpdated: {
      subscribe: (_, __, { jobs, workspace }) => jobs.watchWorkspace(workspace),
      resolve: (job: SolveJob) => job,
    },
  },

  Job: {
    instance: ({ instanceId }, _, { getOwn }) => getOwn("instance", instanceId),
    queuePosition: async ({ id, state }, _, { load }) =>
      state === "QUEUED" ? (await load.queuePosition(id))?.position : null,
    progress: (job) => job,
    memoryLimitMiB: ({ memoryLimitBytes }) => memoryLimitBytes / MIB,
    error: errorOf,
    async webhook({ id, webhook: url }, _, { load }) {
      if (url === null) return null;
      const { state, warnings: failures = [] } = (await load.delivery(id)) ?? {};
      return {
        url,
        failures,
        state: state === "SUCCEEDED" ? "DELIVERED" : state === "FAILED" ? state : "PENDING",
      };
    },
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
