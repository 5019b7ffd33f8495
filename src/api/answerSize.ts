// A query's cost cannot know how large an instance is. So every string and list is counted as it goes out.
// A `Date` becomes its string here too.
import {
  defaultFieldResolver,
  getNullableType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  GraphQLString,
  isIntrospectionType,
  isListType,
  isObjectType,
} from "graphql";
import { type Limits, refusalAt } from "../catalog/limits.js";

/** What an entry of a list costs the server at least, in bytes of an answer. */
const ENTRY_BYTES = 32;

/** By execution: GraphQL makes its variables anew for each, so each event of a subscription starts at 0. */
const sizes = new WeakMap<GraphQLResolveInfo["variableValues"], number>();

function sizeOf(value: unknown): number {
  if (!Array.isArray(value)) return typeof value === "string" ? value.length : 0;
  return value.reduce((sum: number, entry) => sum + Math.max(ENTRY_BYTES, sizeOf(entry)), 0);
}

export function limitAnswers(schema: GraphQLSchema, limits: Limits): GraphQLSchema {
  function count(value: unknown, info: GraphQLResolveInfo): unknown {
    if (value instanceof Promise) return value.then((settled) => count(settled, info));
    if (value instanceof Date) return value.toISOString();
    const size = (sizes.get(info.variableValues) ?? 0) + sizeOf(value);
    sizes.set(info.variableValues, size);
    if (size <= limits.answerBytes) return value;
    const what = "The answer has too many bytes, so ask for fewer files and layouts at once";
    throw refusalAt(limits, "answerBytes", what);
  }

  const types = Object.values(schema.getTypeMap()).filter((type) => !isIntrospectionType(type));
  for (const field of types.filter(isObjectType).flatMap((type) => Object.values(type.getFields()))) {
    const [type, resolve] = [getNullableType(field.type), field.resolve ?? defaultFieldResolver];
    if (type === GraphQLString || isListType(type))
      field.resolve = (source, args, context, info) => count(resolve(source, args, context, info), info);
  }
  return schema;
}
