import { readFileSync } from "node:fs";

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

/**
 * For a source that is ordinary TypeScript. AssemblyScript knows neither `.js` in a path nor `type` in an import.
 * @param {string} path
 */
export function readPortable(path) {
  if (!path.endsWith(".ts")) return null;
  return readFileSync(path, "utf8")
    .replace(/^import [^;]*;/gm, (statement) => statement.replace(/\btype |\.js(?=")/g, ""))
    .replace("type int = number", "type int = i32");
}
