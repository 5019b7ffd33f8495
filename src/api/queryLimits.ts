// Measures a document before it is validated, since validation itself is quadratic in the fields that
// share a name. The walk merges fields as execution does, and gives up as soon as a limit is passed, so
// its own time is bounded by the cost limit.
import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type OperationDefinitionNode,
  parse,
  type SelectionSetNode,
  valueFromASTUntyped,
} from "graphql";
import { ApiError } from "./errors.js";
import { type Limits, pastLimit } from "../catalog/limits.js";
import { DEFAULT_PAGE_SIZE } from "./pagination.js";

const each = (value: number, names: string[]) => names.map((name) => [name, value] as const);

/** Any other field costs 1. */
const FIELD_COSTS = new Map([
  ...each(5000, [
    "export",
    "comparisonCsv",
    "comparisonSeries",
    "importLibrary",
    "solveLibrary",
    "generateInstances",
  ]),
  ...each(1000, ["check", "problem", "inspect", "download", "makeSchematic"]),
  ...each(200, ["svg", "geoJson", "json", "content", "unsolvedLayout", "lineEnds", "lines"]),
  ...each(200, ["stations", "wishes", "preview", "text"]),
  ...each(50, [
    "editInstance",
    "createInstance",
    "createNetwork",
    "importInstance",
    "copyInstance",
    "submitLayout",
  ]),
  ...each(10, [
    "instances",
    "jobs",
    "batches",
    "libraries",
    "comparison",
    "totalCount",
    "batch",
    "bestSoFar",
  ]),
]);
const PAGED = new Set(["instances", "jobs", "batches", "libraries", "comparison"]);
/** How often the fields below a list without pages count. */
const LIST_SIZES = new Map([
  ["bestResults", 3],
  ["runs", 5],
  ...each(20, ["tracks", "crossingList", "lineEnds", "lines", "stations", "generateInstances"]),
  ["__schema", 100],
]);
/** The standard introspection query is deep; GraphQL's own rules keep it from looping. */
const INTROSPECTION_DEPTH = 20;

const CACHED_DOCUMENTS = 500;
const CACHED_LENGTH = 10_000;

type Variables = Record<string, unknown>;

export class QueryLimits {
  readonly #limits: Limits;
  readonly #documents = new Map<string, DocumentNode>();

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** Throws an `ApiError` for a document past a limit, and a plain `GraphQLError` for bad syntax. */
  parse(query: string, variables: Variables | null | undefined): DocumentNode {
    const { queryTokens } = this.#limits;
    try {
      const document =
        this.#documents.get(query) ??
        parse(query, { maxLexicalTokens: queryTokens, maxComments: queryTokens });
      new Measure(document, variables ?? {}, this.#limits).refuseIfOver();
      if (this.#documents.size >= CACHED_DOCUMENTS) this.#documents.clear();
      if (query.length <= CACHED_LENGTH) this.#documents.set(query, document);
      return document;
    } catch (error) {
      if (error instanceof RangeError) throw tooDeep(this.#limits);
      if (!(error instanceof GraphQLError)) throw error;
      error.extensions.code ??= "GRAPHQL_PARSE_FAILED";
      if (!error.message.endsWith("Parsing aborted.")) throw error;
      const what = "The query has too many tokens, so send large input as variables";
      throw new ApiError("LIMIT_EXCEEDED", pastLimit(what, this.#limits, "queryTokens"));
    }
  }
}

const tooDeep = (limits: Limits) =>
  new ApiError("QUERY_TOO_DEEP", pastLimit("The query is nested too deeply", limits, "queryDepth"));

class Measure {
  readonly #document: DocumentNode;
  readonly #limits: Limits;
  readonly #given: Variables;
  readonly #fragments = new Map<string, FragmentDefinitionNode>();
  readonly #spread = new Set<FragmentDefinitionNode>();
  #variables: Variables = {};
  #cost = 0;

  constructor(document: DocumentNode, variables: Variables, limits: Limits) {
    this.#document = document;
    this.#given = variables;
    this.#limits = limits;
    for (const node of document.definitions) {
      if (node.kind === Kind.FRAGMENT_DEFINITION) this.#fragments.set(node.name.value, node);
    }
  }

  /** Every definition counts, run or not, since every one is validated. */
  refuseIfOver(): void {
    const { definitions } = this.#document;
    for (const node of definitions) {
      if (node.kind !== Kind.OPERATION_DEFINITION) continue;
      this.#variables = { ...defaultsOf(node), ...this.#given };
      this.#walk([node.selectionSet], 1, this.#limits.queryDepth, true);
    }
    for (const node of definitions) {
      if (node.kind !== Kind.FRAGMENT_DEFINITION || this.#spread.has(node)) continue;
      this.#walk([node.selectionSet], 1, this.#limits.queryDepth, true);
    }
  }

  #walk(sets: SelectionSetNode[], times: number, depthLeft: number, isRoot = false): void {
    if (sets.length === 0) return;
    if (depthLeft === 0) throw tooDeep(this.#limits);
    const { groups, fragments } = this.#collect(sets);
    this.#charge(fragments * fragments);
    for (const fields of groups) {
      const [field] = fields;
      const name = field.name.value;
      const comparisons = (fields.length - 1) * fields.reduce((sum, node) => sum + 1 + argumentSize(node), 0);
      this.#charge(times * (FIELD_COSTS.get(name) ?? 1) + (fragments + 1) * comparisons + fragments);
      this.#walk(
        fields.flatMap((node) => node.selectionSet ?? []),
        times * (PAGED.has(name) ? this.#pageSize(field) : (LIST_SIZES.get(name) ?? 1)),
        isRoot && (name === "__schema" || name === "__type") ? INTROSPECTION_DEPTH : depthLeft - 1,
      );
    }
  }

  /** The fields by response name, with fragments spread out. */
  #collect(start: SelectionSetNode[]): { groups: Iterable<FieldNode[]>; fragments: number } {
    const groups = new Map<string, FieldNode[]>();
    const sets = new Set(start);
    for (const { selections } of sets) {
      for (const node of selections) {
        if (node.kind === Kind.FIELD) {
          const key = (node.alias ?? node.name).value;
          if (!groups.get(key)?.push(node)) groups.set(key, [node]);
          continue;
        }
        this.#charge(1);
        const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : this.#fragments.get(node.name.value);
        if (fragment) sets.add(fragment.selectionSet);
        if (fragment?.kind === Kind.FRAGMENT_DEFINITION) this.#spread.add(fragment);
      }
    }
    return { groups: groups.values(), fragments: sets.size - start.length };
  }

  /** A size past the page limit counts as 1: the resolver refuses it, with a message that says more. */
  #pageSize(field: FieldNode): number {
    const argument = field.arguments?.find(({ name }) => name.value === "first");
    const size = argument && valueFromASTUntyped(argument.value, this.#variables);
    if (typeof size !== "number") return DEFAULT_PAGE_SIZE;
    return size >= 1 && size <= this.#limits.pageSize ? size : 1;
  }

  #charge(cost: number): void {
    this.#cost += cost;
    if (this.#cost <= this.#limits.queryCost) return;
    const what = "The query costs too much, so ask for smaller pages or fewer fields";
    throw new ApiError("QUERY_TOO_COSTLY", pastLimit(what, this.#limits, "queryCost"));
  }
}

function defaultsOf({ variableDefinitions = [] }: OperationDefinitionNode): Variables {
  return Object.fromEntries(
    variableDefinitions.map(({ variable, defaultValue }) => [
      variable.name.value,
      defaultValue && valueFromASTUntyped(defaultValue),
    ]),
  );
}

/** In characters: fields that share a name have their arguments printed and compared. */
function argumentSize({ arguments: given = [] }: FieldNode): number {
  return given.reduce((sum, { loc }) => sum + (loc ? loc.end - loc.start : 0), 0);
}
