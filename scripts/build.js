// Runs the steps in scripts/steps in name order, or only those whose name contains an argument.
// A step exports `inputs`, `outputs` and `run`; it is skipped while its inputs are unchanged.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { fingerprint, replaceFile } from "./files.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const wanted = process.argv.slice(2);

for (const name of readdirSync("scripts/steps").sort()) {
  if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) continue;
  /** @type {{ inputs: string[], outputs: string[], run: () => Promise<void> | void }} */
  const step = await import(`./steps/${name}`);
  const stampFile = `dist/.stamps/${name}.txt`;
  const stamp = fingerprint([...step.inputs, `scripts/steps/${name}`, "package-lock.json"]);
  const built = [stampFile, ...step.outputs].every((path) => existsSync(path));
  if (built && readFileSync(stampFile, "utf8") === stamp) continue;
  console.error(`Building ${name.replace(/^\d+-|\.js$/g, "")}`);
  await step.run();
  replaceFile(stampFile, stamp);
}
