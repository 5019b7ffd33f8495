import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageFile } from "../../src/package.js";

export const RELEASE = "38a3379";
export const FIRST_RELEASE = "15cf972";

/** Built copies, where the environment names one. */
const folders: Partial<Record<string, string>> = {
  [RELEASE]: process.env.UNCROSS_RELEASE,
  [FIRST_RELEASE]: process.env.UNCROSS_FIRST_RELEASE,
};

/** Without a built copy, its code is taken from this repository's history and built in a temporary folder. */
export const releaseFolder = (commit: string): string => (folders[commit] ??= buildRelease(commit));

/** The command of the release to compare with. */
export function released(...args: string[]): string[] {
  return [process.execPath, join(releaseFolder(RELEASE), "bin/uncross.js"), ...args];
}

function buildRelease(commit: string): string {
  const cwd = mkdtempSync(join(tmpdir(), "uncross-release-"));
  process.on("exit", () => rmSync(cwd, { recursive: true }));
  const archive = join(cwd, "release.tar");
  execFileSync("git", ["archive", "--output", archive, commit], { cwd: packageFile(".") });
  execFileSync("tar", ["-xf", archive], { cwd });
  execFileSync("npm", ["ci", "--include=dev", "--ignore-scripts"], { cwd });
  execFileSync("npm", ["run", "build"], { cwd });
  return cwd;
}
