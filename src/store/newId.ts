import { randomUUID } from "node:crypto";

let last = 0n;

/** A version 7 UUID. Its twelve bits after the time count up, so ids made in one millisecond sort by age too. */
export function newId(): string {
  const now = BigInt(Date.now()) << 12n;
  last = now > last ? now : last + 1n;
  const hex = last.toString(16).padStart(15, "0");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-7${hex.slice(12)}${randomUUID().slice(18)}`;
}
