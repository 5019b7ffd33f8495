import { textFaults } from "../../catalog/faults.js";
import { startSchematic } from "../../catalog/schematics.js";
import { throwIfAny } from "../../core/model/errors.js";
import type { StoredMap } from "../../store/generated/client.js";
import { searchedWords } from "../../store/instanceSearch.js";
import { deleteMap, findRevision, TEXTS } from "../../store/maps.js";
import { notFound } from "../errors.js";
import type { Resolvers } from "../generated/schema.js";
import { asDownload, lookOf, settledDocument, writeMap } from "../output.js";
import { paginate } from "../pagination.js";
import { asMap, findStep, mapAt, ready, revise, revisionOf, solveAgain, step } from "../revisions.js";

export const mapResolvers: Resolvers = {
  Query: {
    map: (_, { id }, { findOwn }) => findOwn("map", id),
    maps(_, args, { db, limits, workspace }) {
      throwIfAny(textFaults("search", args.search));
      const words = searchedWords(args.search ?? undefined);
      const where = { workspace, AND: words.map((word) => ({ searchText: { contains: word } })) };
      return paginate(args, limits, {
        order: "MAPS",
        key: ["updatedAt", "id"],
        fetch: (page) => db.storedMap.findMany(page(where)),
        count: () => db.storedMap.count({ where }),
      });
    },
  },

  Mutation: {
    async createMap(_, { input: { instanceId, name, document } }, context) {
      const instance = await context.getOwn("instance", instanceId);
      const first = document == null ? await asMap(context, instance) : { givenId: instanceId, document };
      return revise(context, undefined, { ...first, name: name ?? instance.name });
    },
    async updateMap(_, { input }, context) {
      const map = await mapAt(context, input.id, input.revision);
      const present = await revisionOf(context, map);
      return revise(context, map, {
        name: input.name ?? present.name,
        document: input.document ?? present.document,
        givenId: input.instanceId ?? present.givenId,
      });
    },
    undoMap: async (_, { id, revision }, context) =>
      step(context, await mapAt(context, id, revision), "undoTo"),
    redoMap: async (_, { id, revision }, context) =>
      step(context, await mapAt(context, id, revision), "redoTo"),
    solveMap: async (_, { id }, context) => solveAgain(context, await context.getOwn("map", id)),
    deleteMap: async (_, { id, withSources }, context) =>
      (await context.findOwn("map", id)) !== null && deleteMap(context.db, id, withSources),
  },

  Subscription: {
    mapUpdated: {
      subscribe: async (_, { id }, context) => context.jobs.watchMap(await context.getOwn("map", id)),
      resolve: (map: StoredMap) => map,
    },
  },

  Map: {
    document: async (map, _, context) => (await revisionOf(context, map)).document,
    settledDocument: (map, { wait }, context) => settledDocument(context, map, wait),
    source: async (map, _, context) => context.getOwn("instance", (await revisionOf(context, map)).sourceId),
    instance: async (map, _, context) => context.getOwn("instance", (await ready(context, map)).instanceId),
    job: async (map, _, context) => context.getOwn("job", (await ready(context, map)).jobId),
    warnings: async (map, _, context) => (await ready(context, map)).warnings,
    async schematic(seen, _, context) {
      const map = await ready(context, seen);
      if (lookOf(map).style !== "schematic") return null;
      return (await context.load.schematic(map.instanceId))?.job ?? startSchematic(context, map.instanceId);
    },
    download: async (map, { format, ...how }, context) =>
      asDownload(await writeMap(context, map, format, how), format),
    canUndo: async (map, _, { db }) => (await findStep(db, map, "undoTo")) !== null,
    canRedo: async (map, _, { db }) => (await findStep(db, map, "redoTo")) !== null,
    history: ({ id: mapId }, args, { db, limits }) =>
      paginate(args, limits, {
        order: "REVISIONS",
        key: ["revision"],
        fetch: (page) => db.mapRevision.findMany({ ...page({ mapId }), omit: TEXTS }),
        count: () => db.mapRevision.count({ where: { mapId } }),
      }),
  },

  MapRevision: {
    document: async ({ mapId, revision }, _, { db }) =>
      ((await findRevision(db, mapId, revision)) ?? notFound("map", mapId)).document,
    source: ({ sourceId }, _, { getOwn }) => getOwn("instance", sourceId),
  },
};
