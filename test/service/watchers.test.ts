import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "@jest/globals";
import { groupCommit } from "../../src/jobs/groupCommit.js";
import { Watchers } from "../../src/jobs/watchers.js";

function watchedRow() {
  const table = { row: { id: "a", step: 0 }, reads: 0, gate: Promise.resolve() };
  const watchers = new Watchers({
    async read() {
      const rows = table.row ? [table.row] : [];
      table.reads++;
      await table.gate;
      return rows;
    },
    isFinal: (row) => row.step === 1000,
    gapMs: 0,
    onError: (error) => {
      throw error;
    },
  });
  const change = (step) => {
    table.row = { id: "a", step };
    watchers.mark("a");
    return turn();
  };
  return { table, watchers, change };
}

async function steps(watch) {
  const seen = [];
  for await (const row of watch) seen.push(row.step);
  return seen;
}

test("a reader who falls behind gets only the newest row, while one who keeps up gets each", async () => {
  const { table, watchers, change } = watchedRow();
  const slow = watchers.watch(table.row);
  const quick = steps(watchers.watch(table.row));
  for (let step = 1; step <= 1000; step++) await change(step);

  expect(await steps(slow)).toEqual([1000]);
  expect(await quick).toHaveLength(1001);
  expect([table.reads, watchers.size]).toEqual([1000, 0]);
});

test("a read that was under way cannot take a new watcher back in time", async () => {
  const { table, watchers, change } = watchedRow();
  let open;
  table.gate = new Promise((resolve) => (open = resolve));
  watchers.watch(table.row);
  await turn();
  await change(1);
  const seen = steps(watchers.watch(table.row));
  open();
  await turn();
  await change(1000);
  expect(await seen).toEqual([1, 1000]);
});

test("leaving ends a pending read and frees the watcher", async () => {
  const { table, watchers } = watchedRow();
  const watch = watchers.watch(table.row);
  await watch.next();
  const pending = watch.next();
  await watch.return();
  expect([(await pending).done, watchers.size]).toEqual([true, 0]);
});

test("calls that overlap share a commit, and each gets its own result or error", async () => {
  const groups = [];
  const half = groupCommit(async (_key, items) => {
    groups.push(items);
    return items.map((item) => (item % 2 ? new Error("odd") : item / 2));
  });
  const results = await Promise.all(
    [2, 4, 5, 6].map((item) => half("key", item).catch((error) => error.message)),
  );
  expect(results).toEqual([1, 2, "odd", 3]);
  expect(groups).toEqual([[2], [4, 5, 6]]);
});
