// `uncross/core`, and the package `uncross-core`: the model, the counter and the solvers. It runs in Node, in a page and
// in a Web Worker. Every name here is a promise to keep.
export { check, type CheckOptions } from "./solvers/check.js";
export type { Certificate, ProofLeaf, ProofTree } from "./solvers/certify/certificate.js";
export { certify, type CertifyOptions } from "./solvers/certify/certify.js";
export { solve } from "./solvers/solve.js";
export type { BudgetOptions, SolveOptions } from "./solvers/solveOptions.js";
export { unsolvedLayout } from "./solvers/unsolvedLayout.js";
export { layoutFromSides, sidesOfLayout } from "./solvers/corridor/layoutFromSides.js";
export { type Host, portableHost, type Thread, type Threads, type ThreadTask } from "./solvers/host.js";
export { serveThread } from "./solvers/serveThread.js";
export type { HighsReport, HighsRequest } from "./solvers/engines/integerProgram/solveByHighs.js";
export {
  type ExportFormat,
  type ExportOptions,
  exportProblem,
  exportProblemChunks,
} from "./solvers/export/exportProblem.js";
export {
  generateCorridor,
  type GeneratorFamily,
  type GeneratorOptions,
  generateInstance,
  type InstanceFamily,
  type InstanceGeneratorOptions,
} from "./solvers/generateInstance.js";

export { corridorFromJson, type CorridorJson } from "./json/corridorJson.js";
export { networkFromGeoJson } from "./json/lineGraphReader.js";

export { DEFAULT_WEIGHTS, type Model, type ObjectiveOptions, type Weights } from "./model/costModel.js";
export { type CountedLayout, countLayout } from "./model/countLayout.js";
export { describeInstance, type InstanceSummary } from "./model/limits.js";
export type { EarlierMap } from "./model/earlierMap.js";
export { type ErrorCode, type Fault, UncrossError } from "./model/errors.js";
export type * from "./model/instance.js";
export type * from "./model/layout.js";
export type { CheckResult, Progress, Solution, StopReason } from "./model/solution.js";
export type { Algorithm, Method } from "./solvers/engines/table.js";
export { type LineEnd, lineEnds, type PinChange, withPins } from "./model/pins.js";
