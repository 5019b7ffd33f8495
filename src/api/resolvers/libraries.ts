import { text } from "node:stream/consumers";
import {
  compare,
  comparisonCsv,
  runsCsv,
  type RunSelection,
  wholeComparison,
} from "../../catalog/comparison.js";
import { exportLibrary } from "../../catalog/exporting.js";
import { MAX_LENGTH, MAX_TAGS, textFaults, withoutNulls } from "../../catalog/faults.js";
import { withTemporaryFile } from "../../catalog/files.js";
import { claimsWarning, importLibrary, mergeLibrary, underFreeName } from "../../catalog/importing.js";
import { inMiB, refusalAt, refusePast } from "../../catalog/limits.js";
import { throwIfAny } from "../../core/model/errors.js";
import { algorithmOf } from "../../core/solvers/engines/table.js";
import { createKey } from "../../store/apiKeys.js";
import { countInstances } from "../../store/instanceSearch.js";
import { findBatches } from "../../store/jobs/batches.js";
import { IS_OPEN } from "../../store/jobs/findJobs.js";
import type { Library } from "../../store/generated/client.js";
import { createLibrary, deleteLibrary, libraryBytes, libraryDigest } from "../../store/libraries.js";
import { type Measures, parseObjectiveKey } from "../../store/results.js";
import { shortened, storable } from "../../store/text.js";
import type { Context } from "../context.js";
import { notFound } from "../errors.js";
import type { ImportLibraryInput, LibraryComparisonCsvArgs, Resolvers } from "../generated/schema.js";
import { paginate } from "../pagination.js";
import { withSource } from "../storeInstance.js";
import { listInstances } from "./instances.js";

export const libraryResolvers: Resolvers = {
  Query: {
    library: (_, { id }, { findOwn }) => findOwn("library", id),
    libraries(_, args, { db, limits, workspace, onlyLibraryId }) {
      const where = { workspace, id: onlyLibraryId };
      return paginate(args, limits, {
        order: "LIBRARIES",
        key: ["name"],
        ascending: true,
        fetch: (page) => db.library.findMany(page(where)),
        count: () => db.library.count({ where }),
      });
    },
  },

  Mutation: {
    createLibrary(_, { input }, { db, workspace }) {
      const library = { name: input.name, description: input.description ?? "", instances: [] };
      return underFreeName(library, () => createLibrary(db, workspace, library));
    },
    async updateLibrary(_, { input: { id, ...given } }, context) {
      await context.getOwn("library", id);
      const changes = withoutNulls(given);
      // Naming the id keeps an update without changes from matching no row.
      const update = () =>
        context.db.library.updateManyAndReturn({ where: { id }, data: { ...changes, id } });
      return (await underFreeName(changes, update)).at(0) ?? notFound("library", id);
    },
    async deleteLibrary(_, { id, deleteInstances }, context) {
      const library = await context.findOwn("library", id);
      if (!library) return false;
      const keep = { tag: shortened(library.name.trim(), MAX_LENGTH.tag), maxTags: MAX_TAGS };
      return deleteLibrary(context.db, id, deleteInstances ? undefined : keep);
    },
    async importLibrary(_, { input }, context) {
      const library = await withPath(context, input, (path) => importLibrary(context, path, input.name));
      return warnOfClaims(context, library);
    },
    async mergeLibrary(_, { input }, context) {
      const library = await context.getOwn("library", input.libraryId);
      const merge = await withPath(context, input, (path) => mergeLibrary(context, library, path));
      return { ...merge, library: await warnOfClaims(context, await context.getOwn("library", library.id)) };
    },
    async createLibraryKey(_, { libraryId, label }, context) {
      throwIfAny(textFaults("source", label, "label"));
      await context.getOwn("library", libraryId);
      return createKey(context.db, context.workspace, { libraryId, label: label ?? undefined });
    },
    async revokeLibraryKey(_, { id }, { db, workspace }) {
      const where = { id: storable(id), workspace, libraryId: { not: null }, revokedAt: null };
      return (await db.apiKey.updateMany({ where, data: { revokedAt: new Date() } })).count > 0;
    },
  },

  Library: {
    openCount: ({ instanceCount, solvedCount }) => instanceCount - solvedCount,
    claimedCount: ({ workspace, id: libraryId }, _, context) =>
      countInstances(context, { workspace, libraryId, claimed: true }),
    digest: ({ id }, _, { db }) => libraryDigest(db, id),
    instances: (library, args, context) => listInstances(context, library, args),
    async runningBatch({ id: libraryId, workspace }, _, { db }) {
      const where = { workspace, libraryId, jobs: { some: IS_OPEN } };
      return (await findBatches(db, { where, orderBy: [{ createdAt: "desc" }, { id: "desc" }], take: 1 })).at(
        0,
      );
    },
    keys: ({ id: libraryId }, _, { db, onlyLibraryId }) =>
      onlyLibraryId
        ? []
        : db.apiKey.findMany({ where: { libraryId, revokedAt: null }, orderBy: { createdAt: "asc" } }),
    async export(library, { certifySeconds }, context) {
      refusePast(context.limits, "taskSeconds", certifySeconds, "seconds", "certifySeconds");
      if ((await libraryBytes(context.db, library.id)) > context.limits.bodyBytes) {
        const what = 'This library has too many bytes for one answer, so use "uncross library export"';
        throw refusalAt(context.limits, "bodyBytes", what);
      }
      return text(exportLibrary(context, library, { certifySeconds, withOriginals: !context.onlyLibraryId }));
    },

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

function withPath<Result>(
  context: Context,
  input: ImportLibraryInput,
  use: (path: string) => Promise<Result>,
) {
  return withSource(context, input, (source) =>
    "path" in source ? use(source.path) : withTemporaryFile([source.content], use),
  );
}

async function warnOfClaims(context: Context, library: Library): Promise<Library> {
  const warning = await claimsWarning(context, library);
  if (warning) context.warnings.add(warning);
  return library;
}

async function selectionOf(
  context: Context,
  { batchIds, solvers, model, weights }: Partial<LibraryComparisonCsvArgs>,
): Promise<RunSelection> {
  if (model != null) context.askedObjective({ kind: "network", pinCount: 0 }, { model, weights });
  const batches =
    batchIds && (await Promise.all([...new Set(batchIds)].map((id) => context.getOwn("batch", id))));
  return { model, weights, batches: batches ?? undefined, solvers: solvers ?? undefined };
}
