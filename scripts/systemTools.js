import { spawnSync } from "node:child_process";

/** What the tests need that npm does not have, with the variable that names it and its Debian package. */
const TOOLS = [
  { command: "redis-server", variable: "REDIS_SERVER", debianPackage: "redis-server" },
  { command: "chromium", variable: "CHROMIUM", debianPackage: "chromium" },
  { command: "cbc", variable: "CBC", debianPackage: "coinor-cbc" },
  { command: "toulbar2", variable: "TOULBAR2", debianPackage: "toulbar2" },
  { command: "pdftotext", variable: "PDFTOTEXT", debianPackage: "poppler-utils" },
  { command: "openssl", variable: "OPENSSL", debianPackage: "openssl" },
];

function missingTools() {
  return TOOLS.filter(
    ({ command, variable }) =>
      spawnSync(process.env[variable] ?? command, ["--version"], { stdio: "ignore" }).error,
  );
}

/** Installs what is missing where that needs no password: as root with apt. Otherwise says what is skipped. */
export function provideSystemTools() {
  const packages = missingTools().map((tool) => tool.debianPackage);
  if (packages.length === 0) return;
  if (process.getuid?.() === 0) {
    console.error(`Installing ${packages.join(", ")}`);
    const options = { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } };
    for (const args of [["update"], ["install", "--yes", "--no-install-recommends", ...packages]]) {
      spawnSync("apt-get", ["-qq", ...args], { ...options, stdio: ["ignore", "ignore", "inherit"] });
    }
  }
  for (const { command, variable } of missingTools()) {
    const outcome = process.env.CI ? "fail" : "are skipped";
    console.error(
      `No ${command} found, so the tests that need it ${outcome}. Install it, or set ${variable}.`,
    );
  }
}
