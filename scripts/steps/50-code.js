import { rmSync } from "node:fs";
import { resolve } from "node:path";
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
  // What was built from a file that is gone must not be imported or packed.
  const written = new Set(outputFiles.map(({ path }) => path));
  for (const file of filesUnder(inputs.map((folder) => `dist/${folder}`))) {
    const code = resolve(file.replace(/\.d\.ts$/, ".js"));
    if (code.endsWith(".js") && !written.has(code)) rmSync(file, { force: true });
  }
}
