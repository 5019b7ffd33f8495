// The baseline as a process: a line graph on standard input, its weighted solution on standard output.
import { readFileSync } from "node:fs";
import { networkFromGeoJson } from "../../src/core/json/lineGraphReader.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { CheckedSearch } from "../../src/core/solvers/checkedSearch.js";
import { resolveOptions } from "../../src/core/solvers/solveOptions.js";
import { nodeHost } from "../../src/host/nodeHost.js";
import { solveUnreduced } from "./unreducedProgram.js";

const instance = networkFromGeoJson(JSON.parse(readFileSync(0, "utf8")));
const options = resolveOptions(instance, { model: "WEIGHTED", host: nodeHost });
const search = new CheckedSearch(instance, options, topologyOf(instance));
const method = await solveUnreduced(
  { ...options, instance, topology: search.topology, start: undefined },
  search,
);
console.log(JSON.stringify(await search.finish(method)));
