// A real nginx and a real PgBouncer, each on a free port of loopback.
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort, Process, until } from "./service.js";
import { systemTool } from "./systemTool.js";

export const nginx = systemTool("nginx");
export const pgbouncer = systemTool("pgbouncer");

function startConfigured(program, configuration, argsFor) {
  const folder = mkdtempSync(join(tmpdir(), "uncross-proxy-"));
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, "conf"), configuration);
  const process = new Process(program, argsFor(folder));
  // PgBouncer would wait for its clients after SIGTERM.
  return {
    process,
    stop: () => process.stop("SIGKILL").then(() => rmSync(folder, { recursive: true, force: true })),
  };
}

/** All that `locations` does not set is at nginx's default. */
export async function startNginx(locations: string, port?: number) {
  const address = `127.0.0.1:${port ?? (await freePort())}`;
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${name};`,
  );
  const { stop } = startConfigured(
    nginx,
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
     http { access_log off; ${folders.join(" ")} server { listen ${address}; ${locations} } }`,
    (folder) => ["-p", folder, "-c", "conf", "-e", "stderr"],
  );
  await until(() => fetch(`http://${address}/healthz`).catch(() => false));
  return { url: `http://${address}`, stop };
}

/** Gives the URL of the same database through it. */
export async function startPgBouncer(databaseUrl: string, mode: string, settings = "") {
  const url = new URL(databaseUrl);
  const port = await freePort();
  const { process: bouncer, stop } = startConfigured(
    pgbouncer,
    [
      "[databases]",
      `postgres = host=${url.hostname} port=${url.port} user=${url.username} password=${url.password}`,
      "[pgbouncer]",
      "listen_addr = 127.0.0.1",
      `listen_port = ${port}`,
      "unix_socket_dir =",
      "auth_type = any",
      `pool_mode = ${mode}`,
      process.getuid?.() === 0 ? "user = nobody" : "",
      settings,
      "",
    ].join("\n"),
    (folder) => [join(folder, "conf")],
  );
  await bouncer.printed(/process up/);
  url.port = String(port);
  return { url: url.href, stop };
}
