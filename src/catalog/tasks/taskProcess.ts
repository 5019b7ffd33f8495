import { constants, getPriority, setPriority } from "node:os";
import { type ErrorCode, type Fault, UncrossError } from "../../core/model/errors.js";
import * as instanceReading from "./instanceReading.js";
import * as instanceViews from "./instanceViews.js";
import * as libraryFile from "./libraryFile.js";
import * as mapStages from "./mapStages.js";

const tasks = { ...instanceReading, ...instanceViews, ...libraryFile, ...mapStages };

export type Tasks = typeof tasks;

export interface TaskMessage {
  name: keyof Tasks;
  input: object;
}

export type TaskReply = { result: unknown } | { code: ErrorCode; faults: Fault[] } | { failure: unknown };

export interface TaskProgress {
  fraction: number;
}

const report = (fraction: number) => process.send?.({ fraction } satisfies TaskProgress);

async function perform({ name, input }: TaskMessage): Promise<TaskReply> {
  try {
    const task = tasks[name] as (input: object, onProgress: typeof report) => unknown;
    return { result: await task(input, report) };
  } catch (error) {
    return error instanceof UncrossError ? { code: error.code, faults: error.faults } : { failure: error };
  }
}

setPriority(Math.min(getPriority() + Number(process.argv[2]), constants.priority.PRIORITY_LOW));
process.on("disconnect", () => process.exit());
process.on("message", (task: TaskMessage) => {
  void perform(task).then((reply) => process.send?.(reply));
});
