import type { Layout } from "../../model/layout.js";
import type { Method, Solution } from "../../model/solution.js";
import type { SolutionRow } from "../../store/jobLists.js";
import { bulky, counted } from "../answerSize.js";
import { contentOf, type Context } from "../context.js";
import { withoutNulls } from "../../catalog/faults.js";
import type { DrawOptions, Resolvers } from "../generated/schema.js";
import type { SolutionSource } from "../sources.js";

export function jobSolution(
  instanceId: string,
  row: SolutionRow,
  text: () => Promise<string>,
): SolutionSource {
  const { cost, lowerBound, crossings, solveMs, productVersion, createdAt } = row;
  const summary = { cost, lowerBound, crossings, solveMs, algorithm: row.algorithm as Method };
  return { instanceId, productVersion, createdAt, summary, text };
}

/** `layout` is a layout, or the text of a solution. */
export async function draw(
  context: Context,
  instanceId: string,
  layout: Layout | string,
  given: DrawOptions | null | undefined,
): Promise<string> {
  const options = { ...withoutNulls(given), theme: given?.theme === "DARK" ? "dark" : "light" } as const;
  return context.run("svg", { ...(await contentOf(context, instanceId)), layout, options });
}

function field<Name extends keyof Solution>(name: Name) {
  return (source: SolutionSource): Solution[Name] | Promise<Solution[Name]> => {
    const known: Partial<Solution> = source.summary;
    if (known[name] !== undefined) return known[name];
    source.parsed ??= source.text().then((text) => JSON.parse(text) as Solution);
    return source.parsed.then((solution) => solution[name]);
  };
}

const isProven = ({ summary }: SolutionSource) => summary.lowerBound >= summary.cost;

export const solutionResolvers: Resolvers = {
  Solution: {
    status: (source) => (isProven(source) ? "OPTIMAL" : "FEASIBLE"),
    stoppedBy: (source) => (isProven(source) ? null : field("stoppedBy")(source)),
    model: field("model"),
    weights: field("weights"),
    algorithm: field("algorithm"),
    cost: field("cost"),
    lowerBound: field("lowerBound"),
    crossings: field("crossings"),
    trackCrossings: field("trackCrossings"),
    swaps: field("swaps"),
    splits: field("splits"),
    separations: field("separations"),
    inputCost: field("inputCost"),
    inputCrossings: field("inputCrossings"),
    solveMs: field("solveMs"),
    tracks: bulky(field("tracks")),
    crossingList: bulky(field("crossingList")),
    svg: bulky(async ({ instanceId, text }, { options }, context) =>
      draw(context, instanceId, await text(), options),
    ),
    geoJson: bulky(async ({ instanceId, text }, _, context) =>
      context.run("geoJson", { ...(await contentOf(context, instanceId)), layout: await text() }),
    ),
    json: bulky(async ({ summary, text }, _, { run }) =>
      run("resultJson", { content: await text(), lowerBound: summary.lowerBound }),
    ),
  },

  TrackOrder: {
    atFrom: ({ atFrom }, _, context, info) => counted(atFrom, context, info),
    atTo: ({ atTo }, _, context, info) => counted(atTo, context, info),
  },
};
