import { build } from "esbuild";
import { filesUnder, replaceFile } from "../files.js";

export const inputs = ["src", "workers", "bench"];
export const outputs = ["dist/src/index.js"];

export async function run() {
  const builtElsewhere = /^src[\\/]web[\\/]|[\\/]assembly[\\/]|\.d\.ts$/;
  const { outputFiles } = await build({
    entryPoints: filesUnder(inputs).filter((file) => file.endsWith(".ts") && !builtElsewhere.test(file)),
    outdir: "dist",
    outbase: ".",
    format: "esm",
    platform: "node",
    target: "node20.19",
    write: false,
  });
  for (const file of outputFiles) replaceFile(file.path, file.contents);
}
