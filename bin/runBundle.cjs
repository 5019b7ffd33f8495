// Runs a bundle of scripts/steps/51-bundles.js. Node 20 has no cache of compiled code, so the build makes one.
const { readFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { dirname, join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

/** @param {string} name */
module.exports = function runBundle(name) {
  const filename = join(__dirname, "../dist/bundles", `${name}.js`);
  const code = readFileSync(filename).toString("latin1");
  const script = new Script(code, { filename, cachedData: cacheOf(filename, code) });
  script.runInThisContext()(createRequire(filename), {}, pathToFileURL(filename).href);
};

/**
 * V8 passes over a cache of another version of Node, but of the code it compares only the length. So the code's
 * first line names the cache that belongs to it.
 * @param {string} filename
 * @param {string} code
 */
function cacheOf(filename, code) {
  try {
    return readFileSync(join(dirname(filename), code.slice("// ".length, code.indexOf("\n"))));
  } catch {
    return undefined;
  }
}
