import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, statSync } from "node:fs";
import { join } from "node:path";
import { systemTool } from "./systemTool.js";

export const openssl = systemTool("openssl");

/** A self-signed certificate for a host or a role, with its key. The files belong to the folder's owner. */
export function makeCertificate(folder: string, name: string) {
  const [cert, key] = ["crt", "key"].map((ending) => join(folder, `${name}.${ending}`));
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2".split(" ");
  const subject = ["-subj", `/CN=${name}`, "-addext", `subjectAltName=DNS:${name}`];
  execFileSync(openssl, [...request, ...subject, "-out", cert, "-keyout", key], { stdio: "pipe" });
  const { uid, gid } = statSync(folder);
  for (const file of [cert, key]) chownSync(file, uid, gid);
  chmodSync(key, 0o600);
  return { cert, key };
}
