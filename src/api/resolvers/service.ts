import { VERSION } from "../../package.js";
import { listExamples } from "../../catalog/examples.js";
import type { Resolvers } from "../generated/schema.js";
import { LIMIT_NAMES, variableOf } from "../../catalog/limits.js";

export const serviceResolvers: Resolvers = {
  Query: {
    service: (_, _args, { workspace, keyRequired, limits }) => ({
      version: VERSION,
      workspace,
      keyRequired,
      limits: LIMIT_NAMES.map((name) => ({ name: variableOf(name), value: limits[name] })),
    }),
    examples: (_, { binary }) => listExamples(binary),
  },
};
