// Compiles the SIMD kernels from AssemblyScript to WebAssembly, without a runtime or a memory of their own, and
// writes them as one module of text, with the types of their exports.
import { compileKernel, compileToFiles, readPortable } from "./compileKernel.js";
import { writeGenerated } from "./writeGenerated.js";

const FLAGS = ["--enable", "simd", "--importMemory", "--bindings", "raw"];
const ATOMICS = ["--enable", "threads", "--initialMemory", "1", "--maximumMemory", "65536"];

/** Each kernel's source, under the engines' folder, and its further flags. */
const KERNELS = {
  sweep: ["fpt/simd/assembly/tasks.ts", ...ATOMICS],
  sharedSweep: ["fpt/simd/assembly/tasks.ts", ...ATOMICS, "--sharedMemory"],
  ascent: ["lagrangian/assembly/ascent.ts"],
  primalDual: ["lagrangian/cuttingPlanes/assembly/primalDual.ts"],
  vectors: ["maxCut/semidefinite/assembly/vectors.ts"],
  triangles: ["maxCut/semidefinite/assembly/triangles.ts"],
  cholesky: ["maxCut/semidefinite/assembly/cholesky.ts"],
};

/** @type {Record<string, string>} */
const compiled = {};
const types = [];
for (const [name, [source, ...flags]] of Object.entries(KERNELS)) {
  const files = await compileToFiles(`src/core/solvers/engines/${source}`, [...FLAGS, ...flags]);
  compiled[name] = files["kernel.wasm"].toString("base64");
  // The compiler's own bindings are not used, so a `bool` comes as a number.
  const [namespace] = files["kernel.d.ts"].toString().split("/** Instantiates");
  types.push(
    namespace
      .replace("declare namespace __AdaptedExports", `export declare namespace ${name}`)
      .replaceAll(": boolean", ": number"),
  );
}

/**
 * Local search is ordinary TypeScript too, and has a memory of its own. Its arrays of numbers never grow, which saves
 * a load on each access, and it gets a way to free them.
 * @param {string} path
 */
function readLocalSearch(path) {
  const reset = path.endsWith("kernel.ts") ? "export function freeAll(): void { heap.reset(); }" : "";
  const source = readPortable(path)?.replace(/\b(int|number)\[\]/g, "StaticArray<$1>");
  return source ? source.replaceAll("new Array<", "new StaticArray<") + reset : null;
}
compiled.localSearch = await compileKernel(
  "src/core/solvers/engines/localSearch/annealing/kernel.ts",
  ["--uncheckedBehavior", "always"],
  readLocalSearch,
);
const members = Object.keys(KERNELS).map((name) => `${name}: typeof ${name};`);
writeGenerated(
  "src/core/solvers/generated/kernels.ts",
  `${types.join("")}export interface KernelExports { ${members.join(" ")} localSearch: unknown }\n` +
    `export const KERNELS = ${JSON.stringify(compiled, null, 2)};\n`,
);
