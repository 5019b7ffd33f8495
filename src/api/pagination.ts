import { invalid } from "../catalog/faults.js";
import { type Limits, refusePast } from "../catalog/limits.js";
import { isId, isStorable } from "../store/text.js";
import type { PageInfo } from "./generated/schema.js";

export const DEFAULT_PAGE_SIZE = 50;
/** Ample for a name as a key. What is longer is not worth parsing. */
const MAX_CURSOR_LENGTH = 8000;

export interface PageArgs {
  first?: number | null;
  after?: string | null;
}

export interface Connection<Node> {
  nodes: Node[];
  /** It pairs the cursors with `this.nodes`, so a caller may put other nodes in the place of a page's own. */
  edges: (this: { nodes: unknown[] }) => { cursor: string; node: unknown }[];
  pageInfo: PageInfo;
  /** GraphQL calls it only if the field is asked for. */
  totalCount: () => Promise<number>;
}

const isText = (part: unknown) => typeof part === "string" && isStorable(part);
const isInt = (part: unknown) => typeof part === "number" && (part | 0) === part;
const isTime = (part: unknown) =>
  Number.isInteger(part) && Number(part) >= 0 && Number(part) < Date.UTC(9999);

/** The fields that lists are sorted by, with what a cursor may hold for each. */
const KEY_FIELDS = {
  id: (part: unknown) => typeof part === "string" && isId(part),
  sequence: Number.isSafeInteger,
  ...{ name: isText, sortName: isText },
  ...{ createdAt: isTime, updatedAt: isTime },
  ...{ revision: isInt, stationCount: isInt, lineCount: isInt, multiplicity: isInt },
};
type KeyField = keyof typeof KEY_FIELDS;

/** Makes Prisma's arguments for a page of the rows that meet a condition. */
type Page = <Where>(where: Where) => { where: { AND: (Where | object)[] }; orderBy: object[]; take: number };

/** A list in one order. A cursor holds the order's name and a node's key. */
interface List<Node> {
  order: string;
  key: (KeyField & keyof Node)[];
  ascending?: boolean;
  fetch: (page: Page, take: number, after?: unknown[]) => Promise<Node[]>;
  count: () => Promise<number>;
}

export async function paginate<Node>(
  { first, after }: PageArgs,
  limits: Limits,
  list: List<Node>,
): Promise<Connection<Node>> {
  const size = pageSize(first, limits);
  const last = after == null ? undefined : readCursor(after, list);
  const orderBy = list.key.map((field) => ({ [field]: list.ascending ? "asc" : "desc" }));
  const past = last ? pastKey(list.key, last, list.ascending ? "gt" : "lt") : {};
  const take = size + 1;
  const found = await list.fetch((where) => ({ where: { AND: [where, past] }, orderBy, take }), take, last);
  const nodes = found.slice(0, size);
  const partOf = (value: unknown) => (typeof value === "string" ? value : Number(value));
  const keyOf = (node: Node) => [list.order, ...list.key.map((field) => partOf(node[field]))];
  const cursorOf = (node: Node) => Buffer.from(JSON.stringify(keyOf(node))).toString("base64url");
  const [startCursor, endCursor] = [nodes.at(0), nodes.at(-1)].map((node) => node && cursorOf(node));
  return {
    nodes,
    edges() {
      return this.nodes.map((node, index) => ({ node, cursor: cursorOf(nodes[index]) }));
    },
    pageInfo: { hasNextPage: found.length > size, hasPreviousPage: after != null, startCursor, endCursor },
    totalCount: list.count,
  };
}

function pageSize(first: number | null | undefined, limits: Limits): number {
  if (first == null) return Math.min(DEFAULT_PAGE_SIZE, limits.pageSize);
  if (first < 0) throw invalid("first", "may not be negative");
  refusePast(limits, "pageSize", first, "entries on a page", "first");
  return first;
}

/** The bound on the first field stands alone, so that an index can start there. */
function pastKey([field, ...fields]: string[], [value, ...values]: unknown[], way: "gt" | "lt"): object {
  const past = { [field]: { [way]: value } };
  return fields.length === 0
    ? past
    : { [field]: { [`${way}e`]: value }, OR: [past, pastKey(fields, values, way)] };
}

function readCursor<Node>(cursor: string, { order, key }: List<Node>): unknown[] {
  try {
    const json = Buffer.from(cursor.slice(0, MAX_CURSOR_LENGTH), "base64url").toString();
    const [name, ...parts] = JSON.parse(json) as unknown[];
    const fits = parts.length === key.length && key.every((field, at) => KEY_FIELDS[field](parts[at]));
    if (name === order && fits)
      return parts.map((part, at) => (KEY_FIELDS[key[at]] === isTime ? new Date(part as number) : part));
  } catch {
    // What is no JSON list is no cursor either.
  }
  throw invalid("after", "this is no cursor of this list in this order");
}
