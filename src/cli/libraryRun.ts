// `uncross library run`. The program runs here, and only its layouts reach the service's database.
import type { Command } from "commander";
import { labelFaults, solverFaults } from "../catalog/faults.js";
import { objectiveFor, requireModelForPins } from "../catalog/objective.js";
import { handIn, insertRuns } from "../store/runs.js";
import type { Stored } from "../catalog/storedInstance.js";
import { countHandedIn, file } from "../catalog/tasks/instanceViews.js";
import type { ObjectiveOptions } from "../core/model/costModel.js";
import { countOf, invalidInput, quote, throwIfAny, UncrossError } from "../core/model/errors.js";
import type { Layout, LineSides } from "../core/model/layout.js";
import { parseJson } from "../formats/parseJson.js";
import { describeMachine } from "../host/machine.js";
import { withDatabase } from "../service/openPostgres.js";
import type { Database } from "../store/client.js";
import { findContents, type InstanceRow } from "../store/instances.js";
import { scanInstances } from "../store/instanceSearch.js";
import { insertBatch } from "../store/jobs/batches.js";
import { getLibrary } from "../store/libraries.js";
import { objectiveKey } from "../store/results.js";
import { checkUsage, countArgument, timeLimitOption } from "./arguments.js";
import { modelNamed, modelOption } from "./solveFlags.js";
import { writeOutput } from "./output.js";
import { runProgram } from "./outsideProgram.js";

interface Flags {
  workspace: string;
  solver: string;
  name?: string;
  model?: string;
  timeLimit: number;
  repetitions: number;
}

export function defineRun(command: Command): void {
  command
    .argument("<command...>", 'after "--": it reads an instance, and prints JSON with "sides" or "tracks"')
    .requiredOption("--solver <name>", "its name in rankings")
    .addOption(timeLimitOption("for each run; it and its children are then killed").default(60))
    .option("--repetitions <count>", "how often to run it on each instance", countArgument(1, 2 ** 31 - 1), 1)
    .addOption(modelOption())
    .option("--name <name>", "of the batch that holds its runs")
    .action(async (library: string, program: string[], flags: Flags) => {
      await checkUsage(command, () => throwIfAny([...solverFaults(flags.solver), ...labelFaults(flags)]));
      await withDatabase((db) => runOnLibrary(db, library, program, flags));
    });
}

async function runOnLibrary(db: Database, nameOrId: string, program: string[], flags: Flags): Promise<void> {
  const { workspace, solver, name, timeLimit: seconds, repetitions } = flags;
  const model = modelNamed(flags.model);
  const { id: libraryId } = await getLibrary(db, workspace, nameOrId);
  const instances: InstanceRow[] = [];
  for await (const rows of scanInstances({ db }, { workspace, libraryId }, "sortName"))
    instances.push(...rows);
  for (const instance of instances) requireModelForPins(instance, { model });

  const timeLimitSeconds = seconds === Infinity ? null : seconds;
  const shared = { solver, machine: describeMachine(), timeLimitSeconds };
  let batchId: string | undefined;
  const counts = { all: 0, failed: 0 };
  for (let repetition = 1; repetition <= repetitions; repetition++) {
    for (const instance of instances) {
      const stored = (await findContents(db, [instance.id])).at(0);
      if (!stored) continue;
      const objective = objectiveFor(instance, { model });
      const env = { UNCROSS_MODEL: objective.model, UNCROSS_REPETITION: `${repetition}` };
      const task = { input: file(stored), seconds, env };
      const { output, failure, ...measures } = await runProgram(program, task);
      // Not before, so that a mistyped command leaves nothing behind.
      batchId ??= (await insertBatch(db, { workspace, libraryId, name })).id;
      const run = { ...shared, ...measures, batchId, instanceId: instance.id };
      const outcome = failure ?? (await countPrinted(output, { ...stored, ...objective }));
      counts.all++;
      if ("cost" in outcome) {
        await handIn(db, { ...outcome, instanceId: instance.id }, run);
        console.error(`${quote(instance.name)}: cost ${outcome.cost} in ${run.solveMs.toFixed(0)} ms`);
      } else {
        counts.failed++;
        await insertRuns(db, [
          { ...run, objective: objectiveKey(objective), errorCode: outcome.code, solveMs: null },
        ]);
        console.error(`${quote(instance.name)}: ${outcome.code}: ${outcome.message}`);
      }
    }
  }
  if (batchId === undefined) throw new Error(`The library ${quote(nameOrId)} has no instances.`);
  console.error(
    `Recorded ${countOf(counts.all, "run")} of ${quote(solver)}, of which ${counts.failed} failed.`,
  );
  await writeOutput(batchId);
  if (counts.failed === counts.all) process.exitCode = 1;
}

/** The result of what a program has printed, or why it is none. */
async function countPrinted(output: string, problem: Stored & ObjectiveOptions) {
  try {
    if (output.trim() === "") throw invalidInput("it printed nothing");
    const { tracks, sides } = ((await parseJson(output)) ?? {}) as { tracks?: Layout; sides?: LineSides[] };
    if (!tracks && !sides) throw invalidInput('it printed no JSON object with "sides" or "tracks"');
    return countHandedIn({ ...problem, tracks, sides }).result;
  } catch (error) {
    if (!(error instanceof UncrossError)) throw error;
    return { code: "INVALID_LAYOUT", message: error.message };
  }
}
