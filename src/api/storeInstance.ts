import { parse } from "node:path";
import { type GivenLabels, invalid, labelFaults, together, withoutNulls } from "../catalog/faults.js";
import { readChunks, withTemporaryFile } from "../catalog/files.js";
import type { Source } from "../catalog/tasks/instanceReading.js";
import { Refusal } from "../jobs/refusal.js";
import { bulkTransaction, type Queryable } from "../store/client.js";
import { insertInstances, type InstanceRow, type NewInstance } from "../store/instances.js";
import type { Context } from "./context.js";
import { refuseIfDeleted } from "./errors.js";
import type { InspectInput } from "./generated/schema.js";

interface Extras {
  edits?: string | null;
  /** Stores more in the transaction that stores the instance as it was read. */
  alongside?: (tx: Queryable, id: string, instance: NewInstance) => Promise<void>;
}

/**
 * The way in for every new instance: checks its labels and its library, reads it, and stores it. With `edits`,
 * it also stores the version that they make of it, and that one goes into the library.
 */
export async function storeInstance(
  context: Context,
  { name, tags, source, libraryId }: GivenLabels & { libraryId?: string | null },
  read: () => Promise<NewInstance>,
  { edits, alongside }: Extras = {},
): Promise<InstanceRow> {
  const { db, workspace } = context;
  const labels = withoutNulls({ name, tags, source });
  return inLibrary(context, libraryId, async () => {
    const instance = { ...(await together(labelFaults(labels), read())), ...labels };
    const edited =
      edits == null
        ? undefined
        : await context.run("edit", { name: instance.name, content: instance.content, edits });
    const [id] = await bulkTransaction(db, async (tx) => {
      const shelf = { workspace, libraryId };
      const [originalId] = await insertInstances(tx, edited ? { workspace } : shelf, [instance]);
      await alongside?.(tx, originalId, instance);
      if (!edited) return [originalId];
      const lineage = { ...inheritedFrom(instance), parentId: originalId, originalId };
      return insertInstances(tx, shelf, [{ ...edited, ...lineage }]);
    });
    return context.getOwn("instance", id);
  });
}

/** They say that an instance is just as the product made it. */
const TAGS_OF_ORIGIN = ["example", "generated"];

/** What an edited version keeps. */
export function inheritedFrom(parent: InstanceRow | NewInstance) {
  const { name, source, warnings, fileId, readOptions, reading } = parent;
  const tags = parent.tags.filter((tag) => !TAGS_OF_ORIGIN.includes(tag));
  return { name, tags, source, warnings, fileId, readOptions, reading };
}

/** Refuses a library that is not the caller's, or that is deleted while `write` is under way. */
export async function inLibrary<Result>(
  context: Context,
  libraryId: string | null | undefined,
  write: () => Promise<Result>,
): Promise<Result> {
  if (libraryId != null) await context.getOwn("library", libraryId);
  return write().catch(refuseIfDeleted("The library or the file"));
}

/** Lends `use` the file that came with a request, or the kept one that it names. */
export async function withSource<Result>(
  context: Context,
  { content, encoding, fileId }: Pick<InspectInput, "content" | "encoding" | "fileId">,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  if (content != null && fileId == null) return use({ content, base64: encoding === "BASE64" });
  if (content != null || fileId == null) throw invalid("content", "give either this or fileId");
  const file = await context.getOwn("file", fileId);
  return withTemporaryFile(readChunks(context.db, file.id), (path, bytes) => {
    if (bytes !== file.bytes) throw new Refusal("NOT_FOUND", "The file has been deleted.");
    return use({ path, fallbackName: parse(file.name).name });
  });
}
