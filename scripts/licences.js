import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * The name, version and licence text of each package that one of these files belongs to.
 * @param {string[]} files
 */
export function licenceNotices(files) {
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
  return `${["The bundles in this folder hold code of these packages.", ...notices].join(`\n\n${"-".repeat(80)}\n`)}\n`;
}
