import { availableParallelism } from "node:os";

// The tests reach only this machine, and each of their hundreds of Node processes would parse these at its start.
delete process.env.NODE_EXTRA_CA_CERTS;

export default {
  roots: ["test"],
  testMatch: ["**/*.test.ts"],
  // The known cases are not part of the project: `npm test -- --cases FOLDER` adds their suite.
  testPathIgnorePatterns: process.env.UNCROSS_CASES ? [] : ["<rootDir>/test/cases/"],
  testEnvironment: "<rootDir>/test/support/environment.js",
  testSequencer: "<rootDir>/test/support/sequencer.js",
  // More than there are cores, because the tests of the service spend much of their time waiting.
  maxWorkers: Math.min(availableParallelism() + 1, 8),
  extensionsToTreatAsEsm: [".ts"],
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
  transform: { "\\.ts$": ["@swc/jest", { jsc: { parser: { syntax: "typescript" }, target: "es2023" } }] },
  // Only a guard against a hang: no test measures speed.
  testTimeout: 300_000,
};
