import { textFaults } from "../../catalog/faults.js";
import { startSchematic } from "../../catalog/schematics.js";
import { throwIfAny } from "../../core/model/errors.js";
import type { StoredMap } from "../../store/generated/client.js";
import { searchedWords } from "../../store/instanceSearch.js";
import { deleteMap, findRevision, findStep, type RevisionRow, TEXTS } from "../../store/maps.js";
import { findOwn, getOwn } from "../context.js";
import { notFound } from "../errors.js";
import type { Resolvers } from "../generated/schema.js";
import { lookOf, settledDocument, writeMap } from "../maps/mapOutput.js";
import { mapAt, ready, revise, revisionOf, solveAgain, step } from "../maps/revisions.js";
import { asMap } from "../maps/sources.js";
import { asDownload } from "../output.js";
import { paginate } from "../pagination.js";

export const mapResolvers: Resolvers = {
  Query: {
    map: (_, { id }, context) => findOwn(context, "map", id),
    maps(_, args, { db, limits, workspace }) {
      throwIfAny(textFaults("search", args.search));
      const words = searchedWords(args.search ?? undefined);
      const where = { workspace, AND: words.map((word) => ({ searchText: { contains: word } })) };
      const before = ([time, id]: [number, string]) => [
        { updatedAt: { lt: new Date(time) } },
        { updatedAt: new Date(time), id: { lt: id } },
      ];
      return paginate(args, limits, {
        order: "MAPS",
        keyParts: ["time", "id"],
        keyOf: (map: StoredMap): [number, string] => [map.updatedAt.getTime(), map.id],
        fetch: (take, after) =>
          db.storedMap.findMany({
            where: { ...where, OR: after && before(after) },
            orderBy: [{ updatedAt: "desc" }, { id: "desc" }],
            take,
          }),
        count: () => db.storedMap.count({ where }),
      });
    },
  },

  Mutation: {
    async createMap(_, { input: { instanceId, name, document } }, context) {
      const instance = await getOwn(context, "instance", instanceId);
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
    solveMap: async (_, { id }, context) => solveAgain(context, await getOwn(context, "map", id)),
    deleteMap: async (_, { id, withSources }, context) =>
      (await findOwn(context, "map", id)) !== null && deleteMap(context.db, id, withSources),
  },

  Subscription: {
    mapUpdated: {
      subscribe: async (_, { id }, context) => context.jobs.watchMap(await getOwn(context, "map", id)),
      resolve: (map: StoredMap) => map,
    },
  },

  Map: {
    document: async (map, _, context) => (await revisionOf(context, map)).document,
    settledDocument: (map, { wait }, context) => settledDocument(context, map, wait),
    source: async (map, _, context) => getOwn(context, "instance", (await revisionOf(context, map)).sourceId),
    instance: async (map, _, context) => getOwn(context, "instance", (await ready(context, map)).instanceId),
    job: async (map, _, context) => getOwn(context, "job", (await ready(context, map)).jobId),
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
        keyParts: ["int"],
        keyOf: ({ revision }: RevisionRow): [number] => [revision],
        fetch: (take, after) =>
          db.mapRevision.findMany({
            where: { mapId, revision: { lt: after?.[0] } },
            omit: TEXTS,
            orderBy: { revision: "desc" },
            take,
          }),
        count: () => db.mapRevision.count({ where: { mapId } }),
      }),
  },

  MapRevision: {
    document: async ({ mapId, revision }, _, { db }) =>
      ((await findRevision(db, mapId, revision)) ?? notFound("map", mapId)).document,
    source: ({ sourceId }, _, context) => getOwn(context, "instance", sourceId),
  },
};
