import { Command, CommanderError } from "commander";
import { rethrowAtOrders } from "../core/model/errors.js";
import { VERSION } from "../package.js";
import { optimiseLater } from "./optimiser.js";
import { restartIfCramped } from "./restart.js";
import { printError, printNote } from "./terminal.js";

interface CommandFile {
  define(command: Command): void;
}

// Only the command in use is loaded, so that `solve` starts quickly and never touches database code.
const COMMANDS: [name: string, summary: string, load: () => Promise<CommandFile>][] = [
  ["solve", "find the order of least cost, prove it, and draw the map", () => import("./solve.js")],
  ["strips", "draw a strip for each line, with its stations and changes", () => import("./strips.js")],
  ["check", "can it be drawn without crossings? If not, why not", () => import("./check.js")],
  ["convert", "turn any input into corridor JSON or line-graph GeoJSON", () => import("./convert.js")],
  ["inspect", "list what a file holds: modes, lines, trips, dates, flaws", () => import("./inspect.js")],
  ["export", "write the problem as LP or WCNF, for another solver", () => import("./export.js")],
  ["certify", "write a proof of a corridor's optimum that others can check", () => import("./certify.js")],
  ["verify", "check such a certificate, or print the checker", () => import("./verify.js")],
  ["generate", "make a seeded corridor or network for experiments", () => import("./generate.js")],
  ["serve", "run the GraphQL API and the web page", () => import("./serve.js")],
  ["worker", "run a worker alone", () => import("./worker.js")],
  ["keys", "show, create, list and revoke API keys", () => import("./keys.js")],
  ["library", "libraries of instances: run and rank solvers, export, import", () => import("./library.js")],
];

/** Those that need WebAssembly, and whose process nothing else watches. */
const ONE_SHOT_COMMANDS = new Set<string | undefined>(["solve", "check", "certify"]);

const WRONG_USAGE = 2;

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") printNote("error", `cannot write to standard output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

const program = new Command("uncross")
  .description(
    "Orders the lines of a transit map at the least cost, and proves that no order costs less. The cost is the " +
      "number of crossings or, by default on a network, a sum of penalties: see solve --help.",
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
  if (ONE_SHOT_COMMANDS.has(wanted)) optimiseLater();
  await program.parseAsync().catch((error: unknown) => {
    // A command that edits its input leaves these among its flags.
    const flags = program.commands.find((one) => one.name() === wanted)?.opts<{ wishPlaces?: string[] }>();
    rethrowAtOrders(flags?.wishPlaces)(error);
  });
}

run().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) printError(error);
  process.exitCode = error instanceof CommanderError ? error.exitCode && WRONG_USAGE : 1;
});
