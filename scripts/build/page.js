// node scripts/build/page.js NAME: bundles one page for browsers into dist/web/assets/NAME, with its HTML file in dist/web.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { writeLicences } from "./licences.js";
import { writeGenerated } from "./writeGenerated.js";

/**
 * The page checks documents against the table of engines, and runs none.
 * @type {import("esbuild").Plugin}
 */
const withoutEngines = {
  name: "without-engines",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ kind, importer }) =>
      kind === "dynamic-import" && /engines.table\.ts$/.test(importer) ? { external: true } : undefined,
    ),
};

/** @type {Record<string, import("esbuild").BuildOptions & { html: string }>} */
const PAGES = {
  page: {
    html: "src/web/index.html",
    entryPoints: ["src/web/main.tsx", "src/web/style.css", "src/web/icon.svg"],
    loader: { ".svg": "copy" },
    external: ["./icon.svg"],
    plugins: [withoutEngines],
  },
  viewer: {
    html: "src/web/viewer/viewer.html",
    entryPoints: ["src/web/viewer/main.ts", "src/web/viewer/style.css"],
    legalComments: "none",
  },
  graphiql: {
    html: "src/web/graphiql/graphiql.html",
    entryPoints: {
      main: "src/web/graphiql/main.tsx",
      "editor.worker": "monaco-editor/editor/editor.worker.js",
      "json.worker": "monaco-editor/languages/features/json/json.worker.js",
      "graphql.worker": "monaco-graphql/esm/graphql.worker.js",
    },
    splitting: true,
    loader: { ".ttf": "file" },
  },
};

const [, , name] = process.argv;
const { html, ...options } = PAGES[name];
const outdir = `dist/web/assets/${name}`;
const { outputFiles, metafile } = await build({
  outdir,
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome120", "firefox121", "safari17"],
  tsconfig: "src/web/tsconfig.json",
  legalComments: "linked",
  ...options,
  metafile: true,
  write: false,
});
// The entry's style sheet holds all styles, so nothing loads those of the chunks.
for (const { path, contents } of outputFiles)
  if (!/-[A-Z0-9]{8}\.css$/.test(path)) writeGenerated(path, contents);
writeGenerated(`dist/web/${basename(html)}`, readFileSync(html));
writeLicences(outdir, Object.keys(metafile.inputs));
