import { once } from "node:events";
import { connect } from "node:net";
import { ifPresent, procFile } from "../../host/ifPresent.js";

/**
 * A lock file outlives a crash. After a reboot its process id may be another program's, and in a container
 * without an init process a dead orphan stays in the table for good. Only on Linux can both be told apart.
 */
export function isPostgres(pid: number): boolean {
  if (process.platform === "linux") return /^\d+ \(postgres\) [^Z]/.test(procFile(`${pid}/stat`));
  return pid > 0 && ifPresent(() => process.kill(pid, 0)) === true;
}

export async function isListening(port: number): Promise<boolean> {
  const probe = connect(port, "127.0.0.1");
  const connected = await once(probe, "connect").catch(() => undefined);
  probe.destroy();
  return connected !== undefined;
}
