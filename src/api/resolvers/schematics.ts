// A schematic's source is the job that lays it out.
import { startSchematic } from "../../catalog/schematics.js";
import type { Job } from "../../store/generated/client.js";
import { getOwn } from "../context.js";
import { notFound } from "../errors.js";
import type { Resolvers } from "../generated/schema.js";
import { errorOf } from "./jobs.js";

export const schematicResolvers: Resolvers = {
  Mutation: {
    makeSchematic: async (_, { instanceId, again }, context) =>
      startSchematic(context, (await getOwn(context, "instance", instanceId)).id, again),
    async cancelSchematic(_, { instanceId }, context) {
      const { id } = await getOwn(context, "instance", instanceId);
      const schematic = await context.load.schematic(id);
      if (schematic) await context.jobs.cancel(schematic.job);
      return (await context.load.schematic(id))?.job;
    },
  },

  Subscription: {
    schematicUpdated: {
      async subscribe(_, { instanceId }, context) {
        const { id } = await getOwn(context, "instance", instanceId);
        const { job } = (await context.load.schematic(id)) ?? notFound("schematic yet for the instance", id);
        return context.jobs.watch(job);
      },
      resolve: (job: Job) => job,
    },
  },

  Instance: { schematic: async ({ id }, _, { load }) => (await load.schematic(id))?.job },
  Schematic: {
    warnings: async ({ instanceId }, _, { load }) => (await load.schematic(instanceId))?.warnings ?? [],
    error: errorOf,
  },
};
