// Runs the bundles of scripts/steps/51-bundles.js. Node 20 has no cache of compiled code, so the build makes one.
const { readFileSync, renameSync, writeFileSync } = require("node:fs");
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
  const cacheFile = cacheFileOf(code);
  const cachedData = readIfThere(cacheFile);
  const script = new Script(code, { filename, cachedData });
  script.runInThisContext()(createRequire(filename), {}, pathToFileURL(filename).href);
  // An installed package, or another version of Node, has none from the build.
  if (!cachedData) writeIfAllowed(cacheFile, script.createCachedData());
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

/**
 * By rename, so that no other process reads half of it.
 * @param {string} file
 * @param {Buffer} content
 */
function writeIfAllowed(file, content) {
  const draft = `${file}.${Math.random()}.cache`;
  try {
    writeFileSync(draft, content);
    renameSync(draft, file);
  } catch {
    // It only saves time.
  }
}

module.exports = { FOLDER, cacheFileOf, runBundle };
