import asc from "assemblyscript/asc";
import { replaceFile } from "./files.js";

/**
 * Compiles one AssemblyScript file to WebAssembly, with SIMD and without a runtime or a memory of its own.
 * @param {string} source
 * @param {string} output
 * @param {string[]} moreFlags
 */
export async function compileAssembly(source, output, moreFlags = []) {
  const flags = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd", "--importMemory"];
  const { error, stderr } = await asc.main([source, "--outFile", output, ...flags, ...moreFlags], {
    writeFile: (_name, content) => replaceFile(output, content),
  });
  if (error) throw new Error(`${source} does not compile:\n${stderr.toString()}`);
}
