import type { GraphQLResolveInfo } from "graphql";
import { ApiError } from "./errors.js";
import { type Limits, pastLimit } from "../catalog/limits.js";

/** What an entry of a list costs the server, in bytes of an answer. */
const ENTRY_BYTES = 32;

/** By execution: GraphQL makes its variables anew for each, so each event of a subscription starts at 0. */
const sizes = new WeakMap<GraphQLResolveInfo["variableValues"], number>();

/** A query's cost cannot know how large an instance is. So files and layouts are counted as they go out. */
export function counted<Value extends string | unknown[]>(
  value: Value,
  { limits }: { limits: Limits },
  { variableValues }: GraphQLResolveInfo,
): Value {
  const size =
    (sizes.get(variableValues) ?? 0) + value.length * (typeof value === "string" ? 1 : ENTRY_BYTES);
  sizes.set(variableValues, size);
  if (size <= limits.answerBytes) return value;
  const what = "The answer has too many bytes, so ask for fewer files and layouts at once";
  throw new ApiError("LIMIT_EXCEEDED", pastLimit(what, limits, "answerBytes"));
}

type Resolver<Source, Args, Context, Value> = (
  source: Source,
  args: Args,
  context: Context,
  info: GraphQLResolveInfo,
) => Value;

/** Makes a resolver's value count towards the size of the answer. */
export function bulky<Source, Args, Context extends { limits: Limits }, Value extends string | unknown[]>(
  resolve: Resolver<Source, Args, Context, Value | Promise<Value>>,
): Resolver<Source, Args, Context, Promise<Value>> {
  return async (source, args, context, info) =>
    counted(await resolve(source, args, context, info), context, info);
}
