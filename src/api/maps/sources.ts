// Which instance a map's document applies to.
import { invalid, within } from "../../catalog/faults.js";
import type { TaskInput } from "../../catalog/taskPool.js";
import type { Edits } from "../../building/edits/document.js";
import { parseJson } from "../../formats/parseJson.js";
import { canonicalHash } from "../../store/canonicalHash.js";
import type { InstanceRow, NewInstance } from "../../store/instances.js";
import { type Context, getOwn, runOn } from "../context.js";
import { withSource } from "../storeInstance.js";

const readOptionsOf = ({ readOptions }: Pick<InstanceRow, "readOptions">) =>
  JSON.parse(readOptions ?? "{}") as object;

/** The map that an instance amounts to. */
export async function asMap({ load }: Context, instance: InstanceRow) {
  const { id, originalId, kind, pinCount } = instance;
  const edits = originalId && (await load.edits(id))?.edits;
  const read = readOptionsOf(instance);
  const document = {
    read: Object.keys(read).length > 0 ? read : undefined,
    ...(edits && ((await parseJson(edits)) as Edits)),
    solve: kind === "network" && pinCount > 0 ? { model: "periphery" } : undefined,
  };
  return { givenId: originalId ?? id, document: JSON.stringify(document, null, 2) };
}

/** The id of a stored instance that was read as the document says, or else the file read anew. */
export async function sourceFor(
  context: Context,
  given: InstanceRow,
  { mapId, document }: { mapId: string; document: string },
): Promise<string | NewInstance> {
  const options = await context.run("readingOfMap", { document });
  if (!options) return given.id;
  const earlier = await context.db.instance.findMany({
    where: { sourceIn: { some: { mapId, givenId: given.id } } },
    select: { id: true, readOptions: true },
  });
  const known = [given, ...earlier].find(
    (one) => canonicalHash(readOptionsOf(one)) === canonicalHash(options),
  );
  if (known) return known.id;

  const { fileId, name } = given;
  const asItIs = `Leave "read" out, or give ${JSON.stringify(readOptionsOf(given))}, as it was read`;
  if (fileId === null) {
    const cause = "the source has no kept file to read again, which POST /files and a fileId give it";
    throw invalid("map.read", `${cause}. ${asItIs}`);
  }
  if ((await context.load.edits(given.id))?.edits != null)
    throw invalid("map.read", `reading the source again would lose the edits that made it. ${asItIs}`);
  const read = () => withSource(context, { fileId }, (file) => context.run("read", { ...file, options }));
  return { ...(await within("map.read", read)), name, fileId, unlisted: true };
}

/** The document with the options that its source was read with, and with what is given of the result. */
export async function settle(
  context: Context,
  sourceId: string,
  parts: Omit<TaskInput<"settleMap">, "name" | "content" | "read">,
) {
  const read = readOptionsOf(await getOwn(context, "instance", sourceId));
  return runOn(context, sourceId, "settleMap", { ...parts, read });
}
