import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// This file runs from src/ under the tests and from dist/src/ or dist/bundles/ otherwise.
const parent = dirname(dirname(fileURLToPath(import.meta.url)));
const root = existsSync(join(parent, "package.json")) ? parent : dirname(parent);

/** The path of a file that ships with the package, such as "dist/bundles/solveThread.cjs". */
export function packageFile(relativePath: string): string {
  return join(root, relativePath);
}

export const VERSION = (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string })
  .version;
