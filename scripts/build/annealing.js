// Compiles the schematic's annealing to WebAssembly, and writes it as a module of text.
import { readFileSync } from "node:fs";
import { compileKernel } from "./compileKernel.js";
import { writeGenerated } from "./writeGenerated.js";

/**
 * The source is ordinary TypeScript. AssemblyScript knows neither `.js` in a path nor `type` in an import.
 * @param {string} path
 */
function readFile(path) {
  if (!path.endsWith(".ts")) return null;
  return readFileSync(path, "utf8")
    .replace(/^import [^;]*;/gm, (statement) => statement.replace(/\btype |\.js(?=")/g, ""))
    .replace("type int = number", "type int = i32");
}

// Without `abort` it imports nothing: it traps when it is out of memory.
const flags = ["--uncheckedBehavior", "always", "--use", "abort="];
const kernel = await compileKernel("src/schematic/annealing/kernel.ts", flags, readFile);
writeGenerated("src/schematic/generated/kernel.ts", `export const KERNEL: string = "${kernel}";\n`);
