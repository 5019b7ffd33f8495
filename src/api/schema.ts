import { readFileSync } from "node:fs";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { assertObjectType, buildSchema, type GraphQLSchema } from "graphql";
import { packageFile } from "../package.js";
import { ENUM_VALUES } from "./generated/schema.js";
import { closeToReadOnlyKeys } from "./readOnly.js";
import { batchResolvers } from "./resolvers/batches.js";
import { comparisonResolvers } from "./resolvers/comparisons.js";
import { fileResolvers } from "./resolvers/files.js";
import { instanceMutations } from "./resolvers/instanceMutations.js";
import { instanceResolvers } from "./resolvers/instances.js";
import { jobResolvers } from "./resolvers/jobs.js";
import { libraryResolvers } from "./resolvers/libraries.js";
import { mapResolvers } from "./resolvers/maps.js";
import { schematicResolvers } from "./resolvers/schematics.js";
import { serviceResolvers } from "./resolvers/service.js";
import { solutionField, solutionResolvers } from "./resolvers/solutions.js";

export function createSchema(): GraphQLSchema {
  const schema = makeExecutableSchema({
    // A test checks the text, and each pass over it slows the start.
    typeDefs: buildSchema(readFileSync(packageFile("schema.graphql"), "utf8"), { assumeValidSDL: true }),
    updateResolversInPlace: true,
    resolvers: [
      ENUM_VALUES,
      serviceResolvers,
      instanceResolvers,
      instanceMutations,
      solutionResolvers,

      jobResolvers,
      batchResolvers,
      libraryResolvers,
      comparisonResolvers,
      fileResolvers,
      schematicResolvers,
      mapResolvers,
    ],
  });
  for (const field of Object.values(assertObjectType(schema.getType("Solution")).getFields()))
    field.resolve ??= solutionField;
  closeToReadOnlyKeys(schema);
  return schema;
}
