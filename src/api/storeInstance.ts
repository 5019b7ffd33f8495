import { insertInstances, type InstanceRow, type NewInstance } from "../store/instances.js";
import { isMissingParent } from "../store/transactions.js";
import { type Context, getOwn } from "./context.js";
import { notFound } from "./errors.js";
import { type GivenLabels, labelFaults, together, withoutNulls } from "../catalog/faults.js";

export interface Placement extends GivenLabels {
  libraryId?: string | null;
}

/** The way in for every new instance: checks its labels and its library, reads it, and stores it. */
export async function storeInstance(
  context: Context,
  { name, tags, source, libraryId }: Placement,
  read: () => Promise<NewInstance>,
): Promise<InstanceRow> {
  const labels = withoutNulls({ name, tags, source });
  return inLibrary(context, libraryId, async () => {
    const instance = await together(labelFaults(labels), read());
    const shelf = { workspace: context.workspace, libraryId: libraryId ?? null };
    const [id] = await insertInstances(context.db, shelf, [{ ...instance, ...labels }]);
    return getOwn(context, "instance", id);
  });
}

/** Refuses a library that is not the caller's, or that is deleted while `write` is under way. */
export async function inLibrary<Result>(
  context: Context,
  libraryId: string | null | undefined,
  write: () => Promise<Result>,
): Promise<Result> {
  if (libraryId == null) return write();
  await getOwn(context, "library", libraryId);
  return write().catch((error: unknown) => {
    if (isMissingParent(error)) notFound("library", libraryId);
    throw error;
  });
}
