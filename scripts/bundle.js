import { readFileSync, rmSync } from "node:fs";
import { basename, resolve } from "node:path";
import { build } from "esbuild";
import { filesUnder, replaceFile } from "./files.js";

/**
 * Bundles one page for browsers into dist/web/assets/NAME, with its HTML file in dist/web.
 * @param {string} name
 * @param {string} html
 * @param {import("esbuild").BuildOptions} options
 */
export async function bundlePage(name, html, options) {
  const outdir = `dist/web/assets/${name}`;
  const { outputFiles } = await build({
    outdir,
    bundle: true,
    minify: true,
    format: "esm",
    target: ["chrome120", "firefox121", "safari17"],
    tsconfig: "src/web/tsconfig.json",
    legalComments: "linked",
    ...options,
    write: false,
  });
  // The entry's style sheet holds all styles, so nothing loads those of the chunks.
  const files = outputFiles.filter(({ path }) => !/-[A-Z0-9]{8}\.css$/.test(path));
  for (const file of files) replaceFile(file.path, file.contents);
  replaceFile(`dist/web/${basename(html)}`, readFileSync(html));
  const written = new Set(files.map((file) => file.path));
  for (const file of filesUnder([outdir])) if (!written.has(resolve(file))) rmSync(file, { force: true });
}
