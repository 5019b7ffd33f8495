import { expect, test } from "@jest/globals";
import { allAssignments } from "../../bench/allAssignments.js";
import { generateCorridor, nodeHost, solve } from "../../src/index.js";
import { randomCorridor } from "../support/randomCorridor.js";

test("ilp proves the optimum of many small parts, with pins and twins, on one thread that it ends", async () => {
  const parts = Array.from({ length: 60 }, (_, seed) =>
    randomCorridor(seed, { lines: 6, stations: 3 + (seed % 7), pins: (seed % 5) / 4 }),
  );
  const lines = parts.flatMap((part, at) =>
    part.lines.map((line) => ({
      ...line,
      id: `${at}${line.id}`,
      from: line.from + 10 * at,
      to: line.to + 10 * at,
    })),
  );
  const corridor = { kind: "corridor", stations: Array.from({ length: 600 }, (_, at) => `S${at}`), lines };
  const events = [];
  function startHighs() {
    const thread = nodeHost.startHighs();
    events.push("start");
    return { ...thread, end: () => thread.end().then(() => events.push("end")) };
  }
  const cost = parts.reduce((sum, part) => sum + allAssignments(part.lines), 0);
  const solution = await solve(corridor, { algorithm: "ILP", host: { ...nodeHost, startHighs } });
  expect(solution).toMatchObject({ status: "OPTIMAL", algorithm: "ILP", cost });
  expect(events).toEqual(["start", "end"]);
});

test("ilp has a bound on a band long before it has a proof", async () => {
  const band = generateCorridor({ family: "band", lines: 100, multiplicity: 10 });
  const running = new AbortController();
  const onProgress = ({ lowerBound }) => lowerBound > 0 && running.abort();
  const { lowerBound } = await solve(band, { algorithm: "ILP", signal: running.signal, onProgress });
  const { cost } = await solve(band);
  expect(lowerBound).toBeGreaterThan(0.8 * cost);
  expect(lowerBound).toBeLessThanOrEqual(cost);
});
