import { readFileSync } from "node:fs";
import { replaceFile } from "../files.js";

export const inputs = ["schema.graphql", "src/api/sources.ts"];
export const packages = ["@graphql-codegen/typescript", "@graphql-codegen/typescript-resolvers"];
export const outputs = ["src/api/generated/schema.ts"];

export async function run() {
  // These take a while to load, and most builds skip this step.
  const { codegen } = await import("@graphql-codegen/core");
  const typescript = await import("@graphql-codegen/typescript");
  const resolvers = await import("@graphql-codegen/typescript-resolvers");
  const { parse } = await import("graphql");

  // The resolvers of a type start from its own fields, unless sources.ts exports a `NameSource` for it.
  const sources =
    readFileSync(inputs[1], "utf8").match(/(?<=^export (?:type|interface) )\w+(?=Source\b)/gm) ?? [];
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
      mappers: Object.fromEntries(sources.map((name) => [name, `../sources.js#${name}Source`])),
    },
  });
  replaceFile(outputs[0], types);
}
