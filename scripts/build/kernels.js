// Compiles the SIMD kernels from AssemblyScript to WebAssembly, without a runtime or a memory of their own, and
// writes them as one module of text.
import { compileKernel } from "./compileKernel.js";
import { writeGenerated } from "./writeGenerated.js";

const FLAGS = ["--enable", "simd", "--importMemory"];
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
for (const [name, [source, ...flags]] of Object.entries(KERNELS)) {
  compiled[name] = await compileKernel(`src/core/solvers/engines/${source}`, [...FLAGS, ...flags]);
}
writeGenerated(
  "src/core/solvers/generated/kernels.ts",
  `export const KERNELS = ${JSON.stringify(compiled, null, 2)};\n`,
);
