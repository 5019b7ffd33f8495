import { arch, availableParallelism, cpus, totalmem, type } from "node:os";

/** As a paper would state it. The host's name is left out, since a library is made to be shared. */
export function describeMachine(): string {
  const processor = cpus().at(0)?.model.trim().slice(0, 100) ?? "unknown processor";
  return `${processor}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${arch()}`;
}
