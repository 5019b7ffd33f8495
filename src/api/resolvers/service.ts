import { listExamples } from "../../catalog/examples.js";
import { LIMIT_NAMES, variableOf } from "../../catalog/limits.js";
import { VERSION } from "../../package.js";
import { OWNED } from "../context.js";
import type { Resolvers } from "../generated/schema.js";
import { signLink } from "../signedLinks.js";

export const serviceResolvers: Resolvers = {
  Query: {
    service: (_, _args, { workspace, keyRequired, onlyLibraryId, limits }) => ({
      version: VERSION,
      workspace,
      keyRequired,
      readOnlyLibraryId: onlyLibraryId,
      limits: LIMIT_NAMES.map((name) => ({ name: variableOf(name), value: limits[name] })),
    }),
    signedLink: (_, { path, seconds }, { key }) => signLink(path, seconds, key),
    async node(_, { id }, context) {
      for (const kind of OWNED) {
        const row = await context.findOwn(kind, id);
        if (row) return { ...row, __typename: kind[0].toUpperCase() + kind.slice(1) };
      }
      return null;
    },
    examples: (_, { binary }) => listExamples(binary),
  },
};
