// Every export is a task that makes instances, or looks into a file that would make one.
import { networkFromRoutes, type RouteNetwork } from "../../building/networkFromRoutes.js";
import { corridorFromJson } from "../../core/json/corridorJson.js";
import { UncrossError } from "../../core/model/errors.js";
import type { Instance } from "../../core/model/instance.js";
import { describeInstance } from "../../core/model/limits.js";
import { type PinChange, withPins } from "../../core/model/pins.js";
import {
  BENCHMARK_CORRIDORS,
  generateInstance,
  type InstanceGeneratorOptions,
} from "../../core/solvers/generateInstance.js";
import { inspect as inspectRead, type Inspection } from "../../formats/inspect.js";
import { parseJson } from "../../formats/parseJson.js";
import type { ReadOptions } from "../../formats/reading.js";
import { readInstance, readInstanceFile, type ReadResult } from "../../formats/readInstance.js";
import type { NewInstance } from "../../store/instances.js";
import type { NewLibrary } from "../../store/libraries.js";
import { storable } from "../../store/text.js";
import { listExamples } from "../examples.js";
import { invalid, MAX_FAULTS, within } from "../faults.js";
import { type Limits, readLimits } from "../limits.js";
import { fromStored, listedName, type Sizes, type Stored, toStored } from "../storedInstance.js";
import { solveBriefly, toResult } from "./results.js";

const FIRST_START_SECONDS = 5;
/** The first libraries are the same whatever the operator has set. */
const USUAL_LIMITS = readLimits({});

export type Source = { content: string; base64: boolean } | { path: string; fallbackName: string };

type Reading = Source & { options?: ReadOptions; limits: Limits };

const optionsOf = ({ options, limits }: Reading): ReadOptions => ({
  ...options,
  maxExpandedBytes: limits.expandedBytes,
});

const contentOf = ({ content, base64 }: { content: string; base64: boolean }) =>
  base64 ? decodeBase64(content) : content;

function readSource(input: Reading): Promise<ReadResult> {
  return "path" in input
    ? readInstanceFile(input.path, optionsOf(input))
    : readInstance(contentOf(input), optionsOf(input));
}

export function readCorridor({ corridor, limits }: { corridor: unknown; limits: Limits }): NewInstance {
  return toStored(corridorFromJson(corridor), limits);
}

export function readRoutes({ network, limits }: { network: RouteNetwork; limits: Limits }): NewInstance {
  return toStored(networkFromRoutes(network), limits);
}

export async function read(input: Reading): Promise<NewInstance> {
  const { instance, warnings, reading } = await readSource(input);
  return {
    ...toStored(instance, input.limits, warnings),
    reading: reading && storable(reading.summary),
    name: listedName(instance.name ?? ("path" in input ? input.fallbackName : undefined)),
    readOptions: JSON.stringify(input.options ?? {}),
  };
}

export function copy(input: Stored & { pins: PinChange[]; limits: Limits }): NewInstance {
  return toStored(withPins(fromStored(input), input.pins), input.limits);
}

async function withEdits(instance: Instance, edits: string) {
  const { applyEdits } = await import("../../building/edits/applyEdits.js");
  return applyEdits(instance, await within("edits", () => parseJson(edits)));
}

export async function edit(input: Stored & { edits: string; limits: Limits }): Promise<NewInstance> {
  const { instance, warnings } = await withEdits(fromStored(input), input.edits);
  return { ...toStored(instance, input.limits), edits: storable(input.edits), editWarnings: warnings };
}

/** Lines summed over all tracks. A larger picture would keep the user waiting for what the file holds. */
const LARGEST_PREVIEW = 200_000;

export interface Inspected extends Partial<Inspection> {
  error?: Pick<UncrossError, "code" | "message" | "faults">;
  /** The instance with its edits, for a preview. */
  stored?: Stored & Sizes;
}

/** A file that gives no map is an answer here, not a failure. */
export async function inspect(input: Reading & { edits?: string }): Promise<Inspected> {
  let found: Inspected = { modes: [], lines: [], warnings: [] };
  try {
    const result = await readSource(input);
    found = inspectRead(result);
    const edited = input.edits === undefined ? undefined : await withEdits(result.instance, input.edits);
    const instance = edited?.instance ?? result.instance;
    const { name, content, stationCount, trackCount, multiplicity } = toStored(instance, input.limits);
    const stored = { name, content, stationCount, trackCount, multiplicity };
    return {
      ...found,
      warnings: [...(found.warnings ?? []), ...(edited?.warnings ?? [])],
      stored: describeInstance(instance).layoutSize <= LARGEST_PREVIEW ? stored : undefined,
    };
  } catch (error) {
    if (!(error instanceof UncrossError)) throw error;
    const known = found.format ? found : { ...found, ...(await whatIsOnOffer(input)) };
    const { code, message } = error;
    const faults = error.faults.slice(0, MAX_FAULTS);
    return { ...known, kind: undefined, stations: undefined, error: { code, message, faults } };
  }
}

/** What a reading without the options that failed finds, so that a user can choose anew. */
async function whatIsOnOffer(input: Reading): Promise<Inspected> {
  const { encoding, ...choices } = input.options ?? {};
  if (Object.keys(choices).length === 0) return {};
  try {
    const found = inspectRead(await readSource({ ...input, options: { encoding } }));
    const unchosen = <Entry>(entries: Entry[]) => entries.map((entry) => ({ ...entry, chosen: false }));
    return { ...found, modes: unchosen(found.modes), lines: unchosen(found.lines), warnings: [] };
  } catch (error) {
    if (error instanceof UncrossError) return {};
    throw error;
  }
}

/** The `keep` option of `solve` as JSON text, from a solved line graph. */
export async function readEarlierMap({ content }: { content: string }): Promise<string> {
  return within("keep.content", async () => {
    const { instance, format } = await readInstance(content);
    if (format === "line-graph") return JSON.stringify({ instance });
    throw new UncrossError("INVALID_INPUT", "this is no solved line graph, such as Solution.geoJson gives");
  });
}

/** `Buffer.from` alone would skip what it cannot read. */
function decodeBase64(text: string): Buffer {
  const stray = text.search(/[^\w\s+/=-]/);
  if (stray < 0) return Buffer.from(text, "base64");
  const message = `this is not base64: character ${stray + 1} is ${JSON.stringify(text[stray])}`;
  throw invalid("content", message);
}

/** The source note is the command that makes the same instance. */
function generateOne(options: InstanceGeneratorOptions, limits: Limits): NewInstance {
  const { lines, multiplicity, seed = 1 } = options;
  const family = options.family.toLowerCase();
  const width = multiplicity === undefined ? "" : ` --multiplicity ${multiplicity}`;
  return {
    ...toStored(generateInstance(options), limits),
    tags: ["generated", family],
    source: `uncross generate ${family} --lines ${lines}${width} --seed ${seed}`,
  };
}

export function generate(input: { wanted: InstanceGeneratorOptions[]; limits: Limits }): NewInstance[] {
  return input.wanted.map((options) => generateOne(options, input.limits));
}

async function withResult(instance: NewInstance): Promise<NewInstance> {
  const solution = await solveBriefly(fromStored(instance), { timeLimitSeconds: FIRST_START_SECONDS });
  return { ...instance, results: [{ ...toResult(solution, "EXAMPLE"), foundBy: "AUTO" }] };
}

export const makeFirstLibrary = ({ kind }: { kind: "benchmark" | "example" }): Promise<NewLibrary> =>
  kind === "benchmark" ? solveBenchmarks() : solveExamples();

async function solveBenchmarks(): Promise<NewLibrary> {
  const instances: NewInstance[] = [];
  for (const { options, open } of BENCHMARK_CORRIDORS) {
    const instance = generateOne(options, USUAL_LIMITS);
    instances.push(open ? instance : await withResult(instance));
  }
  const description =
    "Seeded corridors, from sizes that every algorithm proves to sizes that are still open.";
  return { name: "Benchmarks", description, instances };
}

async function solveExamples(): Promise<NewLibrary> {
  const instances: NewInstance[] = [];
  for (const { name, fileName, content } of await listExamples()) {
    const instance = await withResult(await read({ content, base64: false, limits: USUAL_LIMITS }));
    instances.push({ ...instance, name, tags: ["example"], source: `examples/${fileName}` });
  }
  const description = "Small corridors and networks that come with Uncross, solved at its first start.";
  return { name: "Examples", description, instances };
}
