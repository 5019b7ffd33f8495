import { statSync } from "node:fs";
import sequencer from "@jest/test-sequencer";

/** Slowest first, and those that wait before those that compute. What matches nothing fills the gaps at the end. */
const SLOW = [
  /test.web\b/,
  /cases.(maps|gtfs)/,
  /service.(faults|jobs|setUps|embedded|outage)/,
  /test.(cases|service|api|cli)\b/,
  /network.(exactness|solveNetwork)|corridor.(solve|check|fpt)|webmap.pages|test.(export|wishes)/,
];

const rank = ({ path }) => [...SLOW, /./].findIndex((pattern) => pattern.test(path));

/** Jest goes by the times of its last run, which a fresh checkout lacks. */
export default class extends (sequencer.default ?? sequencer) {
  sort(tests) {
    return tests.toSorted((a, b) => rank(a) - rank(b) || statSync(b.path).size - statSync(a.path).size);
  }
}
