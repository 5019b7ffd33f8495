// Runs the bundles of scripts/steps/51-bundles.js. Node 20 has no cache of compiled code, so the build makes one.
const { readFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { cachedDataVersionTag } = require("node:v8");
const { Script } = require("node:vm");

const FOLDER = join(__dirname, "../dist/bundles");

/** @param {string} name */
function runBundle(name) {
  const filename = join(FOLDER, `${name}.js`);
  const code = readFileSync(filename).toString("latin1");
  const script = new Script(code, { filename, cachedData: readIfThere(cacheFileOf(code)) });
  script.runInThisContext()(createRequire(filename), {}, pathToFileURL(filename).href);
}

/**
 * A cache fits one text, whose hash stands in its first line, under one version of V8 with one set of flags.
 * @param {string} code
 */
function cacheFileOf(code) {
  return join(FOLDER, `${code.slice("// ".length, code.indexOf("\n"))}.${cachedDataVersionTag()}.cache`);
}

/** @param {string} file */
function readIfThere(file) {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

module.exports = { FOLDER, cacheFileOf, runBundle };
