import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "@jest/globals";
import { groupCommit, groupRead } from "../../src/jobs/groupCommit.js";
import { Subscriptions } from "../../src/jobs/subscriptions.js";

function watchedRow() {
  const table = { row: { id: "a", step: 0 }, reads: 0, gate: Promise.resolve() };
  const subscriptions = new Subscriptions();
  const read = groupRead(async () => {
    const rows = [table.row];
    table.reads++;
    await table.gate;
    return rows;
  });
  const watch = () =>
    subscriptions.followRow(
      table.row,
      ({ id }) => read(id),
      (row) => row.step === 1000,
    );
  const change = (step) => {
    table.row = { id: "a", step };
    subscriptions.mark("a");
    return turn();
  };
  return { table, subscriptions, watch, change };
}

async function steps(watch) {
  const seen = [];
  for await (const row of watch) seen.push(row.step);
  return seen;
}

test("a reader who falls behind skips to the newest row, while those who keep up get each and share their reads", async () => {
  const { table, subscriptions, watch, change } = watchedRow();
  const slow = watch();
  const quick = Array.from({ length: 20 }, () => steps(watch()));
  await turn();
  for (let step = 1; step <= 1000; step++) await change(step);

  expect(await steps(slow)).toEqual([0, 1000]);
  for (const seen of quick) expect(await seen).toHaveLength(1001);
  expect(table.reads).toBeLessThan(2100);
  expect(subscriptions.size).toBe(0);
});

test("a read that was under way cannot take a new watcher back in time", async () => {
  const { table, watch, change } = watchedRow();
  let open;
  table.gate = new Promise((resolve) => (open = resolve));
  void steps(watch());
  await turn();
  await change(1);
  const seen = steps(watch());
  await turn();
  open();
  await turn();
  await change(1000);
  expect(await seen).toEqual([1, 1000]);
});

test("leaving ends a pending read and frees the watcher", async () => {
  const { subscriptions, watch } = watchedRow();
  const rows = watch();
  await rows.next();
  const pending = rows.next();
  await turn();
  await rows.return();
  expect([(await pending).done, subscriptions.size]).toEqual([true, 0]);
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
