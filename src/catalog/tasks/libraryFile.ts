// The tasks that write and read the file of a library. Nothing in a file is trusted.
import { appendFileSync, readFileSync } from "node:fs";
import { v7 as uuidv7 } from "uuid";
import { corridorFromJson, corridorToJson } from "../../core/json/corridorJson.js";
import { networkFromGeoJson } from "../../core/json/lineGraphReader.js";
import { groupBy } from "../../core/model/collections.js";
import { resolveObjective } from "../../core/model/costModel.js";
import { type Fault, quote, throwIfAny, UncrossError } from "../../core/model/errors.js";
import type { Instance } from "../../core/model/instance.js";
import type { Layout } from "../../core/model/layout.js";
import type { Solution } from "../../core/model/solution.js";
import { algorithmOf } from "../../core/solvers/engines/table.js";
import { checkReadOptions } from "../../formats/checkReadOptions.js";
import { toLineGraph } from "../../formats/lineGraphWriter.js";
import { parseJson } from "../../formats/parseJson.js";
import type { BestResult, Instance as StoredInstance, Run } from "../../store/generated/client.js";
import type { NewInstance } from "../../store/instances.js";
import { contradiction, objectiveKey, parseObjectiveKey, standingClaim } from "../../store/results.js";
import type { NewBatch, NewRun } from "../../store/runs.js";
import { invalid, labelFaults, MAX_FAULTS, placedAt, solverFaults, withoutNulls } from "../faults.js";
import { type Limits, MIB } from "../limits.js";
import { fromStored, toStored } from "../storedInstance.js";
import { parseInPieces } from "./jsonPieces.js";
import { asSolution, ClaimChecker, toResult } from "./results.js";
import type * as z from "zod";
import * as Shapes from "./libraryShape.js";

const { shaped } = Shapes;

type Lineage = z.infer<typeof Shapes.Lineage>;

interface ExportedInstance extends Omit<StoredInstance, "id" | "parentId" | "originalId">, Lineage {
  results: BestResult[];
  runs: (Run & { batch?: number })[];
  certificate?: string;
}

const parsed = (json?: string | null) => (json == null ? undefined : (JSON.parse(json) as unknown));

/** One line of the file for each instance. */
export function writeEntries({ entries }: { entries: ExportedInstance[] }): string[] {
  return entries.map(({ id, name, tags, source, content, results, runs, ...row }) => {
    const instance = fromStored({ name, content });
    const { parent, original, edits, editWarnings, warnings, reading, readOptions } = row;
    // An imported run that has been refuted since would make the file impossible.
    const isRefuted = (run: Run) =>
      results.some((result) => result.objective === run.objective && contradiction(run, result));
    return JSON.stringify({
      ...{ id, name, tags, source, kind: instance.kind },
      instance: instance.kind === "corridor" ? corridorToJson(instance) : toLineGraph(instance),
      ...withoutNulls({ parent, original, edits, editWarnings, warnings, reading }),
      readOptions: parsed(readOptions),
      results: results.map(writeResult),
      certificate: parsed(row.certificate),
      runs: runs.filter((run) => !isRefuted(run)).map(writeRun),
    });
  });
}

/** The keys that the reader knows, in its order. */
function withKeysOf(shape: z.ZodObject, entry: Record<string, unknown>) {
  return Object.fromEntries(shape.keyof().options.map((key) => [key, entry[key] ?? undefined]));
}

function writeResult(result: BestResult) {
  return withKeysOf(Shapes.ResultEntry, {
    ...result,
    ...parseObjectiveKey(result.objective),
    claimedLowerBound: standingClaim(result),
    tracks: (JSON.parse(result.solution) as Solution).tracks,
  });
}

function writeRun({ solver, memoryLimitBytes, ...run }: Run) {
  return withKeysOf(Shapes.RunEntry, {
    ...run,
    ...parseObjectiveKey(run.objective),
    [algorithmOf(solver) ? "algorithm" : "solver"]: solver,
    memoryLimitMiB: memoryLimitBytes && Math.round(memoryLimitBytes / MIB),
  });
}

/** Collects faults, each placed within the file, so that one answer names them all. */
class Faults {
  readonly found: Fault[] = [];

  async at<Value>(place: string, read: () => Value | Promise<Value>): Promise<Value | undefined> {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof UncrossError)) throw error;
      const placed = placedAt(place, error.faults);
      if (error.code === "LIMIT_EXCEEDED") throw new UncrossError(error.code, placed);
      for (const fault of placed) this.found.push(fault);
      if (this.found.length > MAX_FAULTS) throwIfAny(this.found);
      return undefined;
    }
  }

  async inEach<Item, Value>(list: string, items: Item[], read: (item: Item, place: string) => Value) {
    const values: Awaited<Value>[] = [];
    for (const [index, item] of items.entries()) {
      const place = `${list}[${index}]`;
      const value = await this.at(place, async () => await read(item, place));
      if (value !== undefined) values.push(value);
    }
    return values;
  }
}

interface Listed extends Lineage {
  place: string;
  piece: unknown;
  newId: string;
  unlisted: boolean;
}

/**
 * Checks the file at `path`, and writes its instances to the file `spool`: a `NewInstance` on each line, originals
 * first. So neither this process nor the one that stores them holds more than a few.
 */
export async function readLibrary({ path, spool, limits }: { path: string; spool: string; limits: Limits }) {
  const pieces = await parseInPieces(readFileSync(path));
  // The header first: the faults of another kind of file would only mislead.
  shaped(Shapes.Header, pieces.outline);
  const file = shaped(Shapes.Outline, pieces.outline);
  throwIfAny(labelFaults(file));
  const faults = new Faults();
  const batches = await faults.inEach("batches", file.batches, async (piece) => ({
    ...shaped(Shapes.BatchEntry, await pieces.open(piece)),
    id: uuidv7(),
  }));
  const ids = new Map<number | undefined, string>();
  const list = (name: "instances" | "originals") =>
    faults.inEach(name, file[name], async (piece, place): Promise<Listed> => {
      const [lineage, newId] = [shaped(Shapes.Lineage, await pieces.open(piece)), uuidv7()];
      if (ids.has(lineage.id)) throw invalid("id", "another instance has this id");
      if (lineage.id !== undefined) ids.set(lineage.id, newId);
      return { ...lineage, place, piece, newId, unlisted: name === "originals" };
    });
  const listed = [...(await list("instances")), ...(await list("originals"))];
  throwIfAny(faults.found);

  const reading = { limits, batches, faults, claims: new ClaimChecker(limits) };
  for (const { place, piece, newId, unlisted, parent, original } of originalsFirst(listed)) {
    const entry = await faults.at(place, async () => shaped(Shapes.InstanceEntry, await pieces.open(piece)));
    const instance = entry && (await readEntry(entry, place, reading));
    const lineage = { id: newId, unlisted, parentId: ids.get(parent), originalId: ids.get(original) };
    appendFileSync(spool, `${JSON.stringify({ ...instance, ...lineage })}\n`);
  }
  throwIfAny(faults.found);
  return { name: file.name, description: file.description, batches };
}

/** The order in which they can be stored. An instance is never reached if its originals are missing or form a ring. */
function originalsFirst(listed: Listed[]): Set<Listed> {
  const editedFrom = groupBy(listed, ({ original }) => original);
  const reached = new Set(editedFrom.get(undefined));
  for (const { id } of reached) {
    if (id !== undefined) for (const edited of editedFrom.get(id) ?? []) reached.add(edited);
  }
  throwIfAny(
    listed.flatMap((entry) => {
      const { place, unlisted, id } = entry;
      if (!reached.has(entry))
        return { place: `${place}.original`, message: "it leads to no instance without an original" };
      const isUnused = unlisted && (id === undefined || !editedFrom.has(id));
      return isUnused ? { place, message: "no instance has it as its original" } : [];
    }),
  );
  return reached;
}

async function readEntry(
  entry: z.infer<typeof Shapes.InstanceEntry>,
  place: string,
  reading: { limits: Limits; batches: NewBatch[]; faults: Faults; claims: ClaimChecker },
): Promise<NewInstance | undefined> {
  const { limits, batches, faults, claims } = reading;
  const { kind, instance: given, readOptions, certificate: proof, ...texts } = entry;
  const { edits } = texts;
  await faults.at(place, () => throwIfAny(labelFaults(entry)));
  if (edits !== undefined) await faults.at(`${place}.edits`, () => parseJson(edits));
  if (readOptions) await faults.at(`${place}.readOptions`, () => checkReadOptions(readOptions));
  const read = kind === "corridor" ? corridorFromJson : networkFromGeoJson;
  const instance = await faults.at(`${place}.instance`, () => read(given));
  const stored = instance && (await faults.at(`${place}.instance`, () => toStored(instance, limits)));
  if (!stored) return undefined;

  const stated = await faults.inEach(`${place}.results`, entry.results, (one) => readResult(instance, one));
  const runs = await faults.inEach(`${place}.runs`, entry.runs, (run) =>
    readRun(instance, run, batches, stated),
  );
  if (faults.found.length > 0) return undefined;
  const certificate = await faults.at(`${place}.certificate`, () => claims.verify(instance, proof));
  const results = [];
  for (const result of stated) results.push(await claims.prove(instance, result, certificate));
  const options = readOptions && JSON.stringify(readOptions);
  return { ...stored, ...texts, readOptions: options, results, runs, certificate };
}

/** Its bounds are still those that the file states. */
function readResult(instance: Instance, { tracks, cost, ...entry }: z.infer<typeof Shapes.ResultEntry>) {
  const { model, weights, ...stated } = entry;
  const solution = asSolution(instance, tracks as Layout, { model, weights });
  const claim = Math.max(entry.lowerBound, entry.claimedLowerBound);
  const faults: Fault[] = [];
  if (cost !== undefined && cost !== solution.cost) {
    faults.push({ place: "cost", message: `the layout costs ${solution.cost}, not ${cost}` });
  }
  if (claim > solution.cost) {
    faults.push({ place: "lowerBound", message: `${claim} is above the layout's cost of ${solution.cost}` });
  }
  throwIfAny(faults);
  return {
    ...stated,
    ...toResult(solution, "IMPORT"),
    lowerBound: entry.lowerBound,
    claimedLowerBound: claim,
  };
}

/** A run has no layout to count, so it is held to agree with itself and with its instance's result. */
function readRun(
  instance: Instance,
  { batch, model, weights, memoryLimitMiB, algorithm, solver, ...run }: z.infer<typeof Shapes.RunEntry>,
  batches: NewBatch[],
  results: ReturnType<typeof readResult>[],
): NewRun {
  const { status, cost = NaN, lowerBound = NaN, errorCode } = run;
  const objective = objectiveKey(resolveObjective(instance, { model, weights }));
  const name = algorithm ?? solver;
  if (name === undefined || (algorithm && solver !== undefined))
    throw invalid("algorithm", "a run has either an algorithm or a solver");
  const faults = solverFaults(solver);
  if (batch !== undefined && batch >= batches.length)
    faults.push({ place: "batch", message: `the file has no batch ${batch}` });
  if ((status === undefined) === (errorCode === undefined))
    faults.push({ place: "status", message: "a run has either a status or an errorCode" });
  if (status && !(status === "OPTIMAL" ? lowerBound === cost : lowerBound < cost)) {
    const message = `${status} does not go with a cost of ${quote(cost)} and a bound of ${quote(lowerBound)}`;
    faults.push({ place: "status", message });
  }
  const result = results.find((one) => objectiveKey(one) === objective);
  const message = result && contradiction(run, result);
  if (message) faults.push({ place: "cost", message });
  throwIfAny(faults);
  return {
    ...run,
    ...(status ? {} : { cost: null, lowerBound: null }),
    solveMs: status && !run.answeredFromStore ? run.solveMs : null,
    solver: name,
    objective,
    imported: true,
    batchId: batch === undefined ? null : batches[batch].id,
    memoryLimitBytes: memoryLimitMiB && memoryLimitMiB * MIB,
  };
}
