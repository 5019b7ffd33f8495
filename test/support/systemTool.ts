import { spawnSync } from "node:child_process";

/**
 * The command for a program of scripts/systemTools.js, or undefined if its tests are to be skipped: `npm test`
 * must pass with nothing but Node. In CI a missing program fails its tests instead.
 */
export function systemTool(name: string, variable = name.toUpperCase()) {
  const command = process.env[variable] ?? name;
  const isThere = () => !spawnSync(command, ["--version"], { stdio: "ignore" }).error;
  return process.env.CI || isThere() ? command : undefined;
}
