import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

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

/** Fonts for other scripts, each package by one of its files. */
export const FONTS = [
  { file: "/usr/share/fonts/truetype/noto/NotoSansThai-Regular.ttf", debianPackage: "fonts-noto-core" },
  { file: "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc", debianPackage: "fonts-noto-cjk" },
];

/** @returns {{ command: string, variable?: string, debianPackage: string }[]} */
export function missingTools() {
  const programs = TOOLS.filter(
    ({ command, variable }) =>
      spawnSync(process.env[variable] ?? command, ["--version"], { stdio: "ignore" }).error,
  );
  const fonts = FONTS.filter(({ file }) => !existsSync(file));
  return [...programs, ...fonts.map(({ file, debianPackage }) => ({ command: file, debianPackage }))];
}
