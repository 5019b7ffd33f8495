import type { GraphQLFieldResolver } from "graphql";
import type { Solution } from "../../core/model/solution.js";
import { OUTPUT_FORMATS, type OutputFormat } from "../../outputs/formats.js";
import { recordResults, standingClaim } from "../../store/bestResults.js";
import { objectiveKey, parseObjectiveKey } from "../../store/objectiveKey.js";
import { type Context, getOwn, hasInventedPositions, objectiveToSolve, runOn } from "../context.js";
import { notFound } from "../errors.js";
import type { DrawOptions, Resolvers } from "../generated/schema.js";
import { bytesOf, layoutSource, type SolutionSource, writeOutput, writeText } from "../output.js";

const layoutOf = async ({ instanceId, text, summary }: SolutionSource) =>
  layoutSource(instanceId, {
    solution: await text(),
    lowerBound: summary.status ? undefined : summary.lowerBound,
  });

const asText =
  (format: OutputFormat) =>
  async (source: SolutionSource, { options }: { options?: DrawOptions | null }, context: Context) =>
    writeText(context, await layoutOf(source), format, options);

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

    svg: asText("svg"),
    geoJson: asText("geojson"),
    json: asText("json"),
    async download(source, { format, options }, context) {
      const file = await writeOutput(context, await layoutOf(source), format, options);
      const { isBinary } = OUTPUT_FORMATS[format];
      const content = (await bytesOf(file)).toString(isBinary ? "base64" : "utf8");
      return { ...file, content, encoding: isBinary ? "BASE64" : "TEXT" };
    },
  },
  BestResult: {
    model: ({ objective }) => parseObjectiveKey(objective).model,
    weights: ({ objective }) => parseObjectiveKey(objective).weights,
    solved: ({ cost, lowerBound }) => lowerBound >= cost,
    claimedLowerBound: standingClaim,
    job: ({ jobId }, _, { load }) => load.job(jobId),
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
      const instance = await getOwn(context, "instance", input.instanceId);
      const { id } = instance;
      const objective = objectiveToSolve(context, instance, input);
      const { result, crossings } = await runOn(context, id, "countHandedIn", {
        ...objective,
        tracks: input.tracks,
      });
      const improved = await recordResults(context.db, [{ ...result, instanceId: id }]);
      const best = (await context.load.best(id, objectiveKey(objective))) ?? notFound("instance", id);
      return { kept: improved > 0, cost: result.cost, crossings, best };
    },
  },
};
