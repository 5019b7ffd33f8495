// The keys of an exported library; docs/libraries.md describes them.
import * as z from "zod";
import { MODELS } from "../../core/model/costModel.js";
import { UncrossError } from "../../core/model/errors.js";
import { ALGORITHMS } from "../../core/solvers/engines/table.js";
import { isStorable } from "../../store/text.js";
import { MAX_LENGTH } from "../faults.js";
import { LIBRARY_FORMAT, READ_VERSIONS } from "../libraryFormat.js";

const Objective = z.object({ model: z.enum(MODELS), weights: z.record(z.string(), z.number()).optional() });
const Text = z.string().refine(isStorable, "may hold neither NUL nor half of a surrogate pair");
const Label = Text.max(MAX_LENGTH.name);
const Moment = z
  .string()
  .transform((text) => text.replace(" ", "T"))
  .pipe(z.iso.datetime({ offset: true }))
  .transform((text) => new Date(text))
  .pipe(z.date().min(0).max(Date.UTC(9998)));
const Amount = z.number().nonnegative();
const Cost = z.int().nonnegative();

export const ResultEntry = Objective.extend({
  cost: z.number().optional(),
  lowerBound: Cost.default(0),
  claimedLowerBound: Cost.default(0),
  foundBy: Label.optional(),
  foundAt: Moment.optional(),
  boundBy: Label.optional(),
  boundAt: Moment.optional(),
  tracks: z.array(z.unknown()),
});

export const RunEntry = z.object({
  /** Its index in the file's `batches`. */
  batch: z.int().nonnegative().optional(),
  ...Objective.shape,
  /** One of ours, or else an outside `solver`. */
  algorithm: z.enum(ALGORITHMS).optional(),
  solver: Label.optional(),
  timeLimitSeconds: Amount.optional(),
  memoryLimitMiB: z.int32().nonnegative().optional(),
  threads: z.int32().positive().optional(),
  fresh: z.boolean(),
  answeredFromStore: z.boolean().default(false),
  productVersion: Label,
  status: z.enum(["OPTIMAL", "FEASIBLE"]).optional(),
  cost: Cost.optional(),
  lowerBound: Cost.optional(),
  solveMs: Amount.optional(),
  cpuMs: Amount.optional(),
  peakMemoryBytes: Amount.optional(),
  machine: Label.optional(),
  history: z.array(z.tuple([Amount, Cost, Cost])).optional(),
  errorCode: Label.optional(),
  finishedAt: Moment,
});

/** What instances call each other by. */
export const Lineage = z.object({
  id: z.int().optional(),
  parent: z.int().optional(),
  original: z.int().optional(),
});

export const InstanceEntry = z.object({
  name: z.string(),
  tags: z.array(z.string()).default([]),
  source: z.string().default(""),
  kind: z.enum(["corridor", "network"]),
  instance: z.unknown(),
  edits: Text.optional(),
  editWarnings: z.array(z.string()).default([]),
  warnings: z.array(z.string()).default([]),
  reading: Text.optional(),
  readOptions: z.record(z.string(), z.union([z.string(), z.number(), z.array(z.string())])).optional(),
  results: z.array(ResultEntry).default([]),
  certificate: z.unknown().optional(),
  runs: z.array(RunEntry).default([]),
});

export const BatchEntry = z.object({ name: Label.default(""), createdAt: Moment });

export const Header = z.object({
  format: z.literal(
    LIBRARY_FORMAT.format,
    `this is no exported library, which has "${LIBRARY_FORMAT.format}" here`,
  ),
  version: z.literal(READ_VERSIONS, `this release reads the versions ${READ_VERSIONS.join(", ")}`),
});

/** The items of its lists are read one by one. */
export const Outline = z.object({
  name: z.string(),
  description: z.string().default(""),
  batches: z.array(z.unknown()).default([]),
  instances: z.array(z.unknown()),
  originals: z.array(z.unknown()).default([]),
});

export function shaped<Shape>(shape: z.ZodType<Shape>, value: unknown): Shape {
  const { data, error } = shape.safeParse(value);
  if (!error) return data;
  const faults = error.issues.map(({ path, message }) => ({ place: z.core.toDotPath(path), message }));
  throw new UncrossError("INVALID_INPUT", faults);
}
