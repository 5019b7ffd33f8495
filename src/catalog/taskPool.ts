import { type ChildProcess, fork } from "node:child_process";
import { on } from "node:events";
import { mapOfLists } from "../core/model/collections.js";
import { UncrossError } from "../core/model/errors.js";
import { packageFile } from "../package.js";
import { type Limits, refusalAt } from "./limits.js";
import type { TaskMessage, TaskProgress, TaskReply, Tasks } from "./tasks/taskProcess.js";
import { Refusal } from "../jobs/refusal.js";

/** What a task takes, less the fields that are filled in for its caller. */
export type TaskInput<Name extends keyof Tasks, Filled extends string = never> = Without<
  Parameters<Tasks[Name]>[0],
  "limits" | Filled
>;
type Without<Input, Key extends string> = Input extends unknown ? Omit<Input, Key> : never;

export type RunTask = <Name extends keyof Tasks>(
  name: Name,
  input: TaskInput<Name>,
  onProgress?: (fraction: number) => void,
) => Promise<Awaited<ReturnType<Tasks[Name]>>>;

interface Caller {
  workspace: string;
  gone?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

const PROCESSES_PER_LANE = 2;
/** Small work keeps its processes longer: someone who edits a map pauses to think, and a cold process takes a second. */
const IDLE_MS = { small: 900_000, large: 60_000 };
/** How V8 ends a process whose heap is full (134 on Windows), and how the system does. */
const OUT_OF_MEMORY = new Set<unknown>(["SIGABRT", "SIGTRAP", 134, "SIGKILL"]);
/** They may be sent to the whole group of processes, as Ctrl-C is. */
const STOP_SIGNALS = new Set<unknown>(["SIGINT", "SIGTERM", "SIGHUP"]);
/** So is any task that reads a file. */
const SLOW_TASKS = new Set<keyof Tasks>(["check", "certify", "problem", "generate", "makeFirstLibrary"]);
const SLOW_CONTENT_LENGTH = 2 ** 21;

/**
 * Runs what reads, checks or draws an instance off the main thread of an API process or a worker. Slow work has a lane
 * of its own, so that a large import holds up no small one.
 *
 * Tasks run in processes, because a thread can be neither stopped nor held to its memory inside a native call
 * such as `JSON.parse` or the rasteriser, and keeps its process from exiting. They end when `closed` aborts. With a
 * `niceness`, they give way to others, as under `nice`.
 */
export function taskPool(limits: Limits, closed: AbortSignal, niceness = 0) {
  const lanes = { quick: new Lane(limits, niceness, closed), slow: new Lane(limits, niceness, closed) };
  return (workspace: string, gone?: AbortSignal) =>
    ((name, input, onProgress) =>
      lanes[laneOf(name, input)].run({ name, input }, { workspace, gone, onProgress })) as RunTask;
}

function laneOf(name: keyof Tasks, input: object) {
  const size = "content" in input && typeof input.content === "string" ? input.content.length : 0;
  return SLOW_TASKS.has(name) || "path" in input || size > SLOW_CONTENT_LENGTH ? "slow" : "quick";
}

class Lane {
  /** With the timer that ends each. */
  readonly #idle = new Map<ChildProcess, NodeJS.Timeout>();
  /** Workspaces take turns: the one that was served last goes to the end of this map. */
  readonly #waiting = mapOfLists<string, () => void>();
  #running = 0;

  constructor(
    private readonly limits: Limits,
    private readonly niceness: number,
    private readonly closed: AbortSignal,
  ) {}

  async run(task: TaskMessage, caller: Caller): Promise<unknown> {
    await this.#turn(caller.workspace);
    try {
      if (caller.gone?.aborted || this.closed.aborted) throw stopped();
      const reply = await this.#ask(task, caller);
      if ("result" in reply) return reply.result;
      throw "code" in reply ? new UncrossError(reply.code, reply.faults) : reply.failure;
    } finally {
      this.#passTurn();
    }
  }

  async #turn(workspace: string): Promise<void> {
    if (this.#running < PROCESSES_PER_LANE) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.of(workspace).push(resolve));
  }

  #passTurn(): void {
    for (const [workspace, queue] of this.#waiting) {
      queue.shift()?.();
      this.#waiting.delete(workspace);
      if (queue.length > 0) this.#waiting.set(workspace, queue);
      return;
    }
    this.#running--;
  }

  #takeProcess(): ChildProcess {
    for (const child of this.#idle.keys()) return this.#wake(child);
    const child = fork(packageFile("dist/bundles/taskProcess.cjs"), [String(this.niceness)], {
      execArgv: [`--max-old-space-size=${this.limits.taskMemoryMiB}`],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      signal: this.closed,
      killSignal: "SIGKILL",
    });
    // A task that is under way hears of either through its own listener.
    return child.on("error", () => this.#wake(child)).on("exit", () => this.#wake(child));
  }

  #wake(child: ChildProcess): ChildProcess {
    clearTimeout(this.#idle.get(child));
    this.#idle.delete(child);
    return child;
  }

  /** Whatever stops a task kills its process, and the turn is passed on only once that has ended. */
  async #ask(task: TaskMessage, { gone, onProgress }: Caller): Promise<TaskReply> {
    const child = this.#takeProcess();
    const kill = () => child.kill("SIGKILL");
    const timer = setTimeout(kill, Math.min(this.limits.taskSeconds * 1000, 2 ** 31 - 1));
    gone?.addEventListener("abort", kill);
    try {
      child.send({ ...task, input: { limits: this.limits, ...task.input } });
      const replies = on(child, "message", { close: ["exit"] }) as AsyncIterable<[TaskReply | TaskProgress]>;
      for await (const [reply] of replies) {
        if ("fraction" in reply) onProgress?.(reply.fraction);
        if ("fraction" in reply || child.killed) continue;
        // Storing a library takes as much memory as reading it, so the reader gives its own back first.
        const isSmall = this.niceness === 0 && laneOf(task.name, task.input) === "quick";
        const idleMs = task.name === "readLibrary" ? 0 : IDLE_MS[isSmall ? "small" : "large"];
        const ending = setTimeout(() => this.#wake(child).kill("SIGKILL"), idleMs);
        this.#idle.set(child, ending);
        return reply;
      }
    } catch (error) {
      kill();
      throw this.closed.aborted ? stopped() : error;
    } finally {
      clearTimeout(timer);
      gone?.removeEventListener("abort", kill);
    }
    const ending = child.signalCode ?? child.exitCode;
    if (gone?.aborted || STOP_SIGNALS.has(ending)) throw stopped();
    if (child.killed) throw refusalAt(this.limits, "taskSeconds", "This takes too many seconds");
    if (OUT_OF_MEMORY.has(ending))
      throw refusalAt(this.limits, "taskMemoryMiB", "This takes too many MiB of memory");
    throw new Error(`The process of the task ${task.name} ended with ${String(ending)}.`);
  }
}

const stopped = () => new Refusal("UNAVAILABLE", "The work was stopped before its end. Try again.");
