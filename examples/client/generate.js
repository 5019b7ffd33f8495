// Writes generated/operations.ts: each operation, checked against the schema, with the types of its variables and result.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { codegen } from "@graphql-codegen/core";
import * as documents from "@graphql-codegen/typed-document-node";
import * as types from "@graphql-codegen/typescript-operations";
import { parse } from "graphql";

const at = (path) => new URL(path, import.meta.url);
const read = (path) => parse(readFileSync(at(path), "utf8"));

const code = await codegen({
  filename: "operations.ts",
  schema: read("../../schema.graphql"),
  documents: [{ document: read("operations.graphql") }],
  pluginMap: { types, documents },
  plugins: [{ types: {} }, { documents: {} }],
  config: { useTypeImports: true },
});
mkdirSync(at("generated"), { recursive: true });
writeFileSync(at("generated/operations.ts"), code);
