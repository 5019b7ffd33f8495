#!/usr/bin/env node
import { runBundle } from "./bundles.cjs";

const [, , command] = process.argv;
runBundle(
  command === "serve" ? "api" : ["worker", "keys", "library"].includes(command) ? "worker" : "command",
);
