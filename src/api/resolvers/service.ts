import { VERSION } from "../../package.js";
import { listExamples } from "../../catalog/examples.js";
import type { Resolvers } from "../generated/schema.js";
import { LIMIT_NAMES, variableOf } from "../../catalog/limits.js";
import { signLink } from "../signedLinks.js";

export const serviceResolvers: Resolvers = {
  Query: {
    service: (_, _args, { workspace, keyRequired, limits }) => ({
      version: VERSION,
      workspace,
      keyRequired,
      limits: LIMIT_NAMES.map((name) => ({ name: variableOf(name), value: limits[name] })),
    }),
    signedLink: (_, { path, seconds }, { key }) => signLink(path, seconds, key),
    examples: (_, { binary }) => listExamples(binary),
  },
};
