// Transpiles the source file by file, for the library and the benchmarks.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const builtElsewhere = /^src[\\/]web[\\/]|[\\/]assembly[\\/]|\.d\.ts$/;
const files = ["src", "workers", "bench"].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
);

await build({
  entryPoints: files.filter((file) => file.endsWith(".ts") && !builtElsewhere.test(file)),
  outdir: "dist",
  outbase: ".",
  format: "esm",
  platform: "node",
  target: "node20.19",
});
// The checker is shipped as it is written, to be read.
cpSync("src/checker/checker.mjs", "dist/src/checker/checker.mjs");
