// Named through a variable, so that TypeScript does not load AssemblyScript's globals over its own.
const compiler = "assemblyscript/asc";
const { default: asc } = await import(compiler);

/**
 * From AssemblyScript to WebAssembly in base64, without a garbage collector.
 * @param {string} source
 * @param {string[]} flags
 * @param {(path: string) => string | null} [readFile]
 */
export async function compileKernel(source, flags, readFile) {
  let compiled = "";
  const args = [source, "--outFile", "kernel.wasm", "-O3", "--noAssert", "--runtime", "stub", ...flags];
  const { error, stderr } = await asc.main(args, {
    readFile,
    writeFile(/** @type {string} */ _file, /** @type {Uint8Array} */ bytes) {
      compiled = Buffer.from(bytes).toString("base64");
    },
  });
  if (error) throw new Error(`${source} does not compile:\n${stderr.toString()}`);
  return compiled;
}
