// npm test -- [--cases FOLDER] [Jest's arguments]
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { mustRun, setUp } from "./setUp.js";
import { missingTools } from "./systemTools.js";

const args = process.argv.slice(2);
const flag = args.indexOf("--cases");
const cases = flag < 0 ? process.env.UNCROSS_CASES : (args.splice(flag, 2).at(1) ?? "");
if (cases !== undefined) {
  process.env.UNCROSS_CASES = resolve(process.env.INIT_CWD ?? ".", cases);
  if (!existsSync(join(process.env.UNCROSS_CASES, "corridors.json"))) {
    console.error(`--cases takes the folder of known cases; there is no corridors.json in "${cases}".`);
    process.exit(2);
  }
}

await setUp();
for (const { command, variable, debianPackage } of missingTools()) {
  const outcome = process.env.CI ? "fail" : "are skipped";
  console.error(
    `No ${command} found, so the tests that need it ${outcome}. Install it (on Debian: ${debianPackage})${variable ? `, or set ${variable}` : ""}.`,
  );
}
const nodeFlags = ["--experimental-vm-modules", "--no-warnings=ExperimentalWarning"];
mustRun(process.execPath, [...nodeFlags, "node_modules/jest/bin/jest.js", ...args]);
