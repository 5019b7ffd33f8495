// Every engine, once. The values of `--algorithm` and their help, the types of the library, the page's labels,
// the enums of the schema and the table in docs/algorithms.md follow from here. `npm run engines` rewrites the last
// two.
import type { Model } from "../../model/costModel.js";
import type { CorridorEngine, NetworkEngine } from "./engine.js";

/**
 * An entry accepts the kinds of part for which it has a loader. One with neither is a step that solves take by
 * themselves: a result can name it, but it cannot be asked for. Engines are loaded on demand, because on a small
 * input start-up is most of the time.
 */
export interface EngineEntry {
  title: string;
  /** One line, to follow the title and a colon. */
  description: string;
  /** In full in docs/algorithms.md. */
  reference?: string;
  corridor?: () => Promise<CorridorEngine>;
  network?: (() => Promise<NetworkEngine>) | "AUTO";
  /** The one model in which it takes a network. Default: all. */
  model?: Model;
}

const PAPER = "Okamoto, Tatsu and Uno";

const ENGINES = {
  EXACT: {
    title: "Exact",
    description:
      "the paper's FixLeftEnd, a search over the sides of all left ends. On a network, the same as auto.",
    reference: `${PAPER}, Section 4`,
    corridor: () => import("./fixLeftEnd.js"),
    network: "AUTO",
  },
  FPT: {
    title: "FPT",
    description:
      "our own sweep, a dynamic program with a bit for each open line, and not the paper's program. On a network, bucket elimination.",
    reference: "Dechter 1999",
    corridor: () => import("./fpt/planFpt.js"),
    network: () => import("./bucketElimination/eliminate.js"),
  },
  ILP: {
    title: "Integer program",
    description:
      "solved by HiGHS, with a variable for each line end of a corridor, or for each pair of lines on each track.",
    reference: "Bast, Brosi and Storandt 2018",
    corridor: () => import("./integerProgram/corridorProgram.js"),
    network: () => import("./integerProgram/solveByHighs.js"),
  },
  HEURISTIC: {
    title: "Heuristic",
    description: "simulated annealing, with a quick lower bound. It seldom proves anything.",
    reference: "Schrimpf and others 2000",
    corridor: () => import("./maxCut/annealer.js"),
    network: () => import("./localSearch/improve.js"),
  },
  PERMUTATIONS: {
    title: "Permutations",
    description: "the paper's naive dynamic program, over all orders of each track.",
    reference: `${PAPER}, Section 5.1`,
    corridor: () => import("./permutations/allPermutations.js"),
  },
  PERMUTATION_SETS: {
    title: "Permutation sets",
    description: "the paper's own fixed-parameter program, over only the orders that its lemmas leave.",
    reference: `${PAPER}, Section 5.2`,
    corridor: () => import("./permutations/permutationSets.js"),
  },
  BRANCH_AND_BOUND: {
    title: "Semidefinite branch and bound",
    description: "on the sides of a corridor, stated as a max-cut problem.",
    reference: "Rendl, Rinaldi and Wiegele 2010",
    corridor: () => import("./maxCut/engine.js"),
  },
  BUCKET_ELIMINATION: {
    title: "Bucket elimination",
    description: "dynamic programming over the orders that the pairwise relaxation leaves.",
    reference: "Dechter 1999",
    network: () => import("./bucketElimination/eliminate.js"),
  },
  CORE_GUIDED_MAXSAT: {
    title: "Core-guided MaxSAT",
    description: "the OLL algorithm, with the clauses for transitivity added lazily.",
    reference: "PySAT's RC2",
    network: () => import("./maxSat/coreGuided.js"),
  },
  LAGRANGIAN_DECOMPOSITION: {
    title: "Lagrangian decomposition",
    description: "into regions, each proven by branch and bound or by branch and cut.",
    reference: "Sontag, Globerson and Jaakkola 2011",
    network: () => import("./lagrangian/decomposition.js"),
    // Its subproblems know nothing of the other models' rules, so its bound would be too weak to prove anything.
    model: "WEIGHTED",
  },
  PAIRWISE_RELAXATION: {
    title: "Pairwise relaxation",
    description: "each pair of lines is ordered with no regard for third lines.",
    reference: "Sontag, Globerson and Jaakkola 2011",
  },
  PLANARITY: {
    title: "Planarity test",
    description: "the paper's test for a corridor without crossings, in linear time.",
    reference: `${PAPER}, Section 3`,
  },
  DIRECT: { title: "Direct construction", description: "no bound had to be searched for." },
} satisfies Record<string, EngineEntry>;

const AUTO: EngineEntry = {
  title: "Automatic",
  description: "splits the instance into parts, and picks engines for each by its size.",
  network: "AUTO",
};

/** What did the work. Under `AUTO`, the engine that gave the bound of the hardest part. */
export type Method = keyof typeof ENGINES;

type Runnable = { corridor: unknown } | { network: unknown };

/** What can be asked for. */
export type Algorithm =
  "AUTO" | { [Name in Method]: (typeof ENGINES)[Name] extends Runnable ? Name : never }[Method];

type Hyphenated<Name> = Name extends `${infer Word}_${infer Rest}` ? `${Word}-${Hyphenated<Rest>}` : Name;

/** An algorithm as the command spells it. */
export type AlgorithmFlag = Hyphenated<Lowercase<Algorithm>>;

export const METHODS = Object.keys(ENGINES) as Method[];

export const entryOf = (name: Algorithm | Method): EngineEntry => (name === "AUTO" ? AUTO : ENGINES[name]);

export const ALGORITHMS = [
  "AUTO",
  ...METHODS.filter((name) => entryOf(name).corridor ?? entryOf(name).network),
] as Algorithm[];

export const flagOf = (name: Algorithm | Method): string => name.toLowerCase().replaceAll("_", "-");

/** What an engine is limited to, if it does not take every input. */
export function limitOf(name: Algorithm | Method): string | undefined {
  const { corridor, network, model } = entryOf(name);
  if (corridor && !network) return "corridors under the periphery model, without wishes or an earlier map";
  return model && `the ${model.toLowerCase()} model`;
}

/** Why an algorithm cannot solve an instance, if it cannot. `isPlain`: there are no wishes and no earlier map. */
export function whyUnsuited(
  { algorithm, model }: { algorithm: Algorithm; model: Model },
  kind: string,
  isPlain: boolean,
): string | undefined {
  const { network, model: only = model } = entryOf(algorithm);
  if (network ? only === model : kind === "corridor" && model !== "WEIGHTED" && isPlain) return undefined;
  return `${flagOf(algorithm)} solves only ${limitOf(algorithm) ?? ""}; use auto`;
}

export function describeEngine(name: Algorithm | Method): string {
  const { title, description } = entryOf(name);
  const limit = limitOf(name);
  return `${title}: ${description}${limit ? ` It solves only ${limit}.` : ""}`;
}

/** Undefined for a name that none has, such as that of an outside solver. */
export const algorithmOf = (name: string): Algorithm | undefined => ALGORITHMS.find((one) => one === name);
