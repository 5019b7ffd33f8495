import { createReadStream } from "node:fs";
import { readdir } from "node:fs/promises";
import { join, parse } from "node:path";
import type { Command } from "commander";
import { runsCsv, wholeComparison } from "../catalog/comparison.js";
import { exportLibrary, type Transfer } from "../catalog/exporting.js";
import { labelFaults } from "../catalog/faults.js";
import { withTemporaryFile } from "../catalog/files.js";
import { claimsWarning, importLibrary, mergeLibrary } from "../catalog/importing.js";
import { readLimits } from "../catalog/limits.js";
import { taskPool } from "../catalog/taskPool.js";
import { countOf, quote, throwIfAny } from "../core/model/errors.js";
import { withDatabase } from "../service/openPostgres.js";
import { readSettings } from "../service/settings.js";
import { checkWorkspaceName } from "../store/apiKeys.js";
import type { Labels, NewInstance } from "../store/instances.js";
import type { Library } from "../store/generated/client.js";
import { addToLibrary, getLibrary, libraryDigest } from "../store/libraries.js";
import { listArgument, numberOption } from "./arguments.js";
import { defineReadFlags } from "./files.js";
import { defineRun } from "./libraryRun.js";
import { choicesOf } from "./mapFlags.js";
import { modelNamed, modelOption } from "./solveFlags.js";
import { assertWritable, type Content, refuseOverwrite, writeOutput } from "./output.js";
import { printNote } from "./terminal.js";

interface Scope {
  workspace: string;
  output?: string;
}

export function define(command: Command): void {
  const subcommand = (name: string, description: string) =>
    command.command(name).description(description).option("--workspace <name>", "the workspace", "default");

  subcommand("list", "list the libraries, with how many of their instances are solved").action(list);
  const adding = subcommand("add", "add files to a library, which is made if there is none")
    .argument("<library>", "its name")
    .argument("<files...>", "of any supported format")
    .option("--tags <tags>", "separated by commas", listArgument)
    .option("--source <note>", "where the files come from");
  defineReadFlags(adding).action(add);
  const onLibrary = (name: string, description: string) =>
    subcommand(name, description).argument("<library>", "its name or id");
  const writing = (name: string, description: string) =>
    onLibrary(name, description).option("-o, --output <file>", "default: standard output");

  defineRun(onLibrary("run", "run your own solver on each instance, here, and record what it prints"));
  writing("ranking", "rank the solvers by instances solved, gap to the best known and time")
    .addOption(modelOption())
    .action((name: string, flags: Scope & { model?: string }) =>
      writeOf(name, flags, (transfer, library) => rankingOf(transfer, library, flags.model)),
    );
  writing("digest", "print the SHA-256 of its instances, to cite").action((name: string, flags: Scope) =>
    writeOf(name, flags, ({ db }, { id }) => libraryDigest(db, id)),
  );
  writing("runs", "write a CSV file with a row for each run").action((name: string, flags: Scope) =>
    writeOf(name, flags, (transfer, library) => runsCsv(transfer, library, {})),
  );
  writing("export", "write a library with its best results, certificates and runs to one file")
    .addOption(
      numberOption("--certify-seconds <seconds>", "how long to spend on missing certificates").default(20),
    )
    .action((name: string, flags: Scope & { certifySeconds: number }) =>
      writeOf(name, flags, (transfer, library) => exportLibrary(transfer, library, flags)),
    );
  subcommand("import", "make a library from an exported file, checking every layout and certificate")
    .argument("<file>", 'or "-" for standard input')
    .option("--name <name>", "default: the name in the file, with a number if that is taken")
    .action(importFrom);
  onLibrary("merge", "add the runs and best results in someone's export of the same instances")
    .argument("<file>", 'or "-" for standard input')
    .action(merge);
}

/** The commands work on the database itself, so they need no key, and no running server. */
async function withTransfer(workspace: string, work: (transfer: Transfer) => Promise<void>): Promise<void> {
  checkWorkspaceName(workspace);
  const done = new AbortController();
  const run = taskPool(readLimits(process.env), done.signal)(workspace);
  await withDatabase((db) => work({ db, workspace, run })).finally(() => done.abort());
}

async function list({ workspace }: Scope): Promise<void> {
  const libraries = await withDatabase((db) =>
    db.library.findMany({ where: { workspace }, orderBy: { name: "asc" } }),
  );
  const rows = libraries.map(({ id, instanceCount, solvedCount, name }) =>
    [id, instanceCount, solvedCount, JSON.stringify(name)].join("\t"),
  );
  await writeOutput(["id\tinstances\tsolved\tname", ...rows].join("\n"));
}

async function add(
  name: string,
  paths: string[],
  { workspace, tags = [], source = "", ...flags }: Scope & Partial<Labels>,
): Promise<void> {
  throwIfAny(labelFaults({ name, tags, source }));
  await withTransfer(workspace, async ({ db, run }) => {
    const instances: NewInstance[] = [];
    for (const path of paths) {
      const file = { path, fallbackName: parse(path).name, options: choicesOf(flags).read };
      const instance = await run("read", file).catch((error: unknown) => {
        throw new Error(`${path}: ${(error as Error).message}`, { cause: error });
      });
      for (const note of [instance.reading ?? [], instance.warnings].flat())
        console.error(`${path}: ${note}`);
      instances.push({ ...instance, tags, source });
    }
    await writeOutput((await addToLibrary(db, workspace, name, instances)).id);
  });
}

/** Lends `work` the library, and writes what it gives. */
function writeOf(
  nameOrId: string,
  { workspace, output }: Scope,
  work: (transfer: Transfer, library: Library) => Content | Promise<string>,
) {
  return withTransfer(workspace, async (transfer) => {
    const library = await getLibrary(transfer.db, workspace, nameOrId);
    await assertWritable(output);
    // What this command reads is the database.
    const cluster = join(readSettings().dataDir, "postgres");
    const names = await readdir(cluster, { recursive: true }).catch(() => []);
    const own = names.map((name) => join(cluster, name));
    refuseOverwrite(output, own);
    await writeOutput(await work(transfer, library), output);
  });
}

async function* rankingOf(transfer: Transfer, library: Library, model?: string): AsyncGenerator<string> {
  const { ranking } = await wholeComparison(transfer, library, { model: modelNamed(model) });
  yield "rank\tsolved\tproven\truns\tfailed\tgap\tseconds\tsolver\n";
  for (const { rank, solved, proven, runs, failed, gap, totalMs, solver } of ranking) {
    const seconds = totalMs === null ? "-" : (totalMs / 1000).toFixed(3);
    yield `${[rank, solved, proven, runs, failed, `${(100 * gap).toFixed(2)}%`, seconds, JSON.stringify(solver)].join("\t")}\n`;
  }
}

type ReadInto = (transfer: Transfer, path: string) => Promise<Library>;

function withInput(path: string, workspace: string, work: ReadInto) {
  const use = (copy: string) =>
    withTransfer(workspace, async (transfer) => {
      const library = await work(transfer, copy);
      const warning = await claimsWarning(transfer, library);
      if (warning) printNote("warning", warning);
      await writeOutput(library.id);
    });
  // Another process reads it, which shares neither this one's standard input nor its pipes.
  return withTemporaryFile(path === "-" ? process.stdin : createReadStream(path), use);
}

function importFrom(path: string, { workspace, name }: Scope & { name?: string }): Promise<void> {
  return withInput(path, workspace, async (transfer, copy) => {
    const library = await importLibrary(transfer, copy, name);
    console.error(
      `${quote(library.name)}: ${countOf(library.instanceCount, "instance")}, ${library.solvedCount} of them proven here.`,
    );
    return library;
  });
}

function merge(nameOrId: string, path: string, { workspace }: Scope): Promise<void> {
  return withInput(path, workspace, async (transfer, copy) => {
    const library = await getLibrary(transfer.db, workspace, nameOrId);
    const { addedRuns, skippedInstances } = await mergeLibrary(transfer, library, copy);
    for (const name of skippedInstances)
      printNote("warning", `left out ${quote(name)}, which the library lacks`);
    console.error(`Added ${countOf(addedRuns, "run")}.`);
    return library;
  });
}
