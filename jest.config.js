import { availableParallelism } from "node:os";

export default {
  roots: ["test"],
  testMatch: ["**/*.test.ts"],
  // The known cases are not part of the project: `npm test -- --cases FOLDER` adds their suite.
  testPathIgnorePatterns: process.env.UNCROSS_CASES ? [] : ["<rootDir>/test/cases/"],
  globalSetup: "<rootDir>/test/support/globalSetup.js",
  testEnvironment: "<rootDir>/test/support/environment.js",
  testSequencer: "<rootDir>/test/support/sequencer.js",
  // More than there are cores, because the tests of the service spend much of their time waiting.
  maxWorkers: Math.min(availableParallelism() + 2, 8),
  extensionsToTreatAsEsm: [".ts"],
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
  transform: { "\\.ts$": ["@swc/jest", { jsc: { parser: { syntax: "typescript" }, target: "es2023" } }] },
  // Only a guard against a hang: no test measures speed.
  testTimeout: 300_000,
  // On busy cores, a worker with nothing left to do can take longer to exit than the usual half second.
  workerGracefulExitTimeout: 5000,
};
