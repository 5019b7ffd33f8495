import { replaceFile } from "./files.js";

// Named through a variable, so that TypeScript does not load AssemblyScript's globals over its own.
const compiler = "assemblyscript/asc";
const { default: asc } = await import(compiler);

/**
 * Compiles one AssemblyScript file to WebAssembly, with SIMD and without a runtime or a memory of its own.
 * @param {string} source
 * @param {string} output
 * @param {string[]} moreFlags
 */
export async function compileAssembly(source, output, moreFlags = []) {
  const flags = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd", "--importMemory"];
  const { error, stderr } = await asc.main([source, "--outFile", output, ...flags, ...moreFlags], {
    writeFile: (/** @type {string} */ _name, /** @type {Uint8Array} */ content) =>
      replaceFile(output, content),
  });
  if (error) throw new Error(`${source} does not compile:\n${stderr.toString()}`);
}
