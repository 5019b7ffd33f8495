// Finding, reading and compiling a thousand small files takes longer than most runs need for their work. So the
// command and the service's threads each start from one file, which bin/bundles.cjs runs. The library does not.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { cacheBundles } from "../cacheBundles.js";
import { replaceFile } from "../files.js";
import { licenceNotices } from "../licences.js";

const FOLDER = "dist/bundles";

export const inputs = ["src", "workers", "scripts/licences.js", "scripts/cacheBundles.js"];
export const outputs = [`${FOLDER}/command.js`];

const FILE_COMMANDS = ["solve", "check", "convert", "inspect", "export", "generate"].map(
  (name) => `./src/cli/${name}.ts`,
);

/** bin/uncross.js picks one of the first three. `without` is what only the commands of the other two import. */
const BUNDLES = {
  command: {
    entry: "src/cli/main.ts",
    without: ["./src/service/*", "./src/store/apiKeys.ts", "./src/cli/libraryActions.ts"],
  },
  api: { entry: "src/cli/main.ts", without: [...FILE_COMMANDS, "./src/cli/library.ts"] },
  worker: { entry: "src/cli/main.ts", without: [...FILE_COMMANDS, "./src/cli/serve.ts"] },
  taskThread: { entry: "src/catalog/tasks/taskThread.ts", without: [] },
  solveThread: { entry: "workers/solveThread.ts", without: [] },
};

/** Loaded from node_modules: they are native, optional, read files of their own, or are large and seldom needed. */
const UNBUNDLED = [
  ...["@resvg/resvg-js", "pdfkit", "fontkit", "proj4", "read-excel-file", "iconv-lite", "jsonc-parser"],
  ...["pg-native", "msgpackr-extract", "bufferutil", "utf-8-validate", "@valkey/valkey-glide"],
];

export async function run() {
  /** @type {Map<string, string | Uint8Array>} */
  const files = new Map();
  const sources = [];
  /** @type {string[]} */
  const ids = [];
  for (const [name, { entry, without }] of Object.entries(BUNDLES)) {
    const { outputFiles, metafile } = await build({
      entryPoints: [entry],
      bundle: true,
      external: [...UNBUNDLED, ...without],
      format: "cjs",
      platform: "node",
      target: "node20.19",
      supported: { "dynamic-import": false },
      define: { "import.meta.url": "bundleUrl" },
      banner: { js: '(function (require, module, bundleUrl) {\n"use strict";' },
      footer: { js: "})" },
      legalComments: "none",
      plugins: [queryCompilerAsFile(files)],
      metafile: true,
      write: false,
    });
    const text = asAscii(outputFiles[0].text);
    // A package that hands `require` on under another name hides its files from esbuild.
    const hidden = /\brequire\d+\("\..*/.exec(text);
    if (hidden) throw new Error(`The bundle ${name} lacks ${hidden[0]} Add its package to UNBUNDLED.`);
    const id = `${name}.${createHash("sha256").update(text).digest("hex").slice(0, 16)}`;
    ids.push(id);
    files.set(`${name}.js`, `// ${id}\n${text}`);
    if (name.endsWith("Thread"))
      files.set(`${name}.cjs`, `require("../../bin/bundles.cjs").runBundle("${name}");\n`);
    sources.push(...Object.keys(metafile.inputs));
  }
  files.set("LICENCES.txt", licenceNotices(sources));
  for (const [name, content] of files) replaceFile(join(FOLDER, name), content);
  for (const name of readdirSync(FOLDER)) {
    if (!files.has(name) && !ids.some((id) => name.startsWith(id)))
      rmSync(join(FOLDER, name), { force: true });
  }
  cacheBundles();
}

/**
 * Prisma ships its WebAssembly as megabytes of base64 in a module, and hands that to `Buffer.from`, which takes
 * the bytes themselves as well.
 * @param {Map<string, string | Uint8Array>} files
 * @returns {import("esbuild").Plugin}
 */
function queryCompilerAsFile(files) {
  const name = "queryCompiler.wasm";
  return {
    name,
    setup: (builder) =>
      builder.onLoad({ filter: /query_compiler.*wasm-base64/ }, ({ path }) => {
        files.set(name, Buffer.from(readFileSync(path, "latin1").split('"')[1], "base64"));
        return {
          contents: `export const wasm = require("node:fs").readFileSync(new URL("${name}", bundleUrl));`,
        };
      }),
  };
}

/**
 * ASCII needs no decoding. esbuild leaves other letters only in comments and regular expressions.
 * @param {string} code
 */
function asAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
