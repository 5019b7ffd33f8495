// Keyset pagination: a page starts right after the last row of the one before, by a comparison of
// (sort column, id) that one index answers, so its cost does not grow with the library. Prisma cannot
// write such a comparison, hence the SQL.
import type { Model } from "../core/model/costModel.js";
import type { Instance } from "../core/model/instance.js";
import { IS_ITS_BEST } from "./bestResults.js";
import { columnOf, type Database, queryUntil, selecting } from "./client.js";
import { Prisma } from "./generated/client.js";
import { BULKY, type InstanceRow } from "./instances.js";
import { objectiveKey } from "./results.js";
import { fold, storable } from "./text.js";

const { empty, join, raw, sql } = Prisma;

/** Whoever searches. Once `gone` aborts, nobody waits for the answer, and the search stops. */
export interface Asker {
  db: Database;
  gone?: AbortSignal;
}

type Range = Partial<Record<"min" | "max", number | null>>;

export interface InstanceSearch {
  workspace: string;
  /** Must be the workspace's own. */
  libraryId?: string;
  search?: string;
  tags?: string[];
  withoutTags?: string[];
  kind?: Instance["kind"];
  contentHash?: string;
  solved?: boolean;
  /** What `solved` speaks of. Default: each instance's default model. */
  model?: Model;
  /** Whether no other instance has it as its parent. */
  latest?: boolean;
  claimed?: boolean;
  inLibrary?: boolean;
  inMap?: boolean;
  stationCount?: Range;
  lineCount?: Range;
  multiplicity?: Range;
}

type SortColumn = "id" | "sortName" | "stationCount" | "lineCount" | "multiplicity";

export interface InstancePage {
  sortBy: SortColumn;
  descending: boolean;
  /** The sort value and the id of the row before the page. */
  after?: unknown[];
  take: number;
}

const ROW = selecting(Object.keys(Prisma.InstanceScalarFieldEnum).filter((field) => !(field in BULKY)));

function solvedUnder(model: Model | undefined): Prisma.Sql {
  if (!model) return sql`solved`;
  return sql`EXISTS (SELECT FROM best_results best
    WHERE ${IS_ITS_BEST} AND objective = ${objectiveKey({ model })} AND lower_bound >= cost)`;
}

/** As `standingClaim`. */
const IS_CLAIMED = sql`EXISTS (SELECT FROM best_results best
  WHERE ${IS_ITS_BEST} AND claimed_lower_bound > lower_bound AND claimed_lower_bound <= cost)`;
const IS_LATEST = sql`NOT EXISTS (SELECT FROM instances child WHERE child.parent_id = instances.id)`;

/** For `LIKE`: each word of a search, as the text that an instance is found by has it. */
export const searchedWords = (search = ""): string[] =>
  (fold(search).match(/\S+/g) ?? []).map((word) => word.replace(/[\\%_]/g, "\\$&"));

function conditions(search: InstanceSearch): Prisma.Sql[] {
  const { workspace, libraryId, tags, withoutTags, kind, contentHash } = search;
  const all = [
    libraryId ? sql`library_id = ${libraryId}::uuid` : sql`workspace = ${workspace} AND NOT unlisted`,
  ];
  for (const word of searchedWords(search.search)) all.push(sql`search_text LIKE ${`%${word}%`}`);
  if (tags?.length) all.push(sql`tags @> ${tags.map(storable)}::text[]`);
  if (withoutTags?.length) all.push(sql`NOT tags && ${withoutTags.map(storable)}::text[]`);
  if (kind) all.push(sql`kind = ${kind}`);
  if (contentHash !== undefined) all.push(sql`content_hash = ${storable(contentHash)}`);
  for (const [isWanted, holds] of [
    [search.solved, solvedUnder(search.model)],
    [search.latest, IS_LATEST],
    [search.claimed, IS_CLAIMED],
    [search.inLibrary, sql`library_id IS NOT NULL`],
    [search.inMap, sql`EXISTS (SELECT FROM map_revisions WHERE given_id IN (instances.id, original_id))`],
  ] as const) {
    if (isWanted !== undefined) all.push(sql`${isWanted ? empty : sql`NOT`} ${holds}`);
  }
  for (const name of ["stationCount", "lineCount", "multiplicity"] as const) {
    const { min, max } = search[name] ?? {};
    if (min != null) all.push(sql`${raw(columnOf(name))} >= ${min}`);
    if (max != null) all.push(sql`${raw(columnOf(name))} <= ${max}`);
  }
  return all;
}

export function searchInstances({ db, gone }: Asker, search: InstanceSearch, page: InstancePage) {
  const columns = page.sortBy === "id" ? ["id"] : [columnOf(page.sortBy), "id"];
  const where = conditions(search);
  if (page.after) {
    const values = join(page.after.slice(-columns.length));
    where.push(sql`(${raw(columns.join())}) ${raw(page.descending ? "<" : ">")} (${values})`);
  }
  const order = raw(columns.map((column) => (page.descending ? `${column} DESC` : column)).join());
  const query = sql`SELECT ${ROW} FROM instances WHERE ${join(where, " AND ")} ORDER BY ${order} LIMIT ${page.take}`;
  return queryUntil<InstanceRow>(db, query, gone);
}

/** It shares its conditions with the search, and so is SQL too. */
export async function countInstances({ db, gone }: Asker, search: InstanceSearch): Promise<number> {
  const query = sql`SELECT count(*)::int FROM instances WHERE ${join(conditions(search), " AND ")}`;
  const [{ count }] = await queryUntil<{ count: number }>(db, query, gone);
  return count;
}

/** Every match, a chunk at a time. */
export async function* scanInstances(asker: Asker, search: InstanceSearch, sortBy: SortColumn) {
  const page: InstancePage = { sortBy, descending: false, take: 500 };
  for (;;) {
    const rows = await searchInstances(asker, search, page);
    if (rows.length === 0) return;
    yield rows;
    const last = rows[rows.length - 1];
    page.after = [last[sortBy], last.id];
  }
}
