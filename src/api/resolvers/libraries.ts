import { text } from "node:stream/consumers";
import { exportLibrary } from "../../catalog/exporting.js";
import { MAX_LENGTH, MAX_TAGS, textFaults, withoutNulls } from "../../catalog/faults.js";
import { withTemporaryFile } from "../../catalog/files.js";
import {
  claimsWarning,
  countClaimed,
  importLibrary,
  mergeLibrary,
  underFreeName,
} from "../../catalog/importing.js";
import { refusalAt, refusePast } from "../../catalog/limits.js";
import { throwIfAny } from "../../core/model/errors.js";
import { createKey } from "../../store/apiKeys.js";
import { listBatches } from "../../store/jobs/batches.js";
import { IS_OPEN } from "../../store/jobs/findJobs.js";
import {
  createLibrary,
  deleteLibrary,
  type Library,
  libraryBytes,
  libraryDigest,
} from "../../store/libraries.js";
import { shortened, storable } from "../../store/text.js";
import { type Context, findOwn, getOwn } from "../context.js";
import { notFound } from "../errors.js";
import type { ImportLibraryInput, Resolvers } from "../generated/schema.js";
import { paginate } from "../pagination.js";
import { withSource } from "../storeInstance.js";
import { listInstances } from "./instanceLists.js";

export const libraryResolvers: Resolvers = {
  Query: {
    library: (_, { id }, context) => findOwn(context, "library", id),
    libraries(_, args, { db, limits, workspace, onlyLibraryId }) {
      const where = { workspace, id: onlyLibraryId };
      const orderBy = { name: "asc" } as const;
      return paginate(args, limits, {
        order: "LIBRARIES",
        keyParts: ["text"],
        keyOf: (library: Library): [string] => [library.name],
        fetch: (take, after) =>
          db.library.findMany({ where: { ...where, name: { gt: after?.[0] } }, orderBy, take }),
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
      await getOwn(context, "library", id);
      const changes = withoutNulls(given);
      // Naming the id keeps an update without changes from matching no row.
      const update = () =>
        context.db.library.updateManyAndReturn({ where: { id }, data: { ...changes, id } });
      return (await underFreeName(changes, update)).at(0) ?? notFound("library", id);
    },
    async deleteLibrary(_, { id, deleteInstances }, context) {
      const library = await findOwn(context, "library", id);
      if (!library) return false;
      const keep = { tag: shortened(library.name.trim(), MAX_LENGTH.tag), maxTags: MAX_TAGS };
      return deleteLibrary(context.db, id, deleteInstances ? undefined : keep);
    },
    async importLibrary(_, { input }, context) {
      const library = await withPath(context, input, (path) => importLibrary(context, path, input.name));
      return warnOfClaims(context, library);
    },
    async mergeLibrary(_, { input }, context) {
      const library = await getOwn(context, "library", input.libraryId);
      const merge = await withPath(context, input, (path) => mergeLibrary(context, library, path));
      return { ...merge, library: await warnOfClaims(context, await getOwn(context, "library", library.id)) };
    },
    async createLibraryKey(_, { libraryId, label }, context) {
      throwIfAny(textFaults("source", label, "label"));
      await getOwn(context, "library", libraryId);
      return createKey(context.db, context.workspace, { libraryId, label: label ?? undefined });
    },
    async revokeLibraryKey(_, { id }, { db, workspace }) {
      const where = { id: storable(id), workspace, libraryId: { not: null }, revokedAt: null };
      return (await db.apiKey.updateMany({ where, data: { revokedAt: new Date() } })).count > 0;
    },
  },

  Library: {
    openCount: ({ instanceCount, solvedCount }) => instanceCount - solvedCount,
    claimedCount: (library, _, context) => countClaimed(context, library),
    digest: ({ id }, _, { db }) => libraryDigest(db, id),
    instances: (library, args, context) => listInstances(context, library, args),
    runningBatch: async ({ id: libraryId, workspace }, _, { db }) =>
      (await listBatches(db, { workspace, libraryId, jobs: { some: IS_OPEN } }, 1)).at(0),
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
