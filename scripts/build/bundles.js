// Finding, reading and compiling a thousand small files takes longer than most runs need for their work. So the
// command and its threads start from bundles, split where the source imports lazily. They are CommonJS, which Node
// loads sooner than ES modules. The library is not bundled.
import { readFileSync } from "node:fs";
import { build } from "rolldown";
import { writeLicences } from "./licences.js";

const FOLDER = "dist/bundles";

const ENTRIES = {
  command: "src/cli/main.ts",
  taskProcess: "src/catalog/tasks/taskProcess.ts",
  solveThread: "workers/solveThread.ts",
};

/** With what they import, these are one file: what solving a line graph needs, which takes less time than loading it. */
const COMMON = /src[\\/].*\b(cli.solve|lineGraphReader|lineGraphWriter|doubledTrack|solveNetwork)\.ts$/;

/** Loaded from node_modules: they are native, optional, or read files of their own. */
const UNBUNDLED = [
  ...["pdfkit", "fontkit", "highs"],
  ...["pg-native", "msgpackr-extract", "bufferutil", "utf-8-validate", "@valkey/valkey-glide"],
];

/**
 * Prisma ships its WebAssembly as megabytes of base64 in a module, and hands that to `Buffer.from`, which takes
 * the bytes themselves as well.
 * @type {import("rolldown").Plugin}
 */
const queryCompilerAsFile = {
  name: "queryCompilerAsFile",
  load: {
    filter: { id: /query_compiler.*wasm-base64/ },
    handler(path) {
      const source = Buffer.from(readFileSync(path, "latin1").split('"')[1], "base64");
      this.emitFile({ type: "asset", fileName: "queryCompiler.wasm", source });
      return 'export const wasm = require("node:fs").readFileSync(`${__dirname}/queryCompiler.wasm`);';
    },
  },
};

/**
 * The checker of certificates runs from the file that a referee reads.
 * @type {import("rolldown").Plugin}
 */
const checkerAsWritten = {
  name: "checkerAsWritten",
  resolveId: {
    filter: { id: /checker\.mjs$/ },
    handler: () => ({ id: "../src/checker/checker.mjs", external: "absolute" }),
  },
};

/**
 * Commander loads `child_process` at once, for subcommands that are programs of their own. We have none.
 * @type {import("rolldown").Plugin}
 */
const commanderWithoutChildren = {
  name: "commanderWithoutChildren",
  transform: {
    filter: { id: /commander.lib.command\.js$/ },
    handler: (code) => code.replace("require('node:child_process')", "undefined"),
  },
};

/**
 * HarfBuzz awaits its WebAssembly as it loads, so its `import` must not become a `require` as the others do.
 * @type {import("rolldown").Plugin}
 */
const harfBuzzImported = {
  name: "harfBuzzImported",
  transform: {
    filter: { id: /shaping\.ts$/ },
    handler: (code) => code.replace('import("harfbuzzjs")', "importHarfBuzz()"),
  },
  renderChunk: (code) => code.replace("importHarfBuzz()", 'import("harfbuzzjs")'),
};

const { output } = await build({
  input: ENTRIES,
  platform: "node",
  external: UNBUNDLED,
  // Its main file hands `require` on under another name, which hides its other files from the bundler.
  resolve: { alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" } },
  transform: { target: "node20.19" },
  plugins: [checkerAsWritten, commanderWithoutChildren, harfBuzzImported, queryCompilerAsFile],
  output: {
    dir: FOLDER,
    cleanDir: true,
    format: "cjs",
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name]-[hash].cjs",
    dynamicImportInCjs: false,
    codeSplitting: { groups: [{ name: "common", test: COMMON }] },
    // Functions and classes keep their names, for stack traces.
    minify: { mangle: { keepNames: true }, compress: false, codegen: { asciiOnly: true } },
    comments: false,
  },
});
writeLicences(
  FOLDER,
  output.flatMap((file) => (file.type === "chunk" ? file.moduleIds : [])),
);
