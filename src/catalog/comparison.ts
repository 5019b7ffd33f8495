import { stringify } from "csv-stringify/sync";
import { ALGORITHMS } from "../model/solution.js";
import type { Database } from "../store/client.js";
import { findRuns, type Run } from "../store/comparison.js";
import type { InstanceRow } from "../store/instances.js";
import { scanInstances } from "../store/instanceSearch.js";
import type { Library } from "../store/libraries.js";
import { type ObjectiveArgs, objectiveFor } from "./objective.js";

export async function compare(
  db: Database,
  instances: InstanceRow[],
  objective: ObjectiveArgs,
): Promise<{ instance: InstanceRow; runs: Run[] }[]> {
  const problems = instances.map((instance) => ({
    instanceId: instance.id,
    ...objectiveFor(instance, objective),
  }));
  const runs = await findRuns(db, problems);
  return instances.map((instance, index) => ({ instance, runs: runs[index] }));
}

const INSTANCE_COLUMNS = ["instance", "id", "stations", "lines", "multiplicity", "model"];
const RUN_COLUMNS = ["status", "cost", "lower bound", "ms"];

/** A row for each instance, and four columns for each algorithm that has run on any of them. */
export async function comparisonCsv(
  db: Database,
  { id, workspace }: Library,
  objective: ObjectiveArgs,
): Promise<string> {
  const rows: Record<string, unknown>[] = [];
  const tried = new Set<string>();
  for await (const instances of scanInstances(db, { workspace, libraryId: id }, "sortName")) {
    for (const { instance, runs } of await compare(db, instances, objective)) {
      const { name, stationCount: stations, lineCount: lines, multiplicity } = instance;
      const { model } = objectiveFor(instance, objective);
      const cells = runs.flatMap(({ algorithm, status, errorCode, cost, lowerBound, solveMs }) => {
        tried.add(algorithm);
        const values = [status ?? errorCode, cost, lowerBound, solveMs?.toFixed(1)];
        return RUN_COLUMNS.map((column, index) => [`${algorithm} ${column}`, values[index]] as const);
      });
      rows.push({
        instance: asText(name),
        id: instance.id,
        stations,
        lines,
        multiplicity,
        model,
        ...Object.fromEntries(cells),
      });
    }
  }
  const algorithms = ALGORITHMS.filter((algorithm) => tried.has(algorithm));
  const columns = [
    ...INSTANCE_COLUMNS,
    ...algorithms.flatMap((name) => RUN_COLUMNS.map((column) => `${name} ${column}`)),
  ];
  return stringify(rows, { header: true, columns, quoted_match: /[;\t\r]/ });
}

/**
 * An apostrophe makes a spreadsheet read a cell as text. csv-stringify's `escape_formulas` looks at the first
 * character only, while spreadsheets may skip leading space, or start a cell at a semicolon, a tab or a line end.
 */
function asText(name: string): string {
  return name.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
}
