// The file that a library is exported to; docs/libraries.md describes it. Nothing in it is trusted.
import { z } from "zod";
import { corridorFromJson, corridorToJson } from "../../formats/corridorJson.js";
import { networkFromGeoJson } from "../../formats/lineGraphReader.js";
import { toLineGraph } from "../../formats/lineGraphWriter.js";
import { parseJson } from "../../formats/parseJson.js";
import { MODELS } from "../../model/costModel.js";
import { type Fault, quote, throwIfAny, UncrossError } from "../../model/errors.js";
import type { Instance } from "../../model/instance.js";
import type { Layout } from "../../model/layout.js";
import type { Solution } from "../../model/solution.js";
import type { BestResult } from "../../store/generated/client.js";
import type { Labels, NewInstance } from "../../store/instances.js";
import type { NewLibrary } from "../../store/libraries.js";
import { parseObjectiveKey } from "../../store/objectiveKey.js";
import { standingClaim } from "../../store/bestResults.js";
import { labelFaults } from "../faults.js";
import { LIBRARY_FORMAT } from "../libraryFormat.js";
import type { Limits } from "../limits.js";
import { asSolution, solveBriefly, toResult } from "./results.js";
import { fromStored, type Stored, toStored } from "../storedInstance.js";

const ResultEntry = z.object({
  model: z.enum(MODELS),
  weights: z.record(z.string(), z.number()).optional(),
  cost: z.number().optional(),
  lowerBound: z.int().nonnegative().default(0),
  claimedLowerBound: z.int().nonnegative().default(0),
  tracks: z.array(z.unknown()),
});
const InstanceEntry = z.object({
  name: z.string(),
  tags: z.array(z.string()).default([]),
  source: z.string().default(""),
  kind: z.enum(["corridor", "network"]),
  instance: z.unknown(),
  results: z.array(ResultEntry).default([]),
});
const Header = z.object({ format: z.literal(LIBRARY_FORMAT.format), version: z.unknown() });
const LibraryFile = z.object({
  name: z.string(),
  description: z.string().default(""),
  instances: z.array(InstanceEntry),
});

/** One line of the file for each instance. */
export function writeEntries({
  entries,
}: {
  entries: (Stored & Labels & { results: BestResult[] })[];
}): string[] {
  return entries.map(({ name, tags, source, content, results }) => {
    const instance = JSON.parse(content) as Instance;
    return JSON.stringify({
      name,
      tags,
      source,
      kind: instance.kind,
      instance: instance.kind === "corridor" ? corridorToJson(instance) : toLineGraph(instance),
      results: results.map(({ objective, cost, lowerBound, claimedLowerBound, solution }) => ({
        ...parseObjectiveKey(objective),
        cost,
        lowerBound,
        claimedLowerBound: standingClaim({ cost, lowerBound, claimedLowerBound }),
        tracks: (JSON.parse(solution) as Solution).tracks,
      })),
    });
  });
}

export async function readLibrary({
  content,
  limits,
}: {
  content: string;
  limits: Limits;
}): Promise<NewLibrary> {
  const file = readShape(await parseJson(content.replace(/^\uFEFF/, "")));
  const faults = labelFaults(file);
  const instances = file.instances.flatMap(
    (entry, index) => readEntry(entry, `instances[${index}]`, limits, faults) ?? [],
  );
  throwIfAny(faults);
  await proveClaims(instances);
  return { name: file.name, description: file.description, instances };
}

function readShape(value: unknown): z.infer<typeof LibraryFile> {
  const header = Header.safeParse(value);
  if (!header.success) {
    throw new UncrossError(
      "INVALID_INPUT",
      `This is no exported library: its "format" is not "${LIBRARY_FORMAT.format}".`,
    );
  }
  if (header.data.version !== LIBRARY_FORMAT.version) {
    const message = `this release reads version ${LIBRARY_FORMAT.version}, not ${quote(header.data.version)}`;
    throw new UncrossError("INVALID_INPUT", [{ place: "version", message }]);
  }
  const file = LibraryFile.safeParse(value);
  if (file.success) return file.data;
  const faults = file.error.issues.map(({ path, message }) => ({ place: z.core.toDotPath(path), message }));
  throw new UncrossError("INVALID_INPUT", faults);
}

/** Adds what `read` throws to `faults`, placed within the file. */
function at<Value>(place: string, faults: Fault[], read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UncrossError)) throw error;
    const placed = error.faults.map((fault) => ({
      ...fault,
      place: fault.place ? `${place}.${fault.place}` : place,
    }));
    if (error.code === "LIMIT_EXCEEDED") throw new UncrossError(error.code, placed);
    for (const fault of placed) faults.push(fault);
    return undefined;
  }
}

function readEntry(
  entry: z.infer<typeof InstanceEntry>,
  place: string,
  limits: Limits,
  faults: Fault[],
): NewInstance | undefined {
  const { name, tags, source, kind } = entry;
  at(place, faults, () => throwIfAny(labelFaults(entry)));
  const read = kind === "corridor" ? corridorFromJson : networkFromGeoJson;
  const instance = at(`${place}.instance`, faults, () => read(entry.instance));
  const stored = instance && at(`${place}.instance`, faults, () => toStored(instance, limits));
  if (!stored) return undefined;
  const results = entry.results.flatMap(
    (result, index) => at(`${place}.results[${index}]`, faults, () => readResult(instance, result)) ?? [],
  );
  return { ...stored, name, tags, source, results };
}

function readResult(instance: Instance, entry: z.infer<typeof ResultEntry>) {
  const solution = asSolution(instance, entry.tracks as Layout, entry);
  const claim = Math.max(entry.lowerBound, entry.claimedLowerBound);
  const faults: Fault[] = [];
  if (entry.cost !== undefined && entry.cost !== solution.cost) {
    faults.push({ place: "cost", message: `the layout costs ${solution.cost}, not ${entry.cost}` });
  }
  if (claim > solution.cost) {
    faults.push({ place: "lowerBound", message: `${claim} is above the layout's cost of ${solution.cost}` });
  }
  throwIfAny(faults);
  return { ...toResult(solution, "IMPORT"), claimedLowerBound: claim };
}

const PROOF_SECONDS = { each: 3, all: 20 };

/** Most claims are quick to prove anew. The others stay claims, until a job proves or refutes them. */
async function proveClaims(instances: NewInstance[]): Promise<void> {
  const deadline = performance.now() + PROOF_SECONDS.all * 1000;
  for (const instance of instances) {
    for (const result of instance.results ?? []) {
      if (performance.now() > deadline) return;
      if (standingClaim(result) === undefined) continue;
      const { model, weights } = result;
      const start = (JSON.parse(result.json) as Solution).tracks;
      const options = { model, weights, start, timeLimitSeconds: PROOF_SECONDS.each };
      const solution = await solveBriefly(fromStored(instance), options).catch((error: unknown) => {
        if (!(error instanceof UncrossError)) throw error;
      });
      if (!solution) continue;
      if (solution.cost < result.cost) Object.assign(result, toResult(solution, "IMPORT"));
      else result.lowerBound = solution.lowerBound;
    }
  }
}
