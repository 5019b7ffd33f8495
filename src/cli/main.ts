import { Command, CommanderError } from "commander";
import { VERSION } from "../package.js";
import { restartIfCramped } from "./restart.js";
import { printError } from "./terminal.js";

interface CommandFile {
  define(command: Command): void;
}

// Only the command in use is loaded, so that `solve` starts quickly and never touches database code.
const COMMANDS: [name: string, summary: string, load: () => Promise<CommandFile>][] = [
  ["solve", "find the order with the fewest crossings", () => import("./solve.js")],
  ["check", "can it be drawn without crossings? If not, why not", () => import("./check.js")],
  ["convert", "turn any input into corridor JSON or line-graph GeoJSON", () => import("./convert.js")],
  ["inspect", "list what a file holds: modes, lines, trips, dates, flaws", () => import("./inspect.js")],
  ["export", "write the problem as LP or WCNF, for another solver", () => import("./export.js")],
  ["generate", "make a seeded corridor for experiments", () => import("./generate.js")],
  ["serve", "run the GraphQL API and the web page", () => import("./serve.js")],
  ["worker", "run a worker alone", () => import("./worker.js")],
  ["keys", "create, list and revoke API keys", () => import("./keys.js")],
  ["library", "list, export and import libraries of solved instances", () => import("./library.js")],
];

/** Those that need WebAssembly, and whose process nothing else watches. */
const ONE_SHOT_COMMANDS = new Set<string | undefined>(["solve", "check"]);

const WRONG_USAGE = 2;

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") printError(error);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

const program = new Command("uncross")
  .description(
    "Orders the lines of a transit map with the fewest crossings, and proves that no order is better.",
  )
  .version(VERSION)
  .showHelpAfterError("Add --help to see what the command takes.")
  .exitOverride();

async function run(): Promise<void> {
  const wanted = process.argv.slice(2).find((word) => word !== "help");
  if (ONE_SHOT_COMMANDS.has(wanted) && (await restartIfCramped())) return;
  for (const [name, summary, load] of COMMANDS) {
    const command = program.command(name).summary(summary);
    if (name === wanted) (await load()).define(command);
  }
  await program.parseAsync();
}

run().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) printError(error);
  process.exitCode = error instanceof CommanderError ? error.exitCode && WRONG_USAGE : 1;
});
