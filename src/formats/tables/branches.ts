import { quote } from "../../model/errors.js";
import type { Line } from "../../model/instance.js";
import { parseDecimal } from "../cells.js";
import { nameKey } from "./stationOrder.js";
import type { Row, Table } from "./table.js";

/** Rows of stops that a line runs through, in order. */
export interface Branch {
  line: Line;
  rows: Row[];
}

export function branchesOf(table: Table): Branch[] {
  const lines = new Map<string, Line>();
  const branches = new Map<string, Branch>();
  const resumes = new Set<Row>();
  let previous: Branch | undefined;
  let [id, branchName] = ["", ""];
  for (const row of table.rows) {
    // Merged cells leave a name in their first row only.
    branchName = table.cell(row, "branch") || (table.cell(row, "line") ? "" : branchName);
    id = table.cell(row, "line") || id;
    if (id === "") table.fault(row, "line", "the line has no name");
    const line = lines.get(id) ?? { id };
    lines.set(id, line);
    const color = table.color(row);
    if (color && line.color && color !== line.color)
      table.fault(row, "color", `an earlier row gives line ${quote(id)} the colour ${line.color}`);
    line.color ??= color;
    line.label ??= table.cell(row, "label") || undefined;
    const branch = branches.get(`${id}\n${branchName}`) ?? { line, rows: [] };
    branches.set(`${id}\n${branchName}`, branch);
    if (branch !== previous) resumes.add(row);
    branch.rows.push(row);
    previous = branch;
  }
  return [...branches.values()].flatMap((branch) =>
    table.has("sequence") ? inSequence(table, branch) : splitWhereResumed(table, branch, resumes),
  );
}

function inSequence(table: Table, { line, rows }: Branch): Branch {
  const seen = new Set<number>();
  const sequenceOf = (row: Row) => parseDecimal(table.cell(row, "sequence"));
  for (const row of rows) {
    const cell = quote(table.cell(row, "sequence"));
    if (Number.isNaN(sequenceOf(row))) table.fault(row, "sequence", `expected a number, found ${cell}`);
    else if (seen.has(sequenceOf(row)))
      table.fault(
        row,
        "sequence",
        `line ${quote(line.id)} has ${cell} twice. Tell branches apart in a column "branch"`,
      );
    seen.add(sequenceOf(row));
  }
  return { line, rows: rows.toSorted((a, b) => sequenceOf(a) - sequenceOf(b)) };
}

/** A line whose rows resume after other lines' rows, at a station that it already has, starts a branch there. */
function splitWhereResumed(table: Table, { line, rows }: Branch, resumes: Set<Row>): Branch[] {
  const branches: Branch[] = [{ line, rows: [] }];
  const seen = new Set<string>();
  rows.forEach((row, index) => {
    const name = nameKey(table.cell(row, "station"));
    const goesOn = index + 1 < rows.length && !resumes.has(rows[index + 1]);
    if (resumes.has(row) && goesOn && index > 0) {
      if (seen.has(name)) branches.push({ line, rows: [] });
      else
        table.fault(
          row,
          "line",
          `line ${quote(line.id)} resumes here at a new station. Put its rows together, or tell its branches apart in a column "branch"`,
        );
    }
    seen.add(name);
    branches[branches.length - 1].rows.push(row);
  });
  return branches;
}
