// Runs before anything is installed, so it may import only Node's own modules.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";

// No package needs its install script, and Prisma's would download an engine that is never used.
const ARGS = [
  "ci",
  "--include=dev",
  "--ignore-scripts",
  "--no-audit",
  "--no-fund",
  "--no-progress",
  "--loglevel=error",
];
/** A terminal has one line that changes. A log gets a new line each time, and so fewer. */
const REPORT_MS = process.stderr.isTTY ? 500 : 5000;

/** Installs the lock file's packages into the working folder, and says on standard error how far it has come. */
export async function install() {
  /** @type {{ packages: Record<string, { optional?: boolean }> }} */
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  // Most optional ones are for other systems.
  const folders = Object.keys(packages).filter((folder) => folder !== "" && !packages[folder].optional);
  const began = Date.now();
  function report() {
    const done = folders.filter((folder) => existsSync(`${folder}/package.json`)).length;
    const line = `  ${done} of ${folders.length} packages, ${Math.round((Date.now() - began) / 1000)} s`;
    process.stderr.write(process.stderr.isTTY ? `\x1b[K${line}\r` : `${line}\n`);
  }

  console.error("Installing packages. This happens once, and can take a few minutes.");
  const npm = spawn("npm", ARGS, { stdio: ["ignore", 2, 2], shell: process.platform === "win32" });
  const reporting = setInterval(report, REPORT_MS);
  try {
    await once(npm, "exit");
  } catch (error) {
    console.error(`npm: ${/** @type {Error} */ (error).message}`);
  }
  clearInterval(reporting);
  if (process.stderr.isTTY) process.stderr.write("\x1b[K");
  return npm.exitCode === 0;
}
