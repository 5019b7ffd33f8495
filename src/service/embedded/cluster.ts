import fs from "node:fs";
import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes, randomInt } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ifPresent, procFile } from "../../host/ifPresent.js";
import { type Account, findBinaries } from "./binaries.js";

const USER = "uncross";
const SERVER_SETTINGS = [
  "listen_addresses=127.0.0.1",
  "unix_socket_directories=",
  "max_connections=300",
  "log_checkpoints=off",
  "jit=off",
];
const LOCK_FILE = "data/postmaster.pid";
const POLL_MS = 25;
const NOBODY = 65534;

/** The files and the process of the embedded Postgres in one data folder. Change it only under the folder's lock. */
export class Cluster {
  readonly #dataDir: string;
  readonly #folder: string;
  readonly #account: Account;
  #binaries?: string;

  constructor(dataDir: string) {
    fs.mkdirSync(join(dataDir, "postgres"), { recursive: true, mode: 0o700 });
    this.#dataDir = fs.realpathSync(dataDir);
    this.#folder = fs.realpathSync(join(dataDir, "postgres"));
    fs.chmodSync(this.#folder, 0o700);
    this.#account = accountFor(this.#folder);
  }

  /** Creates and starts what is missing, and gives the server's URL. A server that runs already is adopted. */
  async start({ mayChangePort }: { mayChangePort: boolean }): Promise<string> {
    if (!fs.existsSync(join(this.#folder, "data"))) await this.#create();
    let child: ChildProcess | undefined;
    for (;;) {
      const server = await this.#server();
      if (server?.ready) {
        return `postgresql://${USER}:${this.#read("password") ?? ""}@127.0.0.1:${server.port}/postgres`;
      }
      if (child && (child.exitCode !== null || child.signalCode !== null)) throw this.#failure("start");
      if (!server && !child) child = await this.#launch(mayChangePort);
      await sleep(POLL_MS);
    }
  }

  async stop(): Promise<void> {
    const server = await this.#server();
    if (!server) return;
    await once(
      this.#spawn("pg_ctl", () => ["kill", "INT", String(server.pid)]),
      "exit",
    );
    while (isPostgres(server.pid)) await sleep(POLL_MS);
  }

  async #create(): Promise<void> {
    fs.rmSync(join(this.#folder, "draft"), { recursive: true, force: true });
    this.#write("password", randomBytes(24).toString("hex"));
    const initdb = this.#spawn("initdb", (folder) => [
      `--pgdata=${folder}/draft`,
      `--username=${USER}`,
      `--pwfile=${folder}/password`,
      ...["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--no-instructions"],
    ]);
    await once(initdb, "exit");
    if (initdb.exitCode !== 0) throw this.#failure("create its files");
    fs.renameSync(join(this.#folder, "draft"), join(this.#folder, "data"));
  }

  async #launch(mayChangePort: boolean): Promise<ChildProcess> {
    // The port is kept between runs, because other processes on this data folder hold its URL.
    // It lies below the range from which the system serves outgoing connections.
    let port = Number(this.#read("port"));
    while (!port || (mayChangePort && (await isListening(port)))) port = randomInt(20_000, 32_000);
    // On a full disk, writing it again would lose it.
    if (this.#read("port") !== String(port)) this.#write("port", String(port));
    fs.chmodSync(join(this.#folder, "data"), 0o700);
    this.#disownLockFile();
    const settings = [...SERVER_SETTINGS, `port=${port}`].flatMap((setting) => ["-c", setting]);
    const child = this.#spawn("postgres", (folder) => ["-D", `${folder}/data`, ...settings]);
    await once(child, "spawn");
    child.unref();
    return child;
  }

  /** Postgres will not start while the id in its lock file is in use, unless by its own parent. */
  #disownLockFile(): void {
    const text = this.#read(LOCK_FILE);
    if (text === undefined || isPostgres(parseInt(text))) return;
    // The rest stays: it lets Postgres notice the children of a killed server that have yet to exit.
    this.#write(LOCK_FILE, text.replace(/^.*/, String(process.pid)));
  }

  async #server(): Promise<{ pid: number; port: number; ready: boolean } | undefined> {
    const lines = this.#read(LOCK_FILE)?.split("\n") ?? [];
    const [pid, port] = [Number(lines[0]), Number(lines[3])];
    if (!port || !isPostgres(pid) || !(await isListening(port))) return undefined;
    return { pid, port, ready: lines.at(7)?.trim() === "ready" };
  }

  #spawn(program: string, argumentsFor: (folder: string) => string[]): ChildProcess {
    this.#binaries ??= findBinaries(this.#account, this.#dataDir);
    const log = fs.openSync(this.#logFile, "a", 0o600);
    // Below a folder that only root may enter, the account reaches its files through an open handle.
    const handles = canEnter(this.#account, this.#folder) ? [] : [fs.openSync(this.#folder, "r")];
    try {
      const folder = handles.length > 0 ? "/proc/self/fd/3" : this.#folder;
      return spawn(join(this.#binaries, program), argumentsFor(folder), {
        ...this.#account,
        cwd: this.#binaries,
        env: { LC_ALL: "C", TZ: "UTC", PATH: process.env.PATH },
        stdio: ["ignore", log, log, ...handles],
        // Ctrl-C must not reach Postgres before the workers have saved their layouts.
        detached: true,
        windowsHide: true,
      });
    } finally {
      for (const descriptor of [log, ...handles]) fs.closeSync(descriptor);
    }
  }

  get #logFile(): string {
    return join(this.#dataDir, "postgres.log");
  }

  #failure(step: string): Error {
    const lastLines = fs.readFileSync(this.#logFile, "utf8").trimEnd().split("\n").slice(-8);
    return new Error(
      `The embedded Postgres could not ${step}. From ${this.#logFile}:\n${lastLines.join("\n")}`,
    );
  }

  #read(name: string): string | undefined {
    try {
      return fs.readFileSync(join(this.#folder, name), "utf8");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
      throw error;
    }
  }

  #write(name: string, text: string): void {
    const path = join(this.#folder, name);
    fs.rmSync(path, { force: true });
    fs.writeFileSync(path, text, { mode: 0o600, flag: "wx", flush: true });
    if (this.#account.uid !== undefined) fs.lchownSync(path, this.#account.uid, this.#account.gid ?? -1);
  }
}

/**
 * A lock file outlives a crash. After a reboot its process id may be another program's, and in a container
 * without an init process a dead orphan stays in the table for good. Only on Linux can both be told apart.
 */
function isPostgres(pid: number): boolean {
  if (process.platform === "linux") return /^\d+ \(postgres\) [^Z]/.test(procFile(`${pid}/stat`));
  return pid > 0 && ifPresent(() => process.kill(pid, 0)) === true;
}

async function isListening(port: number): Promise<boolean> {
  const probe = connect(port, "127.0.0.1");
  const connected = await once(probe, "connect").catch(() => undefined);
  probe.destroy();
  return connected !== undefined;
}

/** Postgres will not run as root. Root therefore lends `folder` to nobody, unless some user owns it already. */
function accountFor(folder: string): Account {
  if (process.getuid?.() !== 0) return {};
  const { uid, gid } = fs.statSync(folder);
  if (uid !== 0) return { uid, gid };
  // The folder itself comes last, so that an interrupted handover is taken up again.
  for (const path of [...readdirSync(folder, { recursive: true, encoding: "utf8" }), "."]) {
    fs.lchownSync(join(folder, path), NOBODY, NOBODY);
  }
  return { uid: NOBODY, gid: NOBODY };
}

/** Whether the account may pass through every folder on the way to `folder`, a path without links. */
function canEnter(account: Account, folder: string): boolean {
  if (account.uid === undefined) return true;
  const { mode, uid, gid } = fs.statSync(folder);
  const mayPass = mode & (uid === account.uid ? 0o100 : gid === account.gid ? 0o010 : 0o001);
  return mayPass !== 0 && (dirname(folder) === folder || canEnter(account, dirname(folder)));
}
