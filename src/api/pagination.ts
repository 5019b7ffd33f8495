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

const KEY_PARTS = {
  id: (part: unknown) => typeof part === "string" && isId(part),
  text: (part: unknown) => typeof part === "string" && isStorable(part),
  int: (part: unknown) => typeof part === "number" && (part | 0) === part,
  long: Number.isSafeInteger,
  time: (part: unknown) => Number.isInteger(part) && Number(part) >= 0 && Number(part) < Date.UTC(9999),
};

/** A list in one order. A cursor holds the order's name and a node's key. */
interface List<Node, Key extends unknown[]> {
  order: string;
  keyParts: (keyof typeof KEY_PARTS)[];
  keyOf: (node: Node) => Key;
  fetch: (take: number, after: Key | undefined) => Promise<Node[]>;
  count: () => Promise<number>;
}

export async function paginate<Node, Key extends unknown[]>(
  { first, after }: PageArgs,
  limits: Limits,
  list: List<Node, Key>,
): Promise<Connection<Node>> {
  const size = pageSize(first, limits);
  const found = await list.fetch(size + 1, after == null ? undefined : readCursor(after, list));
  const nodes = found.slice(0, size);
  const cursorOf = (node: Node) =>
    Buffer.from(JSON.stringify([list.order, ...list.keyOf(node)])).toString("base64url");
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

function readCursor<Node, Key extends unknown[]>(cursor: string, { order, keyParts }: List<Node, Key>): Key {
  try {
    const json = Buffer.from(cursor.slice(0, MAX_CURSOR_LENGTH), "base64url").toString();
    const [name, ...key] = JSON.parse(json) as unknown[];
    const fits =
      key.length === keyParts.length && keyParts.every((part, index) => KEY_PARTS[part](key[index]));
    if (name === order && fits) return key as Key;
  } catch {
    // What is no JSON list is no cursor either.
  }
  throw invalid("after", "this is no cursor of this list in this order");
}
