// Finding and loading a hundred small files takes longer than solving a city. So the command starts from one
// file that holds its usual path. Whatever else it imports on demand comes from dist/src, as for the library.
import { relative, resolve } from "node:path";
import { build } from "esbuild";
import { replaceFile } from "../files.js";

export const inputs = ["src"];
export const outputs = ["dist/command/main.js"];

/** Imported on demand, but by most runs. */
const USUAL =
  /\/(solve|check|convert|textReport|solveNetwork|solveCorridor|doubledTrack|writers|lineGraphWriter)\.js$/;
/** There must be one copy of these: errors are told apart by their class. */
const SHARED = /\/(errors|package)\.js$/;

export async function run() {
  const { outputFiles } = await build({
    entryPoints: ["src/cli/main.ts"],
    outfile: outputs[0],
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20.19",
    write: false,
    plugins: [{ name: "leave-out", setup: (builder) => builder.onResolve({ filter: /^\./ }, leaveOut) }],
  });
  for (const file of outputFiles) replaceFile(file.path, file.contents);
}

/** @param {import("esbuild").OnResolveArgs} args */
function leaveOut({ path, kind, resolveDir }) {
  if (kind === "dynamic-import" ? USUAL.test(path) : !SHARED.test(path)) return undefined;
  return { path: `../${relative(".", resolve(resolveDir, path)).replaceAll("\\", "/")}`, external: true };
}
