// Writes the formulation as a file for another solver.
import { OBJECTIVE_RULES, type ObjectiveOptions, resolveObjective } from "../../model/costModel.js";
import { refuseOver, refuseOversizedLayout } from "../../model/limits.js";
import { invalidInput, quote } from "../../model/errors.js";
import { refuseIgnoredPins } from "../../model/pins.js";
import type { Instance } from "../../model/instance.js";
import { topologyOf } from "../../model/topology.js";
import { ANY_VALUE, checkOptions, oneOfInAnyCase } from "../../model/optionRules.js";
import { validateInstance } from "../../model/validateInstance.js";
import { Formulation, LEGEND, type Literal, type Statement } from "./formulation.js";
import { SIDES_LEGEND, sidesFormulation } from "./sidesFormulation.js";

export const EXPORT_FORMATS = ["lp", "wcnf", "wcnf2022"] as const;
export const FORMULATIONS = ["sides", "orders"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportOptions extends ObjectiveOptions {
  /**
   * `lp` is the CPLEX LP format, and `wcnf` weighted DIMACS with a `p wcnf` line. `wcnf2022` is the MaxSAT Evaluation's
   * format since 2022, which has no such line, and marks hard clauses with `h`. Either letter case is read.
   */
  format: ExportFormat | Uppercase<ExportFormat>;
  /**
   * `sides` has a variable for each line end. It is the default where it applies: on a corridor under `PERIPHERY`
   * without wishes. `orders` has one for each pair of lines at each port, and relies on no theorem.
   */
  formulation?: (typeof FORMULATIONS)[number];
  /** A problem with more clauses and variables than this is refused. Default, and the most: 3,000,000. */
  maxRows?: number;
}

/** About 200 MB as LP, and far more than other solvers prove. */
const MAX_ROWS = 3_000_000;
const CHUNK_LENGTH = 2 ** 16;

/** The formulation, counted. Its clauses are made anew when they are written, so they take no memory. */
type Program = ReturnType<typeof counted>;

/**
 * The whole problem, with its pins, weights and wishes, for an integer programming or MaxSAT solver. The optimum
 * of the file is the least cost; wishes that conflict make it infeasible. Its size is O(k) for each line by
 * `sides`, and O(k³) for each track by `orders`.
 * Throws `LIMIT_EXCEEDED` past `maxRows`.
 *
 * @example
 * import { writeFileSync } from "node:fs";
 * import { exportProblem, generateCorridor } from "uncross";
 *
 * const corridor = generateCorridor({ family: "band", lines: 12, multiplicity: 4 });
 * writeFileSync("band.lp", exportProblem(corridor, { format: "lp" })); // then: cbc band.lp solve
 */
export function exportProblem(instance: Instance, options: ExportOptions): string {
  return [...exportProblemChunks(instance, options)].join("");
}

/**
 * The text of `exportProblem` in pieces, to be streamed. Whatever is refused is thrown by this call itself.
 *
 * @example
 * import { exportProblemChunks, generateCorridor } from "uncross";
 *
 * const corridor = generateCorridor({ family: "random", lines: 4 });
 * for (const chunk of exportProblemChunks(corridor, { format: "wcnf" })) process.stdout.write(chunk);
 */
export function exportProblemChunks(instance: Instance, options: ExportOptions): Iterable<string> {
  validateInstance(instance);
  const rules = { format: oneOfInAnyCase(EXPORT_FORMATS), formulation: oneOfInAnyCase(FORMULATIONS) };
  checkOptions(options, { ...rules, maxRows: ANY_VALUE, ...OBJECTIVE_RULES }, ["format"]);
  refuseIgnoredPins(instance, options);

  const objective = resolveObjective(instance, options);
  const refuse = (rows: number) =>
    refuseOver(Math.min(options.maxRows ?? MAX_ROWS, MAX_ROWS), rows, "or more clauses and variables");
  const { layoutSize, trackCount } = refuseOversizedLayout(instance);
  const format = options.format.toLowerCase();
  const hasSides =
    instance.kind === "corridor" && objective.model === "PERIPHERY" && !instance.wishes?.length;
  const formulation = options.formulation?.toLowerCase() ?? (hasSides ? "sides" : "orders");
  if (formulation === "sides" && !hasSides)
    throw invalidInput("sides state only a corridor under PERIPHERY without wishes", "formulation");

  function byOrders(): () => Iterable<Statement> {
    refuse(layoutSize - trackCount);
    const topology = topologyOf(instance);
    refuse(topology.tracks.reduce((sum, { lines: { length: k } }) => sum + (k * (k - 1) * (k - 2)) / 3, 0));
    return () => new Formulation(topology, objective).statements();
  }
  const bySides = hasSides && formulation === "sides";
  const statements = bySides ? sidesFormulation(instance.lines, format !== "lp", refuse) : byOrders();
  const program = counted(statements, refuse);
  const { model, weights } = objective;
  const notes = [
    `Line ordering${instance.name ? ` for ${quote(instance.name)}` : ""} under ${model}. The optimum is the least cost.`,
    ...(model === "WEIGHTED" ? Object.entries(weights).map(([name, weight]) => `${name} = ${weight}`) : []),
    ...(bySides ? SIDES_LEGEND : LEGEND),
    ...instance.lines.map(({ id }, line) => `line ${line} is ${quote(id)}`),
  ].map(ascii);
  return inChunks(format === "lp" ? lpRows(program, notes) : wcnfRows(program, notes, format === "wcnf"));
}

/** A name must not end its comment, whatever the reader takes for the end of a row. */
function ascii(text: string): string {
  return text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function counted(statements: () => Iterable<Statement>, refuse: (rows: number) => void) {
  /** By the variable's number less 1. */
  const variables: { name: string; weight: number }[] = [];
  // The weight is that of all variables and soft clauses.
  let [clauseCount, totalWeight] = [0, 0];
  for (const statement of statements()) {
    totalWeight += statement.weight ?? 0;
    if (statement.kind === "variable") variables.push(statement);
    else clauseCount++;
    refuse(variables.length + clauseCount);
  }
  // Other solvers do not all read a file without an objective or without rows.
  const isEmpty = clauseCount === 0 || totalWeight === 0;
  if (isEmpty) {
    variables.push({ name: "nothing", weight: 1 });
    [clauseCount, totalWeight] = [clauseCount + 1, totalWeight + 1];
  }
  function* clauses(): Iterable<Extract<Statement, { kind: "clause" }>> {
    for (const statement of statements()) if (statement.kind === "clause") yield statement;
    if (isEmpty) yield { kind: "clause", literals: [-variables.length] };
  }
  return { variables, clauseCount, totalWeight, clauses };
}

/** A clause is a row that asks its literals to add up to 1 or more, where a negation is 1 less the variable. */
function* lpRows(program: Program, notes: string[]): Generator<string> {
  const { variables } = program;
  const term = (literal: Literal) => `${literal > 0 ? "+" : "-"} ${variables[Math.abs(literal) - 1].name}`;
  for (const note of notes) yield `\\ ${note}`;
  yield "Minimize\n cost:";
  // Some readers take only the variables that stand in the objective or in a row.
  for (const { name, weight } of variables) yield ` + ${weight} ${name}`;
  yield "Subject To";
  for (const { literals, isExclusive } of program.clauses()) {
    const least = 1 - literals.filter((literal) => literal < 0).length;
    yield ` ${literals.map(term).join(isExclusive ? "\n  " : " ")} ${isExclusive ? "=" : ">="} ${least}`;
  }
  yield "Binaries";
  for (const { name } of variables) yield ` ${name}`;
  yield "End";
}

function* wcnfRows(program: Program, notes: string[], hasHead: boolean): Generator<string> {
  const { variables, clauseCount } = program;
  const softCount = variables.filter(({ weight }) => weight > 0).length;
  const hard = hasHead ? program.totalWeight + 1 : "h";
  for (const note of notes) yield `c ${note}`;
  for (const [index, { name }] of variables.entries()) yield `c variable ${index + 1} is ${name}`;
  if (hasHead) yield `p wcnf ${variables.length} ${clauseCount + softCount} ${hard}`;
  for (const { literals, weight } of program.clauses()) yield `${weight ?? hard} ${literals.join(" ")} 0`;
  for (const [index, { weight }] of variables.entries()) if (weight > 0) yield `${weight} -${index + 1} 0`;
}

function* inChunks(rows: Iterable<string>): Generator<string> {
  let chunk: string[] = [];
  let length = 0;
  for (const row of rows) {
    chunk.push(row, "\n");
    length += row.length;
    if (length < CHUNK_LENGTH) continue;
    yield chunk.join("");
    [chunk, length] = [[], 0];
  }
  yield chunk.join("");
}
