// How a command's result gets to its file or to standard output: whole, or with an error and nothing changed.
import { createWriteStream, fstatSync, type Stats, statSync } from "node:fs";
import { access, constants, readlink, realpath, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { getSystemErrorMap } from "node:util";
import { optimiseAsUsual } from "./optimiser.js";

export type Content = string | Uint8Array | Iterable<string> | AsyncIterable<string>;

const [STDIN, STDOUT] = [0, 1];

export const isStandardOutput = (output?: string): output is undefined | "-" =>
  output === undefined || output === "-";

const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

/** By inode, so that links, other spellings of a path and file systems that ignore case are seen through. */
const isSameFile = (a?: Stats, b?: Stats) => a?.isFile() === true && a.dev === b?.dev && a.ino === b.ino;

/** Call this before any long work: found only afterwards, a mistyped path would cost the result. */
export async function assertWritable(output?: string): Promise<void> {
  if (isStandardOutput(output)) return;
  await namingFile(output, async () => {
    const existing = statOf(output);
    if (existing?.isDirectory()) throw new Error("it is a folder");
    if (existing) await access(output, constants.W_OK);
    if (existing && !existing.isFile()) return;
    // The new content is written beside the file first.
    const folder = dirname(await targetOf(output));
    if (!statOf(folder)) throw new Error("its folder does not exist");
    await access(folder, constants.W_OK);
  });
}

/** Of `inputs`, only paths count. `-` stands for standard input, which the shell may have opened on the same file. */
export function refuseOverwrite(output: string | undefined, inputs: unknown[]): void {
  const paths = inputs.filter((path) => typeof path === "string");
  const target = isStandardOutput(output) ? fstatSync(STDOUT) : statOf(output);
  const input = paths.find((path) => isSameFile(target, path === "-" ? fstatSync(STDIN) : statOf(path)));
  if (input === undefined) return;
  const name = isStandardOutput(output) ? input : output;
  throw new Error(`cannot write ${name}: this command reads it, and it would be lost. Name another file.`);
}

/** A text is ended by a line break. */
export async function writeOutput(given: Content, output?: string): Promise<void> {
  const content = typeof given === "string" && !given.endsWith("\n") ? `${given}\n` : given;
  if (isStandardOutput(output) || isSameFile(fstatSync(STDOUT), statOf(output))) {
    await namingFile("to standard output", () => writeStandardOutput(content));
  } else {
    // A device or a pipe must be written to, not replaced.
    const write = statOf(output)?.isFile() === false ? writeFile : replaceFile;
    await namingFile(output, () => write(output, content));
  }
}

async function writeStandardOutput(content: Content): Promise<void> {
  const chunks = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  // On a file, `process.stdout` takes a write that the disk cut short for a whole one.
  if (fstatSync(STDOUT).isFile()) await pipeline(chunks, createWriteStream("", { fd: STDOUT }));
  else await pipeline(chunks, process.stdout, { end: false });
}

async function replaceFile(path: string, content: Content): Promise<void> {
  // The library loads `crypto`, which is large.
  optimiseAsUsual();
  const { default: writeFileAtomic } = await import("write-file-atomic");
  // Node turns a limit on file sizes into an error. Unless someone listens, the library ends the process instead.
  if (process.listenerCount("SIGXFSZ") === 0) process.on("SIGXFSZ", () => undefined);
  // Its own write would not notice being cut short either, and takes no stream. So the draft is filled in its hook.
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the hook is awaited, though its type does not say so
  await writeFileAtomic(await targetOf(path), "", { tmpfileCreated: (draft) => writeFile(draft, content) });
}

/** The file that a link leads to, also if that file is yet to be made. */
async function targetOf(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : targetOf(resolve(await realpath(dirname(path)), link));
}

export async function namingFile(name: string, write: () => Promise<unknown>): Promise<void> {
  try {
    await write();
  } catch (cause) {
    const { errno, message } = cause as NodeJS.ErrnoException;
    const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
    throw new Error(`cannot write ${name}: ${reason}`, { cause });
  }
}
