import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageFile } from "../../src/package.js";
import { Cluster } from "../../src/service/embedded/cluster.js";
import { Client } from "./client.js";
import { freePort, Process, until } from "./processes.js";

export const BACKENDS = ["postgres", "redis"] as const;
export type Backend = (typeof BACKENDS)[number];

export const THIS_BUILD = [process.execPath, packageFile("bin/uncross.js")];

export interface DeploymentOptions {
  backend?: Backend;
  /** Default: embedded with the Postgres backend and outside with Redis, the two usual arrangements. */
  database?: "embedded" | "outside";
  env?: Record<string, string>;
  /** What runs `uncross`. Default: this build. */
  command?: string[];
  /** Fills the new data folder before anything starts. */
  prepare?: (dataDir: string) => Promise<void>;
}

export interface Api {
  process: Process;
  url: string;
  /** The one that it printed, which `client` sends. */
  key?: string;
  client: Client;
}

/** Real processes around one temporary data folder. They run the built code, so build first. */
export class Deployment {
  readonly dataDir = mkdtempSync(join(tmpdir(), "uncross-test-"));
  readonly env: NodeJS.ProcessEnv;
  readonly #processes: Process[] = [];
  readonly #clients: Client[] = [];
  #redis?: Process;

  private constructor(
    env: Record<string, string>,
    /** What runs `uncross` from now on. */
    public command: string[],
  ) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(UNCROSS_|DATABASE_URL|REDIS_URL)/.test(name),
    );
    this.env = {
      ...Object.fromEntries(inherited),
      HOST: "127.0.0.1",
      PORT: "0",
      UNCROSS_DATA_DIR: this.dataDir,
      UNCROSS_MAX_JOB_THREADS: "1",
      ...env,
    };
  }

  /** Starts the outside servers, if any, but nothing of Uncross. */
  static async create({
    backend = "postgres",
    database,
    env = {},
    prepare,
    command = THIS_BUILD,
  }: DeploymentOptions = {}): Promise<Deployment> {
    const deployment = new Deployment(env, command);
    await prepare?.(deployment.dataDir);
    if (backend === "redis") {
      deployment.env.REDIS_URL = `redis://127.0.0.1:${await freePort()}`;
      await deployment.startRedis();
    }
    if (database ? database === "outside" : backend === "redis") {
      deployment.env.DATABASE_URL = await deployment.startPostgres();
    }
    return deployment;
  }

  /** Starts `uncross ARGS`. */
  start(args: string[], env: Record<string, string> = {}): Process {
    const started = new Process(this.command[0], [...this.command.slice(1), ...args], {
      ...this.env,
      ...env,
    });
    this.#processes.push(started);
    return started;
  }

  /** Runs `uncross ARGS` to its end. */
  async run(args: string[], env?: Record<string, string>) {
    const command = this.start(args, env);
    return { status: await command.exited, stdout: command.stdout, stderr: command.stderr };
  }

  async startApi(workers = 0, env?: Record<string, string>): Promise<Api> {
    const process = this.start(["serve", "--workers", String(workers)], env);
    const printed = new URL((await process.printed(/running at (\S+)\n/))[1]);
    const key = new URLSearchParams(printed.hash.slice(1)).get("key") ?? undefined;
    return { process, url: printed.origin, key, client: this.client(printed.origin, key) };
  }

  async startWorker(env?: Record<string, string>): Promise<Process> {
    const worker = this.start(["worker"], env);
    await worker.printed(/The worker is ready/);
    return worker;
  }

  client(url: string, key?: string): Client {
    const client = new Client(url, key);
    this.#clients.push(client);
    return client;
  }

  /** It keeps nothing on disk, so it always starts empty. */
  async startRedis(): Promise<void> {
    const { port } = new URL(this.env.REDIS_URL ?? "");
    const options = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", this.dataDir];
    this.#redis = new Process(process.env.REDIS_SERVER ?? "redis-server", options);
    await this.#redis.printed(/Ready to accept connections/);
  }

  async killRedis(): Promise<void> {
    await this.#redis?.stop("SIGKILL");
  }

  /** Starts the data folder's Postgres, unless it runs, and gives its URL. */
  startPostgres(): Promise<string> {
    return new Cluster(this.dataDir).start({ mayChangePort: !this.env.DATABASE_URL });
  }

  stopPostgres(): Promise<void> {
    return new Cluster(this.dataDir).stop();
  }

  /** `NaN` while there is no lock file, or it is being replaced. */
  postgresPid(): number {
    try {
      return parseInt(readFileSync(join(this.dataDir, "postgres/data/postmaster.pid"), "utf8"));
    } catch {
      return NaN;
    }
  }

  /** Everything that the processes have logged. */
  get log(): string {
    return this.#processes.map((process) => process.stderr).join("");
  }

  async close(): Promise<void> {
    await Promise.all(this.#clients.map((client) => client.close()));
    await Promise.all(this.#processes.map((process) => process.stop("SIGKILL", { group: true })));
    await Promise.all([this.killRedis(), this.stopPostgres()]);
    rmSync(this.dataDir, { recursive: true, force: true });
  }
}

export function untilReady(url: string, status = 200): Promise<unknown> {
  return until(async () => (await fetch(`${url}/readyz`)).status === status, `/readyz to answer ${status}`);
}
