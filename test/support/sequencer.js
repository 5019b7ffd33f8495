import { statSync } from "node:fs";
import sequencer from "@jest/test-sequencer";

/** Slowest first. These start processes; the files that match nothing only compute, and fill the gaps at the end. */
const SLOW = [/service.faults/, /test.web./, /test.cases./, /test.(service|api|cli)./];

const rank = ({ path }) => [...SLOW, /./].findIndex((pattern) => pattern.test(path));

/** Jest goes by the times of its last run, which a fresh checkout lacks. */
export default class extends (sequencer.default ?? sequencer) {
  sort(tests) {
    return tests.toSorted((a, b) => rank(a) - rank(b) || statSync(b.path).size - statSync(a.path).size);
  }
}
