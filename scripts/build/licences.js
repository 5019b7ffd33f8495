import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Writes LICENCES.txt beside a bundle: the name, version and licence text of each package in it.
 * @param {string} outdir
 * @param {string[]} files those that went into the bundle
 */
export function writeLicences(outdir, files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license, author, repository } = JSON.parse(
      readFileSync(join(folder, "package.json"), "utf8"),
    );
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
      .map((file) => readFileSync(join(folder, file), "utf8").trim());
    // Some packages name their licence and hold no text of it.
    if (texts.length === 0)
      texts.push([author?.name ?? author, repository?.url ?? repository].filter(Boolean).join(", "));
    return [`${name} ${version} (${license ?? "see its text"})`, ...texts].join("\n\n");
  });
  const sections = ["The bundles in this folder hold code of these packages.", ...notices];
  writeFileSync(join(outdir, "LICENCES.txt"), `${sections.join(`\n\n${"-".repeat(80)}\n`)}\n`);
}
