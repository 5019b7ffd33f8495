// Builds the package `uncross-core`: src/core as one module, with its types and no dependencies.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { mustRun } from "../setUp.js";
import { writeLicences } from "./licences.js";

const FOLDER = "dist/core";

const { metafile } = await build({
  entryPoints: ["src/core/index.ts"],
  outdir: FOLDER,
  bundle: true,
  format: "esm",
  // So an import of one of Node's modules fails the build.
  platform: "browser",
  target: "es2023",
  metafile: true,
});
writeLicences(FOLDER, Object.keys(metafile.inputs));
mustRun(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "tsconfig.core.json"]);

const { version, keywords, license, engines } = JSON.parse(readFileSync("package.json", "utf8"));
const manifest = {
  name: "uncross-core",
  version,
  description: "Orders the lines of a transit map at the least cost, with a proof, in Node or in a browser.",
  keywords,
  license,
  type: "module",
  engines,
  sideEffects: false,
  types: "./types/index.d.ts",
  exports: {
    ".": { types: "./types/index.d.ts", default: "./index.js" },
    "./package.json": "./package.json",
  },
};
writeFileSync(`${FOLDER}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`);
copyFileSync("LICENSE", `${FOLDER}/LICENSE`);
copyFileSync("scripts/build/coreReadme.md", `${FOLDER}/README.md`);
