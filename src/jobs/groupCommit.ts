import { setTimeout as sleep } from "node:timers/promises";

interface Call<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

const MAX_GROUP = 200;

/**
 * Turns a function on many items into a function on one. A lone call goes through at once; calls that come
 * while one with the same key is under way go through together next, and so share a transaction. While they come
 * in numbers, each group gets `gatherMs` to grow, since a statement costs more than its rows do.
 */
export function groupCommit<Item, Result>(
  commit: (key: string, items: Item[]) => Promise<(Result | Error)[]>,
  gatherMs = 0,
): (key: string, item: Item) => Promise<Result> {
  const waiting = new Map<string, Call<Item, Result>[]>();

  async function drain(key: string, calls: Call<Item, Result>[]): Promise<void> {
    while (calls.length > 0) {
      const group = calls.splice(0, MAX_GROUP);
      try {
        const items = group.map((call) => call.item);
        const results = await commit(key, items);
        results.forEach((result, index) => {
          if (result instanceof Error) group[index].reject(result);
          else group[index].resolve(result);
        });
      } catch (error) {
        // In an outage, those behind would each wait out a timeout of their own.
        for (const call of [...group, ...calls.splice(0)]) call.reject(error);
      }
      if (gatherMs > 0 && group.length + calls.length > 1) await sleep(gatherMs);
    }
    waiting.delete(key);
  }

  return (key, item) =>
    new Promise((resolve, reject) => {
      const calls = waiting.get(key) ?? [];
      calls.push({ item, resolve, reject });
      if (waiting.has(key)) return;
      waiting.set(key, calls);
      void drain(key, calls);
    });
}

/** The same for a query by ids. Each caller gets the row that has its id, if there is one. */
export function groupRead<Row extends { id: string }>(
  query: (ids: string[]) => Promise<Row[]>,
  gatherMs = 0,
) {
  const read = async (_: string, ids: string[]) => inOrderOf(ids, await query([...new Set(ids)]));
  return groupCommit(read, gatherMs).bind(null, "");
}

export function inOrderOf<Row extends { id: string }>(ids: string[], rows: Row[]): (Row | undefined)[] {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.map((id) => byId.get(id));
}
