import { readFileSync } from "node:fs";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { buildSchema, type GraphQLSchema } from "graphql";
import { packageFile } from "../package.js";
import { batchResolvers } from "./resolvers/batches.js";
import { bestResultResolvers } from "./resolvers/bestResults.js";
import { fileResolvers } from "./resolvers/files.js";
import { instanceMutations } from "./resolvers/instanceMutations.js";
import { instanceResolvers } from "./resolvers/instances.js";
import { jobResolvers } from "./resolvers/jobs.js";
import { libraryResolvers } from "./resolvers/libraries.js";
import { schematicResolvers } from "./resolvers/schematics.js";
import { serviceResolvers } from "./resolvers/service.js";
import { solutionResolvers } from "./resolvers/solutions.js";

/** `Long` and `DateTime` need no code: JSON writes a number and a `Date` as they are described. */
export function createSchema(): GraphQLSchema {
  return makeExecutableSchema({
    // A test checks the text, and each pass over it slows the start.
    typeDefs: buildSchema(readFileSync(packageFile("schema.graphql"), "utf8"), { assumeValidSDL: true }),
    updateResolversInPlace: true,
    resolvers: [
      serviceResolvers,
      instanceResolvers,
      instanceMutations,
      solutionResolvers,
      bestResultResolvers,
      jobResolvers,
      batchResolvers,
      libraryResolvers,
      fileResolvers,
      schematicResolvers,
    ],
  });
}
