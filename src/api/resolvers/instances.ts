import { labelFaults, placedAt, tagFaults, textFaults, withoutNulls } from "../../catalog/faults.js";
import { objectiveFor } from "../../catalog/objective.js";
import { startSchematic } from "../../catalog/schematics.js";
import { throwIfAny } from "../../core/model/errors.js";
import type { Job, Library } from "../../store/generated/client.js";
import type { InstanceRow } from "../../store/instances.js";
import { countInstances, type InstanceSearch, searchInstances } from "../../store/instanceSearch.js";
import { objectiveKey } from "../../store/results.js";
import type { Context } from "../context.js";
import { notFound } from "../errors.js";
import type { InstanceFilter, QueryInstancesArgs, ReadOptions, Resolvers } from "../generated/schema.js";
import { writeText } from "../output.js";
import { type Connection, paginate } from "../pagination.js";
import { errorOf } from "./jobs.js";
import { hasInventedPositions } from "./solutions.js";

export const instanceResolvers: Resolvers = {
  Query: {
    instance: (_, { id }, { findOwn }) => findOwn("instance", id),
    instances: (_, args, context) => listInstances(context, undefined, args),
  },

  Instance: {
    library: ({ libraryId }, _, { findOwn }) => findOwn("library", libraryId),
    parent: ({ parentId }, _, { findOwn }) => findOwn("instance", parentId),
    original: ({ id, originalId }, _, { findOwn }) => findOwn("instance", originalId ?? id),
    edits: async ({ id }, _, { load }) => (await load.edits(id))?.edits,
    file: ({ fileId }, _, { findOwn }) => findOwn("file", fileId),
    readOptions: ({ readOptions }) =>
      readOptions === null ? null : (JSON.parse(readOptions) as ReadOptions),
    defaultModel: (instance) => objectiveFor(instance, {}).model,
    inventedPositions: (instance, _, context) => hasInventedPositions(context, instance.id),
    languages: ({ id, kind }, _, context) => (kind === "corridor" ? [] : context.runOn(id, "languages")),
    schematic: async ({ id }, _, { load }) => (await load.schematic(id))?.job,
    bestResults: ({ id }, _, { load }) => load.bestResults(id),
    best: (instance, args, context) =>
      context.load.best(instance.id, objectiveKey(context.askedObjective(instance, args))),
    lines: ({ id }, _, { runOn }) => runOn(id, "lines"),
    stations: ({ id }, args, { runOn }) => runOn(id, "stations", args),
    tracks: ({ id }, _, { runOn }) => runOn(id, "tracks"),
    wishes: ({ id }, _, { runOn }) => runOn(id, "wishes"),
    lineEnds: ({ id }, _, { runOn }) => runOn(id, "lineEnds"),
    content: ({ id }, _, { runOn }) => runOn(id, "file"),
    certificate: ({ id }, _, { certificateText }) => certificateText(id),
    problem: (instance, { format, ...args }, context) =>
      context.runOn(instance.id, "problem", { ...context.objectiveToSolve(instance, args), format }),
    async unsolvedLayout(instance, args, context) {
      const objective = context.askedObjective(instance, args);
      return { instanceId: instance.id, ...(await context.runOn(instance.id, "unsolvedLayout", objective)) };
    },
    async check(instance, args, context) {
      const { model } = context.objectiveToSolve(instance, args);
      return { inventedPositions: false, ...(await context.runOn(instance.id, "check", { model })) };
    },
  },

  UnsolvedLayout: {
    svg: ({ instanceId, tracks }, { options }, context) =>
      writeText(context, instanceId, { tracks }, "svg", options),
  },

  Mutation: {
    makeSchematic: async (_, { instanceId, again }, context) =>
      startSchematic(context, (await context.getOwn("instance", instanceId)).id, again),
    async cancelSchematic(_, { instanceId }, context) {
      const { id } = await context.getOwn("instance", instanceId);
      const schematic = await context.load.schematic(id);
      if (schematic) await context.jobs.cancel(schematic.job);
      return (await context.load.schematic(id))?.job;
    },
  },

  Subscription: {
    schematicUpdated: {
      async subscribe(_, { instanceId }, context) {
        const { id } = await context.getOwn("instance", instanceId);
        const { job } = (await context.load.schematic(id)) ?? notFound("schematic yet for the instance", id);
        return context.jobs.watch(job);
      },
      resolve: (job: Job) => job,
    },
  },

  // A schematic's source is the job that lays it out.
  Schematic: {
    warnings: async ({ instanceId }, _, { load }) => (await load.schematic(instanceId))?.warnings ?? [],
    error: errorOf,
  },
};

const SORTS = {
  CREATED_AT: "id",
  NAME: "sortName",
  STATION_COUNT: "stationCount",
  LINE_COUNT: "lineCount",
  MULTIPLICITY: "multiplicity",
} as const;

export function searchFor(
  workspace: string,
  libraryId?: string,
  filter?: InstanceFilter | null,
): InstanceSearch {
  const given = withoutNulls(filter);
  const faults = [
    ...textFaults("search", given.search),
    ...labelFaults(given),
    ...tagFaults(given.withoutTags, "withoutTags"),
  ];
  throwIfAny(placedAt("filter", faults));
  return { ...given, workspace, libraryId };
}

export async function listInstances(
  context: Context,
  library: Library | undefined,
  args: Partial<QueryInstancesArgs>,
): Promise<Connection<InstanceRow>> {
  const search = searchFor(context.workspace, library?.id ?? context.onlyLibraryId, args.filter);
  const { field, direction } = args.orderBy ?? { field: "CREATED_AT", direction: "DESC" };
  const sortBy = SORTS[field];
  const descending = direction === "DESC";
  return paginate(args, context.limits, {
    order: `${field} ${descending ? "DESC" : "ASC"}`,
    key: [sortBy, "id"],
    fetch: (_, take, after) => searchInstances(context, search, { sortBy, descending, take, after }),
    count: async () => keptCount(library, args.filter) ?? (await countInstances(context, search)),
  });
}

/** A library keeps the counts that are asked for most, so that they need no scan. */
function keptCount(library: Library | undefined, filter?: InstanceFilter | null): number | undefined {
  const { solved, ...others } = withoutNulls(filter);
  if (!library || Object.keys(others).length > 0) return undefined;
  if (solved === undefined) return library.instanceCount;
  return solved ? library.solvedCount : library.instanceCount - library.solvedCount;
}
