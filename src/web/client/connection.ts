import { useSyncExternalStore } from "react";

export interface Connection {
  keyNeeded: boolean;
  /** How many reads wait for the server to come back. */
  waiting: number;
}

let connection: Connection = { keyNeeded: false, waiting: 0 };
const listeners = new Set<() => void>();

function change(changes: Partial<Connection>): void {
  connection = { ...connection, ...changes };
  for (const listener of listeners) listener();
}

function listen(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const setKeyNeeded = (keyNeeded: boolean): void => change({ keyNeeded });

export const countWaiting = (more: 1 | -1): void => change({ waiting: connection.waiting + more });

export const useConnection = (): Connection => useSyncExternalStore(listen, () => connection);
