import { lchownSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

/** Whom Postgres runs as. Empty for the current user. */
export interface Account {
  uid?: number;
  gid?: number;
}

const NOBODY = 65534;

/** Postgres will not run as root. Root therefore lends `folder` to nobody, unless some user owns it already. */
export function accountFor(folder: string): Account {
  if (process.getuid?.() !== 0) return {};
  const { uid, gid } = statSync(folder);
  if (uid !== 0) return { uid, gid };
  // The folder itself comes last, so that an interrupted handover is taken up again.
  for (const path of [...readdirSync(folder, { recursive: true, encoding: "utf8" }), "."]) {
    lchownSync(join(folder, path), NOBODY, NOBODY);
  }
  return { uid: NOBODY, gid: NOBODY };
}

/** Whether the account may pass through every folder on the way to `folder`, a path without links. */
export function canEnter(account: Account, folder: string): boolean {
  if (account.uid === undefined) return true;
  const { mode, uid, gid } = statSync(folder);
  const mayPass = mode & (uid === account.uid ? 0o100 : gid === account.gid ? 0o010 : 0o001);
  return mayPass !== 0 && (dirname(folder) === folder || canEnter(account, dirname(folder)));
}
