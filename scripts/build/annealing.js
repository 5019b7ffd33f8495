// Compiles the schematic's annealing to WebAssembly, and writes it as a module of text.
import { compileKernel, readPortable } from "./compileKernel.js";
import { writeGenerated } from "./writeGenerated.js";

// Without `abort` it imports nothing: it traps when it is out of memory.
const flags = ["--uncheckedBehavior", "always", "--use", "abort="];
const kernel = await compileKernel("src/schematic/annealing/kernel.ts", flags, readPortable);
writeGenerated("src/schematic/generated/kernel.ts", `export const KERNEL: string = "${kernel}";\n`);
