import { readFileSync } from "node:fs";
import { codegen } from "@graphql-codegen/core";
import * as typescript from "@graphql-codegen/typescript";
import * as resolvers from "@graphql-codegen/typescript-resolvers";
import { parse } from "graphql";
import { replaceFile } from "../files.js";

export const inputs = ["schema.graphql"];
export const outputs = ["src/api/generated/schema.ts"];

/** The types whose resolvers start from something other than their own fields: see src/api/sources.ts. */
const SOURCES = [
  "Instance",
  "InstanceConnection",
  "UnsolvedLayout",
  "BestResult",
  "Solution",
  "Job",
  "JobConnection",
  "Batch",
  "Library",
  "LibraryConnection",
  "ComparisonConnection",
];

export async function run() {
  const types = await codegen({
    filename: outputs[0],
    schema: parse(readFileSync(inputs[0], "utf8")),
    documents: [],
    pluginMap: { typescript, resolvers },
    plugins: [{ typescript: {} }, { resolvers: {} }],
    config: {
      useTypeImports: true,
      enumsAsTypes: true,
      useIndexSignature: true,
      maybeValue: "T | null | undefined",
      scalars: { Long: "number", DateTime: "Date" },
      contextType: "../context.js#Context",
      mappers: Object.fromEntries(SOURCES.map((name) => [name, `../sources.js#${name}Source`])),
    },
  });
  replaceFile(outputs[0], types);
}
