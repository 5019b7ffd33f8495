import type { GraphQLFieldResolver } from "graphql";
import { rankOf } from "../../catalog/comparison.js";
import { solverFaults, textFaults, withoutNulls } from "../../catalog/faults.js";
import { MIB } from "../../catalog/limits.js";
import { throwIfAny } from "../../core/model/errors.js";
import type { Solution } from "../../core/model/solution.js";
import type { OutputFormat } from "../../outputs/formats.js";
import { objectiveKey, parseObjectiveKey, standingClaim } from "../../store/results.js";
import { handIn } from "../../store/runs.js";
import type { Context } from "../context.js";
import { notFound } from "../errors.js";
import type { DrawOptions, Resolvers } from "../generated/schema.js";
import { asDownload, type SolutionSource, writeOutput, writeText } from "../output.js";

const drawnOf = async ({ text, summary }: SolutionSource) => ({
  solution: await text(),
  lowerBound: summary.status ? undefined : summary.lowerBound,
});

const asText =
  (format: OutputFormat) =>
  async (source: SolutionSource, { options }: { options?: DrawOptions | null }, context: Context) =>
    writeText(context, source.instanceId, await drawnOf(source), format, options);

/** A field of the solution, from its text unless the summary has it. */
function stored(source: SolutionSource, name: keyof Solution): unknown {
  if (source.summary[name] !== undefined) return source.summary[name];
  source.parsed ??= source.text().then((text) => JSON.parse(text) as Solution);
  return source.parsed.then((solution) => solution[name]);
}

/** For each field of the type `Solution` that has no resolver below. */
export const solutionField: GraphQLFieldResolver<SolutionSource, Context> = (source, _args, _context, info) =>
  stored(source, info.fieldName as keyof Solution);

/** A job states its status: under `keep`, a bound that meets the cost is only half of the proof. */
const isProven = ({ summary }: SolutionSource) =>
  summary.status ? summary.status === "OPTIMAL" : summary.lowerBound >= summary.cost;

export const solutionResolvers: Resolvers = {
  Solution: {
    status: (source) => (isProven(source) ? "OPTIMAL" : "FEASIBLE"),
    stoppedBy: (source) => (isProven(source) ? null : (stored(source, "stoppedBy") as Solution["stoppedBy"])),
    // A proof may have come from another instance that poses the same problem.
    inventedPositions: ({ instanceId }, _, context) => hasInventedPositions(context, instanceId),
    async sides(source, _, context) {
      const { instanceId, text } = source;
      if ((await context.load.instance(instanceId))?.kind !== "corridor") return null;
      const given = (await stored(source, "sides")) as Solution["sides"];
      return given ?? context.runOn(instanceId, "sides", { solution: await text() });
    },

    svg: asText("svg"),
    geoJson: asText("geojson"),
    json: asText("json"),
    async download(source, { format, options }, context) {
      const file = await writeOutput(context, source.instanceId, await drawnOf(source), format, options);
      return asDownload(file, format);
    },
  },
  BestResult: {
    model: ({ objective }) => parseObjectiveKey(objective).model,
    weights: ({ objective }) => parseObjectiveKey(objective).weights,
    solved: ({ cost, lowerBound }) => lowerBound >= cost,
    claimedLowerBound: standingClaim,
    job: ({ jobId }, _, { findOwn }) => findOwn("job", jobId),
    async solution({ instanceId, objective }, _, { load }) {
      // Read anew as a whole, so that its cost is its layout's even if a better one has just come in.
      const best = (await load.bestWithLayout(instanceId, objective)) ?? notFound("instance", instanceId);
      const { cost, lowerBound, productVersion, foundAt: createdAt, solution } = best;
      const text = () => Promise.resolve(solution);
      return { instanceId, summary: { cost, lowerBound, productVersion, createdAt }, text };
    },
  },
  Mutation: {
    async submitLayout(_, { input }, context) {
      const { tracks, sides, solver, peakMemoryMiB, solveMs, cpuMs, machine } = withoutNulls(input);
      const amounts = Object.entries({ solveMs, cpuMs, peakMemoryMiB }).filter(([, value = 0]) => value < 0);
      throwIfAny([
        ...solverFaults(solver),
        ...textFaults("name", machine, "machine"),
        ...amounts.map(([place]) => ({ place, message: "may not be negative" })),
        ...(tracks && sides ? [{ place: "tracks", message: "give either this or sides" }] : []),
      ]);
      if (solver === undefined && (solveMs ?? cpuMs ?? peakMemoryMiB ?? machine) !== undefined)
        context.warnings.add("Without a solver's name no run is recorded, nor what it took.");
      const instance = await context.getOwn("instance", input.instanceId);
      const { id } = instance;
      const objective = context.objectiveToSolve(instance, input);
      const layout = { ...objective, tracks, sides };
      const { result, crossings } = await context.runOn(id, "countHandedIn", layout);
      const measures = { solveMs, cpuMs, machine, peakMemoryBytes: peakMemoryMiB && peakMemoryMiB * MIB };
      const run = solver === undefined ? undefined : { ...measures, solver };
      const kept = await handIn(context.db, { ...result, instanceId: id }, run);
      const best = (await context.load.best(id, objectiveKey(objective))) ?? notFound("instance", id);
      const { cost } = result;
      const rank = await rankOf(context, instance, { ...objective, solver, cost });
      return { kept, cost, crossings, best, rank };
    },
  },
};

export async function hasInventedPositions({ load, runOn }: Context, instanceId: string): Promise<boolean> {
  return (await load.instance(instanceId))?.kind !== "corridor" && runOn(instanceId, "hasInventedPositions");
}
