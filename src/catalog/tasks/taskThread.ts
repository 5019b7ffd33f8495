import { parentPort } from "node:worker_threads";
import { UncrossError } from "../../model/errors.js";
import * as instanceReading from "./instanceReading.js";
import * as instanceViews from "./instanceViews.js";
import * as libraryFile from "./libraryFile.js";
import * as results from "./results.js";
import type { TaskMessage, TaskReply } from "../threads.js";

const tasks = {
  readCorridor: instanceReading.readCorridor,
  readRoutes: instanceReading.readRoutes,
  readContent: instanceReading.readContent,
  readFile: instanceReading.readFile,
  copy: instanceReading.copy,
  ...instanceViews,
  countHandedIn: results.countHandedIn,
  solveExamples: results.solveExamples,
  writeEntries: libraryFile.writeEntries,
  readLibrary: libraryFile.readLibrary,
};

export type Tasks = typeof tasks;

async function perform({ name, input }: TaskMessage): Promise<TaskReply> {
  try {
    return { result: await (tasks[name] as (input: object) => unknown)(input) };
  } catch (error) {
    return error instanceof UncrossError ? { code: error.code, faults: error.faults } : { failure: error };
  }
}

parentPort?.on("message", (task: TaskMessage) => {
  void perform(task).then((reply) => parentPort?.postMessage(reply));
});
