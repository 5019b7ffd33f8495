// Measures a document before it is validated, since validation itself is quadratic in the fields that
// share a name. The walk merges fields as execution does, and gives up as soon as a limit is passed, so
// its own time is bounded by the cost limit. (graphql-query-complexity knows neither depth nor merged fields,
// and coerces all variables a second time.)
import {
  type ArgumentNode,
  type DefinitionNode,
  type DocumentNode,
  type FieldNode,
  getOperationAST,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  parse,
  type SelectionSetNode,
  TypeInfo,
  valueFromASTUntyped,
  type ValueNode,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { LRUCache } from "lru-cache";
import { refuseLargeJson } from "../formats/parseJson.js";
import { UncrossError } from "../core/model/errors.js";
import { type Input, InputLimits } from "./inputLimits.js";
import { type Limits, refusalAt } from "../catalog/limits.js";
import { DEFAULT_PAGE_SIZE } from "./pagination.js";

const byName = (table: Record<number, string[]>) =>
  new Map(Object.entries(table).flatMap(([value, names]) => names.map((name) => [name, Number(value)])));

const PAGED = new Set(["instances", "jobs", "batches", "libraries", "comparison", "maps"]);
const FILES = ["svg", "geoJson", "json", "content", "preview", "text", "document", "settledDocument"];
const MAP_CHANGES = ["createMap", "updateMap", "undoMap", "redoMap", "solveMap"];
const WHOLE_LIBRARY = ["export", "comparisonCsv", "comparisonSeries", "ranking", "runsCsv"];
/** Any other field costs 1. */
const FIELD_COSTS = byName({
  5000: [...WHOLE_LIBRARY, "importLibrary", "mergeLibrary", "solveLibrary", "generateInstances"],
  1000: ["check", "certificate", "problem", "inspect", "download", "makeSchematic"],
  200: [...FILES, ...MAP_CHANGES, "unsolvedLayout", "lineEnds", "lines", "stations", "wishes", "digest"],
  50: ["editInstance", "createInstance", "createNetwork", "importInstance", "copyInstance", "submitLayout"],
  10: [...PAGED, "totalCount", "batch", "bestSoFar"],
});
/** How often the fields below a list without pages count. */
const LIST_SIZES = byName({
  3: ["bestResults"],
  5: ["runs"],
  20: ["tracks", "crossingList", "lineEnds", "lines", "stations", "generateInstances"],
  100: ["__schema"],
});
/** The standard introspection query is deep; GraphQL's own rules keep it from looping. */
const INTROSPECTION_DEPTH = 20;

const CHARACTERS_PER_COST = 200;

const CACHED_DOCUMENTS = 500;
const LONG_QUERY = 10_000;

type Variables = Record<string, unknown>;

interface Parsed {
  document: DocumentNode;
  inputs: (Input & { value: ValueNode; definition: DefinitionNode })[];
}

/** The limits of a request, by HTTP and WebSocket alike. */
export class QueryLimits {
  readonly #parsed = new LRUCache<string, Parsed>({ max: CACHED_DOCUMENTS });

  constructor(
    private readonly limits: Limits,
    private readonly schema: GraphQLSchema,
  ) {}

  /** For JSON that the thread which answers all requests is about to parse. */
  refuseLargeJson(json: string | Buffer): void {
    try {
      refuseLargeJson(json, this.limits.bodyValues);
    } catch (error) {
      if (!(error instanceof UncrossError)) throw error;
      const what = `${error.message.replace(/\.$/, "")}. In all, a request may have only so many values`;
      throw refusalAt(this.limits, "bodyValues", what);
    }
  }

  /** Throws a plain `GraphQLError` for bad syntax, and any other error for a request past a limit. */
  parse(query: string, variables?: Variables | null, operationName?: string | null): DocumentNode {
    const { queryTokens, queryLength } = this.limits;
    const tooLong = (unit: string, limit: keyof Limits) =>
      refusalAt(this.limits, limit, `The query has too many ${unit}, so send large input as variables`);
    if (query.length > queryLength) throw tooLong("characters", "queryLength");
    try {
      const known = this.#parsed.get(query);
      const document =
        known?.document ?? parse(query, { maxLexicalTokens: queryTokens, maxComments: queryTokens });
      const operation = getOperationAST(document, operationName);
      const given = { ...defaultsOf(operation), ...variables };
      refuseCostly(document, given, this.limits);
      const inputs = known?.inputs ?? inputsOf(document, this.schema);
      if (!known && query.length <= LONG_QUERY) this.#parsed.set(query, { document, inputs });

      const inputLimits = new InputLimits(this.limits);
      for (const input of inputs) {
        // Another operation may have a variable of the same name, and of another type.
        if (input.definition === operation || input.definition.kind === Kind.FRAGMENT_DEFINITION)
          inputLimits.refuseIfOver(valueFromASTUntyped(input.value, given), input);
      }
      dropLocationsIfLong(document);
      return document;
    } catch (error) {
      if (error instanceof RangeError) throw tooDeep(this.limits);
      if (!(error instanceof GraphQLError)) throw error;
      error.extensions.code ??= "GRAPHQL_PARSE_FAILED";
      throw error.message.endsWith("Parsing aborted.") ? tooLong("tokens", "queryTokens") : error;
    }
  }
}

/** Each error would read the text from its start, to find its line. */
export function dropLocationsIfLong(document: DocumentNode): void {
  if ((document.loc?.end ?? 0) > LONG_QUERY)
    visit(document, { enter: (node: { loc?: unknown }) => void (node.loc = undefined) });
}

/** The arguments of all fields and directives. */
function inputsOf(document: DocumentNode, schema: GraphQLSchema): Parsed["inputs"] {
  const inputs: Parsed["inputs"] = [];
  const types = new TypeInfo(schema);
  for (const definition of document.definitions) {
    const Argument = ({ name: { value: place }, value }: ArgumentNode) => {
      const coordinate = `${types.getFieldDef()?.name ?? ""}.${place}`;
      inputs.push({ coordinate, type: types.getInputType() ?? undefined, place, value, definition });
    };
    visit(definition, visitWithTypeInfo(types, { Argument }));
  }
  return inputs;
}

const tooDeep = (limits: Limits) => refusalAt(limits, "queryDepth", "The query is nested too deeply");

/** Every definition counts, run or not, since every one is validated. */
function refuseCostly({ definitions, loc }: DocumentNode, variables: Variables, limits: Limits): void {
  const fragments = definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  const operations = definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
  const named = new Map(fragments.map((node) => [node.name.value, node.selectionSet]));
  const unspread = new Set(fragments.map((node) => node.selectionSet));
  let total = 0;

  function charge(cost: number): void {
    total += cost;
    if (total <= limits.queryCost) return;
    const what = "The query costs too much, so ask for smaller pages or fewer fields";
    throw refusalAt(limits, "queryCost", what);
  }

  /** A size past the page limit counts as 1: the resolver refuses it, with a message that says more. */
  function pageSize(field: FieldNode): number {
    const argument = field.arguments?.find(({ name }) => name.value === "first");
    const size = argument && valueFromASTUntyped(argument.value, variables);
    if (typeof size !== "number") return DEFAULT_PAGE_SIZE;
    return size >= 1 && size <= limits.pageSize ? size : 1;
  }

  /** The fields by response name. The fragments that they are spread from are added to `sets`. */
  function collect(sets: Set<SelectionSetNode>): Iterable<FieldNode[]> {
    const groups = new Map<string, FieldNode[]>();
    for (const set of sets) {
      unspread.delete(set);
      for (const node of set.selections) {
        if (node.kind === Kind.FIELD) {
          const key = (node.alias ?? node.name).value;
          if (!groups.get(key)?.push(node)) groups.set(key, [node]);
          continue;
        }
        charge(1);
        const fragment = node.kind === Kind.INLINE_FRAGMENT ? node.selectionSet : named.get(node.name.value);
        if (fragment) sets.add(fragment);
      }
    }
    return groups.values();
  }

  function walk(start: SelectionSetNode[], times: number, depthLeft: number, parent?: string): void {
    if (start.length === 0) return;
    if (depthLeft === 0) throw tooDeep(limits);
    const sets = new Set(start);
    const groups = collect(sets);
    charge((sets.size - start.length) ** 2);
    for (const fields of groups) {
      const name = fields[0].name.value;
      charge(times * (FIELD_COSTS.get(name) ?? 1) + fields.length * (fields.length - 1));
      // A run's history has no pages, and a map's has.
      const isPaged = PAGED.has(name) || (name === "history" && parent !== "runs");
      walk(
        fields.flatMap((node) => node.selectionSet ?? []),
        times * (isPaged ? pageSize(fields[0]) : (LIST_SIZES.get(name) ?? 1)),
        !parent && (name === "__schema" || name === "__type") ? INTROSPECTION_DEPTH : depthLeft - 1,
        name,
      );
    }
  }

  // Validation reads the variables in all fragments once for each operation.
  charge((Math.max(0, operations.length - 1) * (loc?.end ?? 0)) / CHARACTERS_PER_COST);
  for (const { selectionSet } of operations) walk([selectionSet], 1, limits.queryDepth);
  for (const set of unspread) walk([set], 1, limits.queryDepth);
}

function defaultsOf(operation: OperationDefinitionNode | null | undefined): Variables {
  return Object.fromEntries(
    (operation?.variableDefinitions ?? []).map(({ variable, defaultValue }) => [
      variable.name.value,
      defaultValue && valueFromASTUntyped(defaultValue),
    ]),
  );
}
