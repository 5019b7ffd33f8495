// Writes V8's bytecode beside each bundle that has none for this version of Node and these flags.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { cacheFileOf, FOLDER } from "../bin/bundles.cjs";
import { replaceFile } from "./files.js";

export function cacheBundles() {
  for (const name of readdirSync(FOLDER).filter((file) => file.endsWith(".js"))) {
    const code = readFileSync(`${FOLDER}/${name}`, "latin1");
    if (existsSync(cacheFileOf(code))) continue;
    // Every function, and not only those that a first look at the file needs.
    setFlagsFromString("--no-lazy");
    const script = new Script(code, { filename: `dist/bundles/${name}` });
    // A cache holds only under the flags that are set when it is written.
    setFlagsFromString("--lazy");
    replaceFile(cacheFileOf(code), script.createCachedData());
  }
}
