// Runs the steps in scripts/steps in name order, or only those whose name contains an argument.
// A step exports `inputs`, `outputs` and `run`; it is skipped while its inputs are unchanged. A slow step also
// names its `packages`, so that a change to any other package does not make it run again.
// With --package, the steps that only the published package needs run too.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { fingerprint, lockedVersions, replaceFile } from "./files.js";

/**
 * @typedef {object} Step
 * @property {string[]} inputs
 * @property {string[]} outputs
 * @property {string[]} [packages]
 * @property {boolean} [isForPackage]
 * @property {() => Promise<void> | void} run
 */

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { values, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: { package: { type: "boolean" } },
});

for (const name of readdirSync("scripts/steps").sort()) {
  if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) continue;
  /** @type {Step} */
  const step = await import(`./steps/${name}`);
  if (step.isForPackage && !values.package && wanted.length === 0) continue;
  const stampFile = `dist/.stamps/${name}.txt`;
  const stamp = fingerprint([...step.inputs, `scripts/steps/${name}`], lockedVersions(step.packages));
  const built = [stampFile, ...step.outputs].every((path) => existsSync(path));
  if (built && readFileSync(stampFile, "utf8") === stamp) continue;
  console.error(`Building ${name.replace(/^\d+-|\.js$/g, "")}`);
  await step.run();
  replaceFile(stampFile, stamp);
}
