// The file that a library is exported to; docs/api.md describes it. Nothing in it is trusted.
import { v7 as uuidv7 } from "uuid";
import * as z from "zod";
import { corridorFromJson, corridorToJson } from "../../core/json/corridorJson.js";
import { networkFromGeoJson } from "../../core/json/lineGraphReader.js";
import { checkReadOptions } from "../../formats/checkReadOptions.js";
import { toLineGraph } from "../../formats/lineGraphWriter.js";
import { parseJson } from "../../formats/parseJson.js";
import { MODELS, resolveObjective } from "../../core/model/costModel.js";
import { type Fault, quote, throwIfAny, UncrossError } from "../../core/model/errors.js";
import { groupBy } from "../../core/model/collections.js";
import type { Instance } from "../../core/model/instance.js";
import type { Layout } from "../../core/model/layout.js";
import type { Solution } from "../../core/model/solution.js";
import { ALGORITHMS } from "../../core/solvers/engines/table.js";
import type { BestResult, Instance as StoredInstance } from "../../store/generated/client.js";
import type { NewInstance } from "../../store/instances.js";
import type { NewLibrary } from "../../store/libraries.js";
import { objectiveKey, parseObjectiveKey } from "../../store/objectiveKey.js";
import type { NewBatch, NewRun, SolverRun } from "../../store/runs.js";
import { isStorable } from "../../store/text.js";
import { standingClaim } from "../../store/bestResults.js";
import { labelFaults, MAX_LENGTH, placedAt, within, withoutNulls } from "../faults.js";
import { LIBRARY_FORMAT, READ_VERSIONS } from "../libraryFormat.js";
import type { Limits } from "../limits.js";
import { asSolution, solveBriefly, toResult } from "./results.js";
import { fromStored, toStored } from "../storedInstance.js";

const MIB = 2 ** 20;

const Objective = z.object({ model: z.enum(MODELS), weights: z.record(z.string(), z.number()).optional() });

const ResultEntry = Objective.extend({
  cost: z.number().optional(),
  lowerBound: z.int().nonnegative().default(0),
  claimedLowerBound: z.int().nonnegative().default(0),
  tracks: z.array(z.unknown()),
});
const Text = z.string().refine(isStorable, "may hold neither NUL nor half of a surrogate pair");
const Label = Text.max(MAX_LENGTH.name);
const Moment = z
  .string()
  .transform((text) => text.replace(" ", "T"))
  .pipe(z.iso.datetime({ offset: true }))
  .transform((text) => new Date(text))
  .pipe(z.date().min(0).max(Date.UTC(9998)));
const Amount = z.number().nonnegative();
const RunEntry = z.object({
  /** Its index in the file's `batches`. */
  batch: z.int().nonnegative().optional(),
  ...Objective.shape,
  algorithm: z.enum(ALGORITHMS),
  timeLimitSeconds: Amount,
  memoryLimitMiB: z.int32().nonnegative(),
  threads: z.int32().positive(),
  fresh: z.boolean(),
  answeredFromStore: z.boolean().default(false),
  productVersion: Label,
  status: z.enum(["OPTIMAL", "FEASIBLE"]).optional(),
  cost: z.int().nonnegative().optional(),
  lowerBound: z.int().nonnegative().optional(),
  solveMs: Amount.optional(),
  errorCode: Label.optional(),
  finishedAt: Moment,
});

const InstanceEntry = z.object({
  /** What `parent` and `original` call it by. */
  id: z.int().optional(),
  name: z.string(),
  tags: z.array(z.string()).default([]),
  source: z.string().default(""),
  kind: z.enum(["corridor", "network"]),
  instance: z.unknown(),
  parent: z.int().optional(),
  original: z.int().optional(),
  edits: Text.optional(),
  editWarnings: z.array(z.string()).default([]),
  warnings: z.array(z.string()).default([]),
  reading: Text.optional(),
  readOptions: z.record(z.string(), z.union([z.string(), z.number(), z.array(z.string())])).optional(),
  results: z.array(ResultEntry).default([]),
  runs: z.array(RunEntry).default([]),
});
const Header = z.object({
  format: z.literal(
    LIBRARY_FORMAT.format,
    `this is no exported library, which has "${LIBRARY_FORMAT.format}" here`,
  ),
  version: z.literal(READ_VERSIONS, `this release reads the versions ${READ_VERSIONS.join(", ")}`),
});
const LibraryFile = z.object({
  name: z.string(),
  description: z.string().default(""),
  batches: z.array(z.object({ name: Label.default(""), createdAt: Moment })).default([]),
  instances: z.array(InstanceEntry),
  originals: z.array(InstanceEntry).default([]),
});

type Entry = z.infer<typeof InstanceEntry>;

interface ExportedInstance
  extends Omit<StoredInstance, "id" | "parentId" | "originalId">, Pick<Entry, "id" | "parent" | "original"> {
  results: BestResult[];
  runs: (SolverRun & { batch?: number })[];
}

/** One line of the file for each instance. */
export function writeEntries({ entries }: { entries: ExportedInstance[] }): string[] {
  return entries.map(({ id, name, tags, source, content, results, runs, ...row }) => {
    const instance = JSON.parse(content) as Instance;
    const { parent, original, edits, editWarnings, warnings, reading, readOptions } = row;
    return JSON.stringify({
      ...{ id, name, tags, source, kind: instance.kind },
      instance: instance.kind === "corridor" ? corridorToJson(instance) : toLineGraph(instance),
      ...withoutNulls({ parent, original, edits, editWarnings, warnings, reading }),
      readOptions: readOptions === null ? undefined : (JSON.parse(readOptions) as unknown),
      results: results.map(({ objective, cost, lowerBound, claimedLowerBound, solution }) => ({
        ...parseObjectiveKey(objective),
        cost,
        lowerBound,
        claimedLowerBound: standingClaim({ cost, lowerBound, claimedLowerBound }),
        tracks: (JSON.parse(solution) as Solution).tracks,
      })),
      runs: runs.map(writeRun),
    });
  });
}

/** The keys that the reader knows, in its order. */
function writeRun(run: SolverRun & { batch?: number }) {
  const memoryLimitMiB = Math.round(run.memoryLimitBytes / MIB);
  const entry = withoutNulls({ ...run, ...parseObjectiveKey(run.objective), memoryLimitMiB });
  return Object.fromEntries(RunEntry.keyof().options.map((key) => [key, entry[key]]));
}

export async function readLibrary(input: { content: string; limits: Limits }): Promise<NewLibrary> {
  const { content, limits } = input;
  const file = readShape(await parseJson(content));
  const faults = labelFaults(file);
  const batches = file.batches.map((batch) => ({ ...batch, id: uuidv7() }));
  const ids = new Map<number | undefined, string>();
  const places = new Map<NewInstance, { place: string; entry: Entry }>();
  for (const list of ["instances", "originals"] as const) {
    for (const [index, entry] of file[list].entries()) {
      const [place, id] = [`${list}[${index}]`, uuidv7()];
      if (ids.has(entry.id)) faults.push({ place: `${place}.id`, message: "another instance has this id" });
      if (entry.id !== undefined) ids.set(entry.id, id);
      const instance = readEntry(entry, place, { limits, batches }, faults);
      if (instance) places.set({ ...instance, id, unlisted: list === "originals" }, { place, entry });
    }
  }
  throwIfAny(faults);
  for (const [instance, { place, entry }] of places) {
    const { parent, original, edits, readOptions } = entry;
    if (edits !== undefined) await within(`${place}.edits`, () => parseJson(edits));
    if (readOptions) await within(`${place}.readOptions`, () => checkReadOptions(readOptions));
    Object.assign(instance, { parentId: ids.get(parent), originalId: ids.get(original) });
  }
  const instances = originalsFirst(places);
  await proveClaims(instances);
  return { name: file.name, description: file.description, instances, batches };
}

/** The order in which they can be stored. An instance is never reached if its originals are missing or form a ring. */
function originalsFirst(places: Map<NewInstance, { place: string; entry: Entry }>): NewInstance[] {
  const editedFrom = groupBy([...places], ([, { entry }]) => entry.original);
  const reached = new Map(editedFrom.get(undefined));
  for (const { entry } of reached.values()) {
    if (entry.id !== undefined) for (const edited of editedFrom.get(entry.id) ?? []) reached.set(...edited);
  }
  throwIfAny(
    [...places].flatMap(([instance, { place, entry }]) => {
      if (!reached.has(instance))
        return { place: `${place}.original`, message: "it leads to no instance without an original" };
      const isUnused = instance.unlisted && (entry.id === undefined || !editedFrom.has(entry.id));
      return isUnused ? { place, message: "no instance has it as its original" } : [];
    }),
  );
  return [...reached.keys()];
}

function readShape(value: unknown): z.infer<typeof LibraryFile> {
  // The header first: the faults of another kind of file would only mislead.
  const header = Header.safeParse(value);
  const file = header.success ? LibraryFile.safeParse(value) : header;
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
    const placed = placedAt(place, error.faults);
    if (error.code === "LIMIT_EXCEEDED") throw new UncrossError(error.code, placed);
    for (const fault of placed) faults.push(fault);
    return undefined;
  }
}

function readEntry(
  entry: Entry,
  place: string,
  { limits, batches }: { limits: Limits; batches: NewBatch[] },
  faults: Fault[],
): NewInstance | undefined {
  const { id, kind, instance: given, parent, original, readOptions, ...texts } = entry;
  at(place, faults, () => throwIfAny(labelFaults(entry)));
  const read = kind === "corridor" ? corridorFromJson : networkFromGeoJson;
  const instance = at(`${place}.instance`, faults, () => read(given));
  const stored = instance && at(`${place}.instance`, faults, () => toStored(instance, limits));
  if (!stored) return undefined;
  const results = entry.results.flatMap(
    (result, index) => at(`${place}.results[${index}]`, faults, () => readResult(instance, result)) ?? [],
  );
  const runs = entry.runs.flatMap(
    (run, index) => at(`${place}.runs[${index}]`, faults, () => readRun(instance, run, batches)) ?? [],
  );
  return { ...stored, ...texts, readOptions: readOptions && JSON.stringify(readOptions), results, runs };
}

/** A run has no layout to count, so it is only held to agree with itself. */
function readRun(instance: Instance, entry: z.infer<typeof RunEntry>, batches: NewBatch[]): NewRun {
  const { batch, model, weights, memoryLimitMiB, ...run } = entry;
  const { status, cost = NaN, lowerBound = NaN, errorCode } = run;
  const faults: Fault[] = [];
  if (batch !== undefined && batch >= batches.length)
    faults.push({ place: "batch", message: `the file has no batch ${batch}` });
  if ((status === undefined) === (errorCode === undefined))
    faults.push({ place: "status", message: "a run has either a status or an errorCode" });
  if (status && !(status === "OPTIMAL" ? lowerBound === cost : lowerBound < cost)) {
    const message = `${status} does not go with a cost of ${quote(cost)} and a bound of ${quote(lowerBound)}`;
    faults.push({ place: "status", message });
  }
  throwIfAny(faults);
  return {
    ...run,
    batchId: batch === undefined ? null : batches[batch].id,
    objective: objectiveKey(resolveObjective(instance, { model, weights })),
    memoryLimitBytes: memoryLimitMiB * MIB,
  };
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
