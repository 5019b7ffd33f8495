// Every export is a task that takes a map through one of its stages. The stored instance is the map's source.
import { applyEdits } from "../../building/edits/applyEdits.js";
import { refuseIgnoredPins } from "../../core/model/ignoredPins.js";
import type { Instance } from "../../core/model/instance.js";
import { whyUnsuited } from "../../core/solvers/engines/table.js";
import { resolveOptions } from "../../core/solvers/solveOptions.js";
import { parseJson } from "../../formats/parseJson.js";
import type { SolveOptions } from "../../core/solvers/solveOptions.js";
import type { ReadOptions } from "../../formats/reading.js";
import type { OutputOptions } from "../../outputs/formats.js";
import type { Placement } from "../../schematic/placement/placement.js";

type MapDocument = Placement & {
  read?: ReadOptions;
  solve?: Pick<SolveOptions, "model" | "weights" | "algorithm" | "timeLimitSeconds" | "changePrice">;
  look?: OutputOptions;
  keep?: unknown;
};
import { canonicalHash } from "../../store/canonicalHash.js";
import { invalid, within } from "../faults.js";
import type { Limits } from "../limits.js";
import { fromStored, type Stored, toStored } from "../storedInstance.js";

interface MapInput extends Stored {
  document: string;
}

const documentOf = (text: string) => within("document", async () => (await parseJson(text)) as MapDocument);

export async function readingOfMap({ document }: { document: string }) {
  return (await documentOf(document)).read;
}

/** What the document asks of a job, with the defaults that do not depend on the service. */
function solveOf(instance: Instance, { changePrice, ...given }: NonNullable<MapDocument["solve"]>) {
  refuseIgnoredPins(instance, given);
  const { model, weights, algorithm } = resolveOptions(instance, given);
  const unsuited = whyUnsuited({ model, algorithm }, instance.kind, !instance.wishes);
  if (unsuited) throw invalid("algorithm", unsuited);
  const { timeLimitSeconds } = given;
  return {
    model,
    weights: model === "WEIGHTED" ? weights : undefined,
    algorithm,
    timeLimitSeconds,
    changePrice,
  };
}

export async function deriveMap(input: MapInput & { solution?: string; limits: Limits }) {
  const {
    read,
    solve = {},
    look = {},
    keep,
    positions,
    junctions,
    courses,
    ...edits
  } = await documentOf(input.document);
  const { instance, warnings } = applyEdits(fromStored(input), edits);
  const stored = toStored(instance, input.limits);
  const { fonts, ...ownLook } = look;
  if (fonts) warnings.push("look.fonts: the service opens no file that a map names, and uses its own fonts");
  const { checkOutputOptions } = await import("../../outputs/writeResult.js");
  await within("document.look", () => checkOutputOptions(instance, "svg", ownLook));
  const asked = await within("document.solve", () => solveOf(instance, solve));
  return {
    instance: stored,
    solve: asked,
    keep: undefined as string | undefined,
    keepsSolution: false,
    derived: {
      problemKey: canonicalHash([stored.contentHash, asked]),
      keepKey: canonicalHash([keep]),
      shapeKey: canonicalHash([stored.content, positions, junctions, courses]),
      isPlaced: false,
      look: JSON.stringify(ownLook),
      warnings,
    },
  };
}

export function settleMap(input: MapInput & { solution?: string; schematic?: string; read: object }) {
  const { positions, junctions, courses } = JSON.parse(input.schematic ?? "{}") as Placement;
  const document = JSON.parse(input.document) as MapDocument;
  return JSON.stringify({ ...document, ...(positions && { positions, junctions, courses }) });
}
