// Every export is a task that makes seeded instances, or those of the first start.
import {
  BENCHMARK_CORRIDORS,
  generateInstance,
  type InstanceGeneratorOptions,
} from "../../core/solvers/generateInstance.js";
import type { NewInstance } from "../../store/instances.js";
import { listExamples } from "../examples.js";
import type { Limits } from "../limits.js";
import { fromStored, toStored } from "../storedInstance.js";
import { read } from "./instanceReading.js";
import { solveBriefly, toResult } from "./results.js";

const FIRST_START_SECONDS = 5;

/** The source note is the command that makes the same instance. */
function generateOne(options: InstanceGeneratorOptions, limits: Limits): NewInstance {
  const { lines, multiplicity, seed = 1 } = options;
  const family = options.family.toLowerCase();
  const width = multiplicity === undefined ? "" : ` --multiplicity ${multiplicity}`;
  return {
    ...toStored(generateInstance(options), limits),
    tags: ["generated", family],
    source: `uncross generate ${family} --lines ${lines}${width} --seed ${seed}`,
  };
}

export function generate(input: { wanted: InstanceGeneratorOptions[]; limits: Limits }): NewInstance[] {
  return input.wanted.map((options) => generateOne(options, input.limits));
}

async function withResult(instance: NewInstance): Promise<NewInstance> {
  const solution = await solveBriefly(fromStored(instance), { timeLimitSeconds: FIRST_START_SECONDS });
  return { ...instance, results: [{ ...toResult(solution, "EXAMPLE"), foundBy: "AUTO" }] };
}

export async function solveBenchmarks({ limits }: { limits: Limits }): Promise<NewInstance[]> {
  const instances: NewInstance[] = [];
  for (const { options, open } of BENCHMARK_CORRIDORS) {
    const instance = generateOne(options, limits);
    instances.push(open ? instance : await withResult(instance));
  }
  return instances;
}

export async function solveExamples({ limits }: { limits: Limits }): Promise<NewInstance[]> {
  const instances: NewInstance[] = [];
  for (const { name, fileName, content } of await listExamples()) {
    const instance = await withResult(await read({ content, base64: false, limits }));
    instances.push({ ...instance, name, tags: ["example"], source: `examples/${fileName}` });
  }
  return instances;
}
