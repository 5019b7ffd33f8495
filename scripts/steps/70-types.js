import { execFileSync } from "node:child_process";

export const inputs = ["src"];
export const isForPackage = true;
export const outputs = ["dist/src/index.d.ts"];

export function run() {
  const args = ["node_modules/typescript/bin/tsc", "--project", "tsconfig.types.json"];
  execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
}
