/** Reads a table by the best of its candidates, unless that is too poor or another is too close. */
import { countOf, listOf, quote, throwIfAny, UncrossError } from "../../core/model/errors.js";
import type { Instance } from "../../core/model/instance.js";
import { type Content, type Reading, type ReadOptions, TABLE_SHAPES, type TableShape } from "../reading.js";
import { type Candidate, pointsOf, readWhole } from "./candidates.js";
import { headerFit } from "./checks.js";
import { frameAt, knownHeadersIn } from "./frames.js";
import { readLiteral } from "./readLiteral.js";
import { askAboutColumns, askIfClose, checkNamedColumns, notATable } from "./refusals.js";
import type { Draft } from "./shapes/shape.js";
import { SHAPES } from "./shapes/shapes.js";
import { sourceOfDraft } from "./sourceOfDraft.js";
import { type Annex, type Row, Table } from "./table.js";
import { POINTS } from "./tuning.js";

/** What the user has stated is taken at its word, however poor the result. */
export function isReadable(candidates: Candidate[], options: ReadOptions): boolean {
  const isStated = !!(options.shape ?? options.lineField ?? options.stationField);
  return pointsOf(candidates) >= POINTS.least || (candidates.length > 0 && isStated);
}

export function readTable(rows: Row[], options: ReadOptions, candidates: Candidate[], annex?: Annex) {
  if (options.shape === "literal")
    return { ...readLiteral(rows), describe: (built: Instance) => readingOf(built, "literal") };
  if (!isReadable(candidates, options)) throw notATable(rows, options);
  const [best] = candidates;
  const warnings: string[] = [];
  const table = new Table(frameAt(rows, best.start, best.hasHeader, warnings), options, annex);
  checkNamedColumns(table.frame.columns, options);
  askIfClose(candidates);
  const draft = readWhole(table, best);
  if (!options.shape) askAboutColumns(draft.doubtful ?? [], best, options);
  noteTwinHeaders(table);
  const source = sourceOf(table, draft, best);

  const first = rows[best.start];
  const hasRolesInHeader = !SHAPES[best.shape].hasNamesInHeader;
  if (hasRolesInHeader && best.hasHeader && knownHeadersIn(first) === 0)
    warnings.push(`Row ${first.number} was taken for the header. If it is none, put one above it.`);
  const line = best.keys.get("line");
  if (hasRolesInHeader && line && !options.lineField && headerFit(line, "line", table) < 0)
    warnings.push(
      `There is no column headed as lines, so ${quote(line.name)} was taken. Name another with --line-field.`,
    );
  const unused = table.unused.map(({ name }) => quote(name));
  if (unused.length > 0) warnings.push(`These columns are not used: ${listOf(unused)}.`);

  const shape = options.shape ?? best.shape;
  const others = candidates.filter((other) => other.shape !== shape && other.points >= POINTS.least);
  const describe = (built: Instance): Reading => ({
    ...readingOf(built, shape),
    otherShapes: [...new Set(others.map((other) => other.shape))],
    fields: table.frame.columns.map((column) => ({ name: column.name, role: table.roles.get(column) })),
  });
  return { source, warnings: [...warnings, ...table.warnings], describe };
}

function readingOf(built: Instance, shape: TableShape): Reading {
  const lines = built.lines.map(({ id }) => id);
  const stations = built.kind === "corridor" ? built.stations : built.nodes.filter(({ station }) => station);
  const summary = `Read as ${TABLE_SHAPES[shape]}: ${countOf(stations.length, "station")} and ${countOf(lines.length, "line")} (${listOf(lines.map(quote))}).`;
  return { summary, lines, shape, otherShapes: [], fields: [] };
}

function sourceOf(table: Table, draft: Draft, { shape, points }: Candidate): Content["source"] {
  try {
    throwIfAny(table.faults);
    return draft.corridor?.() ?? sourceOfDraft(table, draft);
  } catch (error) {
    // The fault may be ours, in taking the table for what it is not.
    if (!(error instanceof UncrossError) || points >= POINTS.sure || table.options.shape) throw error;
    const message = `The table was taken for ${TABLE_SHAPES[shape]}. If it is not that, give --shape.`;
    throw new UncrossError(error.code, [{ place: "", message }, ...error.faults]);
  }
}

/** Of two columns that are both headed "to", nothing says which is meant. */
function noteTwinHeaders(table: Table): void {
  const unused = new Set(table.unused.map(({ header }) => header.toLowerCase()));
  for (const [column, role] of table.roles) {
    const isTwin = column.meaning?.role === role && unused.has(column.header.toLowerCase());
    if (isTwin && table.frame.header) table.fault(table.frame.header, column, "two columns have this header");
  }
}
