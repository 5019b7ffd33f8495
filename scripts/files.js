import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";

/**
 * Every file at or below the given paths.
 * @param {string[]} paths
 * @returns {string[]}
 */
export function filesUnder(paths) {
  return paths
    .filter((path) => existsSync(path))
    .flatMap((path) =>
      statSync(path).isDirectory() ? filesUnder(readdirSync(path).map((name) => join(path, name))) : [path],
    )
    .sort();
}

/**
 * The versions in the lock file of the named packages and of all that they depend on; by default, of every package.
 * @param {string[]} [names]
 */
export function lockedVersions(names) {
  /** @type {{ packages: Record<string, { version?: string, dependencies?: object }> }} */
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const locked = Object.entries(packages).map(([path, entry]) => ({
    ...entry,
    name: path.replace(/^.*node_modules\//, ""),
  }));
  const needed = new Set(names ?? locked.map(({ name }) => name));
  const versions = [];
  for (const wanted of needed) {
    for (const { name, version, dependencies = {} } of locked.filter(({ name }) => name === wanted)) {
      versions.push(`${name}@${version}`);
      for (const dependency of Object.keys(dependencies)) needed.add(dependency);
    }
  }
  return versions.join(" ");
}

/**
 * @param {string[]} paths
 * @param {string} moreText
 */
export function fingerprint(paths, moreText = "") {
  const hash = createHash("sha256").update(moreText);
  for (const file of filesUnder(paths)) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest("hex");
}

/**
 * Writes by rename, so that a running server never reads half a file.
 * @param {string} path
 * @param {string | Uint8Array} content
 */
export function replaceFile(path, content) {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(content))) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.draft`;
  writeFileSync(draft, content);
  renameSync(draft, path);
}
