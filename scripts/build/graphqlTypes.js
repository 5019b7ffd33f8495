// Writes the types of the resolvers, and the page's operations, checked against the schema, as a table with their types.
import { readdirSync, readFileSync } from "node:fs";
import { codegen } from "@graphql-codegen/core";
import * as typescript from "@graphql-codegen/typescript";
import * as operations from "@graphql-codegen/typescript-operations";
import * as resolvers from "@graphql-codegen/typescript-resolvers";
import {
  assertEnumType,
  buildASTSchema,
  getNamedType,
  getOperationAST,
  isLeafType,
  isObjectType,
  parse,
  print,
  separateOperations,
  stripIgnoredCharacters,
} from "graphql";
import { writeGenerated } from "./writeGenerated.js";

const read = (/** @type {string} */ file) => readFileSync(file, "utf8");
const schema = parse(read("schema.graphql"));

/** What the resolvers of a type start from, where that is not its own fields. */
const MAPPERS = {
  Instance: "../../store/instances.js#InstanceRow",
  BestResult: "../../store/bestResults.js#BestResultRow",
  Job: "../../store/jobs/findJobs.js#SolveJob as JobRow",
  Library: "../../store/generated/client.js#Library as LibraryRow",
  File: "../../store/generated/client.js#File as FileRow",
  Map: "../../store/generated/client.js#StoredMap",
  MapRevision: "../../store/maps.js#RevisionRow",
  Batch: "../../store/jobs/batches.js#BatchProgress",
  ComparisonRun: "../../catalog/comparison.js#ComparedRun",
  Schematic: "../../store/generated/client.js#Job as SchematicJob",
  Inspection: "../../catalog/tasks/instanceReading.js#Inspected",
  Solution: "../output.js#SolutionSource",
  UnsolvedLayout: "../output.js#UnsolvedLayoutSource",
  Node: "{ __typename: string }",
  InstanceConnection: "../pagination.js#Connection<InstanceRow>",
  JobConnection: "Connection<JobRow>",
  MapConnection: "Connection<StoredMap>",
  MapRevisionConnection: "Connection<RevisionRow>",
  BatchConnection: "Connection<BatchProgress>",
  LibraryConnection: "Connection<LibraryRow>",
  ComparisonConnection: "Connection<{ instance: InstanceRow; runs: ComparedRun[] }>",
};

/** The library writes the values of these in lower case, and so do the resolvers: GraphQL translates. */
const LOWER_CASE_ENUMS = [
  "InstanceKind",
  "ProblemFormat",
  "OutputFormat",
  "StripFormat",
  "Theme",
  "NameSpelling",
  "Style",
  "Grouping",
  "ColorChoice",
];

/** @param {string} filename */
async function writeResolverTypes(filename) {
  const built = buildASTSchema(schema);
  const enumValues = Object.fromEntries(
    LOWER_CASE_ENUMS.map((type) => {
      const values = assertEnumType(built.getType(type)).getValues();
      return [type, Object.fromEntries(values.map(({ name }) => [name, name.toLowerCase()]))];
    }),
  );
  const types = await codegen({
    filename,
    schema,
    documents: [],
    pluginMap: { typescript, resolvers },
    plugins: [{ typescript: {} }, { resolvers: {} }],
    config: {
      useTypeImports: true,
      enumsAsTypes: true,
      useIndexSignature: true,
      maybeValue: "T | null | undefined",
      scalars: { String: { input: "string", output: "string | Date" } },
      contextType: "../context.js#Context",
      mappers: MAPPERS,
      enumValues,
    },
  });
  writeGenerated(filename, `${types}\nexport const ENUM_VALUES = ${JSON.stringify(enumValues)};\n`);
}

/**
 * For each type, such as Batch, the fragment WholeBatch. It has all fields to any depth, but for those that take
 * arguments or lead to a Node, and for a connection's edges, which repeat its nodes.
 * @param {import("graphql").GraphQLSchema} built
 */
function wholeFragments(built) {
  const types = Object.values(built.getTypeMap()).filter(isObjectType);
  return types.flatMap((parent) => {
    const fields = Object.values(parent.getFields()).flatMap(({ name, args, type }) => {
      const named = getNamedType(type);
      if (args.length > 0 || name === "edges" || isNode(named)) return [];
      return isLeafType(named) ? name : `${name} { ...Whole${named.name} }`;
    });
    const isOwn = !parent.name.startsWith("__") && fields.length > 0;
    return isOwn ? `fragment Whole${parent.name} on ${parent.name} { ${fields.join(" ")} }` : [];
  });
}

/**
 * For each mutation, such as cancelJob, the operation CancelJob, unless one is `written` under that name. It passes
 * on all arguments. It asks for a map's details as `map`, for any other Node's id, or for the whole of another answer.
 * @param {import("graphql").GraphQLSchema} built
 * @param {string} written
 */
function plainMutations(built, written) {
  return Object.values(built.getMutationType()?.getFields() ?? {}).flatMap(({ name, args, type }) => {
    const title = name[0].toUpperCase() + name.slice(1);
    if (written.includes(`mutation ${title}(`)) return [];
    const named = getNamedType(type);
    const fields = isLeafType(named) ? "" : `{ ${isNode(named) ? "id" : `...Whole${named.name}`} }`;
    const [alias, answer] = named.name === "Map" ? ["map", "{ ...MapDetails }"] : [name, fields];
    const variables = args.map((arg) => `$${arg.name}: ${String(arg.type)}`);
    const passed = args.map((arg) => `${arg.name}: $${arg.name}`);
    return `mutation ${title}(${variables.join()}) { ${alias}: ${name}(${passed.join()}) ${answer} }`;
  });
}

const isNode = (/** @type {import("graphql").GraphQLNamedType} */ type) =>
  isObjectType(type) && type.getInterfaces().some(({ name }) => name === "Node");

/** @param {string} filename */
async function writePageOperations(filename) {
  const folder = "src/web/operations";
  const written = readdirSync(folder)
    .map((name) => read(`${folder}/${name}`))
    .join("\n");
  const built = buildASTSchema(schema);
  const document = parse([written, ...wholeFragments(built), ...plainMutations(built, written)].join("\n"));
  const types = await codegen({
    filename,
    schema,
    documents: [{ location: folder, document }],
    pluginMap: { operations },
    plugins: [{ operations: {} }],
    config: { scalars: { ID: "string" } },
  });
  const separate = Object.entries(separateOperations(document));
  const texts = separate.map(([name, alone]) => [name, stripIgnoredCharacters(print(alone))]);
  const signatures = separate.map(([name, alone]) => {
    const type = name + getOperationAST(alone)?.operation.replace(/^./, (letter) => letter.toUpperCase());
    return `${name}: { variables: ${type}Variables; answer: ${type} };`;
  });
  const table = `export const OPERATIONS = ${JSON.stringify(Object.fromEntries(texts), null, 2)};`;
  writeGenerated(filename, [types, "export interface Operations {", ...signatures, "}", table].join("\n"));
}

/**
 * The description of each engine begins with its title and a colon.
 * @param {string} filename
 */
function writeEngineTitles(filename) {
  const records = Object.entries({ ALGORITHMS: "Algorithm", METHODS: "Method" }).map(([name, type]) => {
    const values = assertEnumType(buildASTSchema(schema).getType(type)).getValues();
    const titles = values.map((value) => [value.name, value.description?.split(":")[0]]);
    return `export const ${name} = ${JSON.stringify(Object.fromEntries(titles))};`;
  });
  writeGenerated(filename, records.join("\n"));
}

writeEngineTitles("src/web/generated/engines.ts");
await writeResolverTypes("src/api/generated/schema.ts");
await writePageOperations("src/web/generated/operations.ts");
