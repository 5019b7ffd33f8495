// A read-only key opens one library. Every root field that is not named here is closed to it, also those that are added
// later. Behind the open ones, `findOwn` finds only that library with its instances and batches.
import { defaultFieldResolver, type GraphQLFieldResolver, type GraphQLSchema } from "graphql";
import { Refusal } from "../jobs/refusal.js";
import type { Caller } from "./access.js";

const OPEN_FIELDS = new Set([
  ...["service", "node", "signedLink", "library", "libraries", "instance", "instances", "batch", "batches"],
  "batchUpdated",
]);

export function refuseReadOnly({ onlyLibraryId }: Caller): void {
  if (onlyLibraryId) throw new Refusal("FORBIDDEN", "This key can only read one library.");
}

export function closeToReadOnlyKeys(schema: GraphQLSchema): void {
  const closed =
    (resolve: GraphQLFieldResolver<unknown, Caller> = defaultFieldResolver): typeof resolve =>
    (source, args, caller, info) => {
      refuseReadOnly(caller);
      return resolve(source, args, caller, info);
    };
  for (const root of [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()]) {
    for (const field of Object.values(root?.getFields() ?? {})) {
      if (OPEN_FIELDS.has(field.name)) continue;
      field.resolve = closed(field.resolve);
      field.subscribe &&= closed(field.subscribe);
    }
  }
}
