import { objectiveFor } from "../../catalog/objective.js";
import { objectiveKey } from "../../store/objectiveKey.js";
import {
  askedObjective,
  certificateText,
  findOwn,
  hasInventedPositions,
  objectiveToSolve,
  runOn,
} from "../context.js";
import type { ReadOptions, Resolvers } from "../generated/schema.js";
import { writeText } from "../output.js";
import { listInstances } from "./instanceLists.js";

export const instanceResolvers: Resolvers = {
  Query: {
    instance: (_, { id }, context) => findOwn(context, "instance", id),
    instances: (_, args, context) => listInstances(context, undefined, args),
  },

  Instance: {
    library: ({ libraryId }, _, context) => findOwn(context, "library", libraryId),
    parent: ({ parentId }, _, context) => findOwn(context, "instance", parentId),
    original: ({ id, originalId }, _, context) => findOwn(context, "instance", originalId ?? id),
    edits: async ({ id }, _, { load }) => (await load.edits(id))?.edits,
    file: ({ fileId }, _, context) => findOwn(context, "file", fileId),
    readOptions: ({ readOptions }) =>
      readOptions === null ? null : (JSON.parse(readOptions) as ReadOptions),
    defaultModel: (instance) => objectiveFor(instance, {}).model,
    inventedPositions: (instance, _, context) => hasInventedPositions(context, instance.id),
    languages: ({ id, kind }, _, context) => (kind === "corridor" ? [] : runOn(context, id, "languages")),
    bestResults: ({ id }, _, { load }) => load.bestResults(id),
    best: (instance, args, context) =>
      context.load.best(instance.id, objectiveKey(askedObjective(context, instance, args))),
    lines: ({ id }, _, context) => runOn(context, id, "lines"),
    stations: ({ id }, args, context) => runOn(context, id, "stations", args),
    tracks: ({ id }, _, context) => runOn(context, id, "tracks"),
    wishes: ({ id }, _, context) => runOn(context, id, "wishes"),
    lineEnds: ({ id }, _, context) => runOn(context, id, "lineEnds"),
    content: ({ id }, _, context) => runOn(context, id, "file"),
    certificate: ({ id }, _, context) => certificateText(context, id),
    problem: (instance, { format, ...args }, context) =>
      runOn(context, instance.id, "problem", { ...objectiveToSolve(context, instance, args), format }),
    async unsolvedLayout(instance, args, context) {
      const objective = askedObjective(context, instance, args);
      return { instanceId: instance.id, ...(await runOn(context, instance.id, "unsolvedLayout", objective)) };
    },
    async check(instance, args, context) {
      const { model } = objectiveToSolve(context, instance, args);
      return { inventedPositions: false, ...(await runOn(context, instance.id, "check", { model })) };
    },
  },

  UnsolvedLayout: {
    svg: ({ instanceId, tracks }, { options }, context) =>
      writeText(context, instanceId, { tracks }, "svg", options),
  },
};
