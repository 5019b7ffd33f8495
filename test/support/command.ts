import { execFileSync } from "node:child_process";
import { packageFile } from "../../src/package.js";

/** What `uncross convert` writes. It runs from a bundle, which finds its packages in another way than the library. */
export const convertByCommand = (input) =>
  execFileSync(process.execPath, [packageFile("bin/uncross.js"), "convert", "-"], {
    input,
    encoding: "utf8",
    stdio: "pipe",
  });
