import { spawnSync } from "node:child_process";

/** What the tests need that npm does not have, with the variable that names it and its Debian package. */
const TOOLS = [
  { command: "redis-server", variable: "REDIS_SERVER", debianPackage: "redis-server" },
  { command: "chromium", variable: "CHROMIUM", debianPackage: "chromium" },
  { command: "nginx", variable: "NGINX", debianPackage: "nginx-light" },
  { command: "pgbouncer", variable: "PGBOUNCER", debianPackage: "pgbouncer" },
  { command: "pg_virtualenv", variable: "PG_VIRTUALENV", debianPackage: "postgresql" },
  { command: "cbc", variable: "CBC", debianPackage: "coinor-cbc" },
  { command: "toulbar2", variable: "TOULBAR2", debianPackage: "toulbar2" },
  { command: "pdftotext", variable: "PDFTOTEXT", debianPackage: "poppler-utils" },
  { command: "openssl", variable: "OPENSSL", debianPackage: "openssl" },
];

export function missingTools() {
  return TOOLS.filter(
    ({ command, variable }) =>
      spawnSync(process.env[variable] ?? command, ["--version"], { stdio: "ignore" }).error,
  );
}
