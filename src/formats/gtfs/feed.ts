import { countOf, type Fault, throwIfAny, UncrossError } from "../../model/errors.js";
import { headerKey } from "../cells.js";
import { CsvRows } from "../csvRows.js";
import { notUtf8Warning } from "../decodeText.js";
import type { ReadOptions } from "../reading.js";
import { totalSize, type StoredFile } from "../zip.js";
import { textLines } from "./textLines.js";

/** The files without which there is no map. */
export const FEED_FILES = ["routes.txt", "trips.txt", "stops.txt", "stop_times.txt"];
const MAX_FAULTS = 20;

export interface Columns {
  required: string[];
  optional?: string[];
}

/** The files of one feed as streams of rows, and what there is to say about them. */
export class Feed {
  private readonly notes = new Map<string, { first: string; more: number }>();
  private readonly faults: Fault[] = [];
  private readonly totalBytes: number;
  private readBytes = 0;
  private readPercent = -1;

  /** `files` by name, in lower case. */
  constructor(
    private readonly files: Map<string, StoredFile>,
    private readonly options: ReadOptions,
  ) {
    const missing = FEED_FILES.filter((name) => !files.has(name));
    throwIfAny(missing.map((place) => ({ place, message: "this required file is missing from the feed" })));
    this.totalBytes = totalSize([...FEED_FILES, "shapes.txt"].flatMap((name) => files.get(name) ?? []));
  }

  /** Gives each row's values, trimmed, in the order of the required and then the optional columns. */
  async read(name: string, columns: Columns, onRow: (values: string[], row: number) => void): Promise<void> {
    const file = this.files.get(name);
    if (!file) return;
    let indices: number[] | undefined;
    const onCells = (cells: string[], row: number) => {
      if (cells.every((cell) => cell.trim() === "")) return;
      if (!indices) indices = findColumns(cells, columns, `${name}, row ${row}`);
      else onRow(pick(cells, indices), row);
    };
    let rows: CsvRows | undefined;
    const onWindows1252 = () => this.warn(notUtf8Warning(name));
    for await (const lines of textLines(this.counted(file), name, onWindows1252)) {
      rows ??= new CsvRows(delimiterOf(lines), onCells);
      rows.push(lines);
    }
    rows?.end();
    if (!indices && FEED_FILES.includes(name)) this.faults.push({ place: name, message: "is empty" });
    this.throwFaults();
  }

  /** Reading fails at the end of the file, or at once when there are many faults. */
  fault(name: string, row: number, message: string): void {
    this.faults.push({ place: `${name}, row ${row}`, message });
    if (this.faults.length >= MAX_FAULTS) this.throwFaults();
  }

  throwFaults(): void {
    throwIfAny(this.faults);
  }

  warn(message: string): void {
    this.notes.set(message, { first: message, more: 0 });
  }

  /** Of the rows with one `kind` of flaw, the first is named and the others are counted. */
  warnAt(name: string, row: number, kind: string, message: string): void {
    const note = this.notes.get(kind);
    if (note) note.more++;
    else this.notes.set(kind, { first: `${name}, row ${row}: ${message}`, more: 0 });
  }

  warnings(): string[] {
    return [...this.notes.values()].map(({ first, more }) =>
      more > 0 ? `${first} Likewise ${countOf(more, "more row")}.` : first,
    );
  }

  private async *counted(file: StoredFile): AsyncIterable<Buffer> {
    for await (const chunk of file.chunks()) {
      this.options.signal?.throwIfAborted();
      this.readBytes += chunk.length;
      const percent = Math.min(99, Math.floor((100 * this.readBytes) / this.totalBytes));
      if (percent > this.readPercent) this.options.onProgress?.(percent / 100);
      this.readPercent = percent;
      yield chunk;
    }
  }
}

/** The reference allows only commas, but a file that went through a spreadsheet may have others. */
function delimiterOf(lines: string[]): string {
  return /[,;\t]/.exec(lines.find((line) => line.trim() !== "") ?? "")?.[0] ?? ",";
}

function findColumns(header: string[], { required, optional = [] }: Columns, place: string): number[] {
  const keys = header.map(headerKey);
  const indices = [...required, ...optional].map((column) => keys.indexOf(headerKey(column)));
  const missing = required.filter((_, index) => indices[index] < 0);
  if (missing.length === 0) return indices;
  const faults = missing.map((column) => ({ place, message: `the required column ${column} is missing` }));
  throw new UncrossError("INVALID_INPUT", faults);
}

function pick(cells: string[], indices: number[]): string[] {
  return indices.map((index) => (index >= 0 && index < cells.length ? cells[index].trim() : ""));
}
