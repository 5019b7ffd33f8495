// Checks the page's operations against the schema, and writes each as text with its types.
import { readFileSync } from "node:fs";
import { filesUnder, replaceFile } from "../files.js";

const folder = "src/web/operations";

export const inputs = ["schema.graphql", folder];
export const packages = ["@graphql-codegen/typescript-operations"];
export const outputs = ["src/web/generated/operations.ts"];

export async function run() {
  // These take a while to load, and most builds skip this step.
  const { codegen } = await import("@graphql-codegen/core");
  const operations = await import("@graphql-codegen/typescript-operations");
  const { getOperationAST, parse, print, separateOperations, stripIgnoredCharacters } =
    await import("graphql");

  const read = (/** @type {string} */ file) => readFileSync(file, "utf8");
  const document = parse(filesUnder([folder]).map(read).join("\n"));
  const types = await codegen({
    filename: outputs[0],
    schema: parse(read("schema.graphql")),
    documents: [{ location: folder, document }],
    pluginMap: { operations },
    plugins: [{ operations: {} }],
    config: { scalars: { ID: "string", Long: "number", DateTime: "string" } },
  });
  const constants = Object.entries(separateOperations(document)).map(([name, alone]) => {
    const type = name + getOperationAST(alone)?.operation.replace(/^./, (letter) => letter.toUpperCase());
    const text = JSON.stringify(stripIgnoredCharacters(print(alone)));
    return `export const ${name}: Operation<${type}, ${type}Variables> = { text: ${text} };`;
  });
  replaceFile(
    outputs[0],
    ['import type { Operation } from "../client/operation.js";', types, ...constants].join("\n"),
  );
}
