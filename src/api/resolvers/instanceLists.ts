import { throwIfAny } from "../../core/model/errors.js";
import type { InstanceRow } from "../../store/instances.js";
import {
  countInstances,
  type InstanceSearch,
  searchInstances,
  type SortColumn,
} from "../../store/instanceSearch.js";
import type { Library } from "../../store/libraries.js";
import type { Context } from "../context.js";
import { labelFaults, placedAt, tagFaults, textFaults, withoutNulls } from "../../catalog/faults.js";
import type { InstanceFilter, InstanceSort, QueryInstancesArgs } from "../generated/schema.js";
import { type Connection, paginate } from "../pagination.js";

const SORTS: Record<InstanceSort, [SortColumn, "id" | "text" | "int"]> = {
  CREATED_AT: ["id", "id"],
  NAME: ["sortName", "text"],
  STATION_COUNT: ["stationCount", "int"],
  LINE_COUNT: ["lineCount", "int"],
  MULTIPLICITY: ["multiplicity", "int"],
};

export function searchFor(
  workspace: string,
  library: { id: string } | undefined,
  filter?: InstanceFilter | null,
): InstanceSearch {
  const given = withoutNulls(filter);
  const faults = [
    ...textFaults("search", given.search),
    ...labelFaults(given),
    ...tagFaults(given.withoutTags, "withoutTags"),
  ];
  throwIfAny(placedAt("filter", faults));
  return { ...given, workspace, libraryId: library?.id };
}

export async function listInstances(
  context: Context,
  library: Library | undefined,
  args: Partial<QueryInstancesArgs>,
): Promise<Connection<InstanceRow>> {
  const scope = library ?? (context.onlyLibraryId ? { id: context.onlyLibraryId } : undefined);
  const search = searchFor(context.workspace, scope, args.filter);
  const { field, direction } = args.orderBy ?? { field: "CREATED_AT", direction: "DESC" };
  const [sortBy, keyPart] = SORTS[field];
  const descending = direction === "DESC";
  return paginate(args, context.limits, {
    order: `${field} ${descending ? "DESC" : "ASC"}`,
    keyParts: [keyPart, "id"],
    keyOf: (row: InstanceRow): [string | number, string] => [row[sortBy], row.id],
    fetch: (take, after) => searchInstances(context, search, { sortBy, descending, take, after }),
    count: async () => keptCount(library, args.filter) ?? (await countInstances(context, search)),
  });
}

/** A library keeps the counts that are asked for most, so that they need no scan. */
function keptCount(library: Library | undefined, filter?: InstanceFilter | null): number | undefined {
  const { solved, ...others } = withoutNulls(filter);
  if (!library || Object.keys(others).length > 0) return undefined;
  if (solved === undefined) return library.instanceCount;
  return solved ? library.solvedCount : library.instanceCount - library.solvedCount;
}
