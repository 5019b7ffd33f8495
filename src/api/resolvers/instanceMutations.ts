import type { RouteNetwork } from "../../building/networkFromRoutes.js";
import { invalid, labelFaults, withoutNulls } from "../../catalog/faults.js";
import { textOf } from "../../catalog/files.js";
import { type Limits, refusePast } from "../../catalog/limits.js";
import { throwIfAny } from "../../core/model/errors.js";
import { LIMITS, refuseOver } from "../../core/model/limits.js";
import { checkReadOptions } from "../../formats/checkReadOptions.js";
import type { ReadOptions } from "../../formats/reading.js";
import { bulkTransaction } from "../../store/client.js";
import { deleteInstance, insertInstances, updateInstance } from "../../store/instances.js";
import { idIs } from "../../store/text.js";
import type { Context } from "../context.js";
import { notFound } from "../errors.js";
import type { CreateNetworkInput, GenerateInstancesInput, Resolvers } from "../generated/schema.js";
import { bytesOf, outputOptionsOf, pictureFile } from "../output.js";
import { inheritedFrom, inLibrary, storeInstance, withSource } from "../storeInstance.js";

/** Instances are made of files and of each other, and are changed and deleted. */
export const instanceMutations: Resolvers = {
  Query: {
    file: (_, { id }, { findOwn }) => findOwn("file", id),
    async inspect(_, { input }, context) {
      const options = withoutNulls(input.options) as ReadOptions;
      await checkReadOptions(options);
      const edits = input.edits ?? undefined;
      return withSource(context, input, (source) => context.run("inspect", { ...source, options, edits }));
    },
  },

  Mutation: {
    createInstance(_, { input }, context) {
      const { name, stations, stationCount, lines } = input;
      if (stations && stationCount != null) throw invalid("stationCount", "give this or stations, not both");
      refusePast(context.limits, "stations", stationCount ?? 0, "stations", "stations");
      const corridor = { name, stations: stations ?? stationCount ?? undefined, lines };
      return storeInstance(context, input, () => context.run("readCorridor", { corridor }));
    },

    createNetwork: (_, { input }, context) =>
      storeInstance(context, input, () => context.run("readRoutes", { network: toRoutes(input) })),

    async importInstance(_, { input }, context) {
      const { run } = context;
      const { modes, routes, edits, fileId, parentId } = input;
      const options = withoutNulls({ modes, routes, ...withoutNulls(input.options) }) as ReadOptions;
      const parent = parentId == null ? undefined : await context.getOwn("instance", parentId);
      const labels = parent && { name: parent.name, tags: parent.tags, source: parent.source };
      const read = async () => {
        const instance = await withSource(context, input, (source) => run("read", { ...source, options }));
        return { ...instance, fileId, parentId };
      };
      return storeInstance(context, { ...labels, ...withoutNulls(input) }, read, { edits });
    },

    async editInstance(_, { input }, context) {
      const parent = await context.getOwn("instance", input.instanceId);
      const originalId = (input.fromOriginal ? parent.originalId : null) ?? parent.id;
      return storeInstance(context, { name: input.name, libraryId: input.libraryId }, async () => {
        const { content } = await context.contentOf(originalId);
        const edited = await context.run("edit", { name: parent.name, content, edits: input.edits });
        return { ...edited, ...inheritedFrom(parent), parentId: parent.id, originalId };
      });
    },

    async generateInstances(_, { input }, context) {
      const { db, limits, run, workspace } = context;
      const { libraryId, generator: family } = input;
      const tags = input.tags ?? [];
      throwIfAny(labelFaults({ tags }));
      const wanted = combinations(input, limits).map((sizes) => ({ family, ...sizes }));
      const ids = await inLibrary(context, libraryId, async () => {
        const made = await run("generate", { wanted });
        const instances = made.map((instance) => ({ ...instance, tags: [...instance.tags, ...tags] }));
        return bulkTransaction(db, (tx) => insertInstances(tx, { workspace, libraryId }, instances));
      });
      return Promise.all(ids.map((id) => context.getOwn("instance", id)));
    },

    async copyInstance(_, { input }, context) {
      const copied = await context.getOwn("instance", input.instanceId);
      const { id, name, tags, source, originalId, editWarnings } = copied;
      const pins = (input.pins ?? []).map((pin) => ({ ...pin, side: pin.side ?? null }));
      const placement = { name: input.name ?? name, tags, source, libraryId: input.libraryId };
      return storeInstance(context, placement, async () => {
        const copy = await context.runOn(id, "copy", { pins });
        // Pins are not among the edits, so applying those again would lose them.
        if (pins.length > 0) return copy;
        const edits = (await context.load.edits(id))?.edits;
        return { ...copy, ...inheritedFrom(copied), originalId, edits, editWarnings };
      });
    },

    async updateInstance(_, { input: { id, libraryId, ...labels } }, context) {
      await context.getOwn("instance", id);
      if (await belongsToMap(context, id))
        throw invalid("id", `${OF_A_MAP} copyInstance gives one of your own`);
      throwIfAny(labelFaults(labels));
      const update = () => updateInstance(context.db, id, { ...withoutNulls(labels), libraryId });
      return (await inLibrary(context, libraryId, update)) ?? notFound("instance", id);
    },

    async deleteInstance(_, { id, withEarlierVersions }, context) {
      if (!(await context.findOwn("instance", id))) return false;
      if (!(await belongsToMap(context, id))) return deleteInstance(context.db, id, withEarlierVersions);
      context.warnings.add(OF_A_MAP);
      return false;
    },

    deleteFile: async (_, { id }, { db, workspace }) =>
      (await db.file.deleteMany({ where: { id: idIs(id), workspace } })).count > 0,
  },

  File: { text: (file, _, { db }) => textOf(db, file) },

  Inspection: {
    stationCount: ({ stations }) => stations,
    async preview({ stored }, args, context) {
      if (args.options?.style === "schematic")
        throw invalid("style", "only a stored instance has a schematic");
      if (!stored) return null;
      const options = outputOptionsOf(context, args.options);
      const load = () => Promise.resolve({ stored, drawn: "unsolved" as const });
      const subject = { instance: stored, version: [stored], format: "svg" as const, options, load };
      return String(await bytesOf(await pictureFile(context, subject)));
    },
  },
};

const OF_A_MAP = "This instance is made from a map, and changes and goes only with that.";

const belongsToMap = async ({ db }: Context, instanceId: string) =>
  (await db.storedMap.count({ where: { OR: [{ instanceId }, { formerId: instanceId }] } })) > 0;

/** Refuses what is too much before any of it is made. */
function combinations(input: GenerateInstancesInput, limits: Limits) {
  const sizes = [...new Set(input.lines)];
  const multiplicities = [...new Set<number | undefined>(input.multiplicities ?? [undefined])];
  const seeds = [...new Set(input.seeds ?? [1])];
  const empty = Object.entries({ lines: sizes, multiplicities, seeds }).filter(
    ([, list]) => list.length === 0,
  );
  throwIfAny(empty.map(([place]) => ({ place, message: "give at least one number" })));
  const count = sizes.length * multiplicities.length * seeds.length;
  refusePast(limits, "generated", count, "instances at once");
  for (const lines of sizes) refusePast(limits, "lines", lines, "lines", "lines");
  const totalLines = sizes.reduce((sum, lines) => sum + lines, 0) * multiplicities.length * seeds.length;
  refuseOver(LIMITS.lines, totalLines, "lines in all", "lines");
  return sizes.flatMap((lines) =>
    multiplicities.flatMap((multiplicity) => seeds.map((seed) => ({ lines, multiplicity, seed }))),
  );
}

function toRoutes({ name, stations, lines }: CreateNetworkInput): RouteNetwork {
  return {
    name: name ?? undefined,
    stations: stations.map(({ id, name, x, y }) => ({ id, label: name ?? undefined, position: [x, y] })),
    lines: lines.map((line) => ({ ...withoutNulls(line), id: line.id, stations: line.stations })),
  };
}
