import { readFileSync } from "node:fs";
import { makeExecutableSchema } from "@graphql-tools/schema";
import {
  buildSchema,
  defaultFieldResolver,
  getNullableType,
  type GraphQLFieldResolver,
  type GraphQLSchema,
  GraphQLString,
  isIntrospectionType,
  isListType,
  isObjectType,
} from "graphql";
import { refusalAt } from "../catalog/limits.js";
import { packageFile } from "../package.js";
import { refuseReadOnly } from "./access.js";
import type { Context } from "./context.js";
import { ENUM_VALUES } from "./generated/schema.js";
import { batchResolvers } from "./resolvers/batches.js";
import { instanceMutations } from "./resolvers/instanceMutations.js";
import { instanceResolvers } from "./resolvers/instances.js";
import { jobResolvers } from "./resolvers/jobs.js";
import { libraryResolvers } from "./resolvers/libraries.js";
import { mapResolvers } from "./resolvers/maps.js";
import { serviceResolvers } from "./resolvers/service.js";
import { solutionField, solutionResolvers } from "./resolvers/solutions.js";

const RESOLVERS = [
  ENUM_VALUES,
  serviceResolvers,
  instanceResolvers,
  instanceMutations,
  solutionResolvers,
  jobResolvers,
  batchResolvers,
  libraryResolvers,
  mapResolvers,
];

const ROOTS = ["Query", "Mutation", "Subscription"];
/**
 * A read-only key opens one library. Every root field that is not named here is closed to it, also those that are added
 * later. Behind the open ones, `findOwn` finds only that library with its instances and batches.
 */
const OPEN_FIELDS = new Set([
  ...["service", "node", "signedLink", "library", "libraries", "instance", "instances", "batch", "batches"],
  "batchUpdated",
]);

/** What an entry of a list costs the server at least, in bytes of an answer. */
const ENTRY_BYTES = 32;

type Resolver = GraphQLFieldResolver<unknown, Context>;

export function createSchema(): GraphQLSchema {
  // A test checks the text, and each pass over it slows the start.
  const typeDefs = buildSchema(readFileSync(packageFile("schema.graphql"), "utf8"), { assumeValidSDL: true });
  const schema = makeExecutableSchema({ typeDefs, resolvers: RESOLVERS, updateResolversInPlace: true });
  for (const owner of Object.values(schema.getTypeMap())) {
    if (!isObjectType(owner) || isIntrospectionType(owner)) continue;
    for (const field of Object.values(owner.getFields())) {
      if (owner.name === "Solution") field.resolve ??= solutionField;
      if (ROOTS.includes(owner.name) && !OPEN_FIELDS.has(field.name)) {
        field.resolve = closedToReadOnly(field.resolve);
        field.subscribe &&= closedToReadOnly(field.subscribe);
      }
      const type = getNullableType(field.type);
      if (type === GraphQLString || isListType(type)) field.resolve = counted(field.resolve);
    }
  }
  return schema;
}

function closedToReadOnly(resolve: Resolver = defaultFieldResolver): Resolver {
  return (source, args, context, info) => {
    refuseReadOnly(context);
    return resolve(source, args, context, info);
  };
}

/** A query's cost cannot know how large an instance is. So every string and list is counted as it goes out. */
function counted(resolve: Resolver = defaultFieldResolver): Resolver {
  return (source, args, context, info) =>
    count(resolve(source, args, context, info), context, info.variableValues);
}

/** By execution: GraphQL makes its variables anew for each, so each event of a subscription starts at 0. */
const sizes = new WeakMap<object, number>();

/** A `Date` becomes its string here too. */
function count(value: unknown, context: Context, execution: object): unknown {
  if (value instanceof Promise) return value.then((settled) => count(settled, context, execution));
  if (value instanceof Date) return value.toISOString();
  const size = (sizes.get(execution) ?? 0) + sizeOf(value);
  sizes.set(execution, size);
  if (size <= context.limits.answerBytes) return value;
  const what = "The answer has too many bytes, so ask for fewer files and layouts at once";
  throw refusalAt(context.limits, "answerBytes", what);
}

function sizeOf(value: unknown): number {
  if (!Array.isArray(value)) return typeof value === "string" ? value.length : 0;
  return value.reduce((sum: number, entry) => sum + Math.max(ENTRY_BYTES, sizeOf(entry)), 0);
}
