import { objectiveKey } from "../../store/objectiveKey.js";
import { bulky } from "../answerSize.js";
import { contentOf, findOwn } from "../context.js";
import type { Resolvers } from "../generated/schema.js";
import { objectiveFor } from "../../catalog/objective.js";
import { listInstances } from "./instanceLists.js";
import { draw } from "./solutions.js";

export const instanceResolvers: Resolvers = {
  Query: {
    instance: (_, { id }, context) => findOwn(context, "instance", id),
    instances: (_, args, context) => listInstances(context, undefined, args),
  },

  Instance: {
    kind: ({ kind }) => (kind === "corridor" ? "CORRIDOR" : "NETWORK"),
    library: ({ libraryId }, _, { load }) => (libraryId === null ? null : load.library(libraryId)),
    defaultModel: (instance) => objectiveFor(instance, {}).model,
    bestResults: ({ id }, _, { load }) => load.bestResults(id),
    async best(instance, args, { load }) {
      const key = objectiveKey(objectiveFor(instance, args));
      return (await load.bestResults(instance.id)).find(({ objective }) => objective === key);
    },
    lines: bulky(async ({ id }, _, context) => context.run("lines", await contentOf(context, id))),
    lineEnds: bulky(async ({ id }, _, context) => context.run("lineEnds", await contentOf(context, id))),
    content: bulky(async ({ id }, _, context) => context.run("file", await contentOf(context, id))),
    async unsolvedLayout(instance, args, context) {
      const input = { ...objectiveFor(instance, args), ...(await contentOf(context, instance.id)) };
      return { instanceId: instance.id, ...(await context.run("unsolvedLayout", input)) };
    },
    async check({ id }, { model }, context) {
      const options = { model: model ?? undefined, timeLimitSeconds: context.limits.defaultJobSeconds };
      return context.run("check", { ...options, ...(await contentOf(context, id)) });
    },
  },

  UnsolvedLayout: {
    svg: bulky(({ instanceId, tracks }, { options }, context) => draw(context, instanceId, tracks, options)),
  },
};
