import { readFileSync } from "node:fs";

// Named through a variable, so that TypeScript does not load AssemblyScript's globals over its own.
const compiler = "assemblyscript/asc";
const { default: asc } = await import(compiler);

/**
 * From AssemblyScript to WebAssembly in base64, without a garbage collector.
 * @param {Parameters<typeof compileToFiles>} request
 */
export const compileKernel = async (...request) =>
  (await compileToFiles(...request))["kernel.wasm"].toString("base64");

/**
 * All that the compiler writes, by file name.
 * @param {string} source
 * @param {string[]} flags
 * @param {(path: string) => string | null} [readFile]
 */
export async function compileToFiles(source, flags, readFile) {
  /** @type {Record<string, Buffer>} */
  const files = {};
  const args = [source, "--outFile", "kernel.wasm", "-O3", "--noAssert", "--runtime", "stub", ...flags];
  const { error, stderr } = await asc.main(args, {
    readFile,
    writeFile(/** @type {string} */ name, /** @type {Uint8Array} */ bytes) {
      files[name] = Buffer.from(bytes);
    },
  });
  if (error) throw new Error(`${source} does not compile:\n${stderr.toString()}`);
  return files;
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
