import { VERSION } from "../../package.js";
import { listExamples } from "../../catalog/examples.js";
import { findOwn } from "../context.js";
import type { Resolvers } from "../generated/schema.js";
import { LIMIT_NAMES, variableOf } from "../../catalog/limits.js";
import { signLink } from "../signedLinks.js";

const NODE_TYPES = {
  instance: "Instance",
  job: "Job",
  batch: "Batch",
  library: "Library",
  file: "File",
  map: "Map",
};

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
      for (const [kind, __typename] of Object.entries(NODE_TYPES)) {
        const row = await findOwn(context, kind as keyof typeof NODE_TYPES, id);
        if (row) return { ...row, __typename };
      }
      return null;
    },
    examples: (_, { binary }) => listExamples(binary),
  },
};
