import { Notes } from "../../core/json/notes.js";
import { type Fault, invalidInput, quote, throwIfAny, UncrossError } from "../../core/model/errors.js";
import { FEED_FILES, type StoredFile } from "../archives.js";
import { headerKey } from "../cells.js";
import { decodeChunks } from "../decodeText.js";
import type { ReadOptions } from "../reading.js";
import { readRows } from "../csvRows.js";

const MAX_FAULTS = 20;

export interface Columns {
  required: string[];
  optional?: string[];
}

/** Notes a flaw of the row that is being read. Of the rows with one `kind`, the first is named and the others are counted. */
export type Warn = (kind: string, message: string) => void;

type OnRow = (values: string[], warn: Warn, row: number) => void;

/** The files of one feed as streams of rows, and what there is to say about them. */
export class Feed {
  readonly notes = new Notes("row");
  /** It has on-demand service, and so may do without stops. */
  readonly hasZones: boolean;
  private readonly filesRead = new Set<string>();
  private readonly faults: Fault[] = [];

  /** `files` by name, in lower case. A feed has a `name` only if it is one of several. */
  constructor(
    private readonly name: string,
    private readonly files: Map<string, StoredFile>,
    private readonly options: ReadOptions,
    private readonly onBytes: (count: number) => void,
  ) {
    this.hasZones = files.has("locations.geojson") || files.has("location_groups.txt");
    const missing = FEED_FILES.filter((name) => !files.has(name) && !(this.hasZones && name === "stops.txt"));
    const message = "this required file is missing from the feed";
    throwIfAny(missing.map((file) => ({ place: this.placeOf(file), message })));
  }

  /** Ids are unique only within their feed. */
  qualified(id: string): string {
    return this.name ? `${this.name}:${id}` : id;
  }

  placeOf(file: string, row?: number): string {
    return `${this.name && `${this.name}/`}${file}${row === undefined ? "" : `, row ${row}`}`;
  }

  /**
   * Gives each row's values, trimmed, in the order of the required and then the optional columns. A file that a map
   * can do without is left out if its columns are wrong. A file that is read again does not warn again.
   */
  async read(name: string, columns: Columns, onRow: OnRow): Promise<void> {
    const file = this.files.get(name);
    if (!file) return;
    const [isRequired, isRepeat] = [FEED_FILES.includes(name), this.filesRead.has(name)];
    this.filesRead.add(name);
    let indices: number[] | undefined;
    const pieces = decodeChunks(() => this.counted(file), this.placeOf(name), this.options.encoding);
    await readRows(pieces, this.placeOf(name), headerTest(columns), (cells, row) => {
      if (cells.every((cell) => cell.trim() === "")) return;
      const warn: Warn = (kind, message) => {
        if (!isRepeat) this.warnAt(name, row, kind, message);
      };
      if (indices) onRow(pick(cells, indices), warn, row);
      else indices = findColumns(cells, columns, this.placeOf(name, row));
    }).catch((error: unknown) => {
      if (isRequired || !(error instanceof MissingColumns)) throw error;
      this.notes.add(name, `${error.faults[0].place}: ${error.faults[0].message}, so the file is left out.`);
    });
    if (!indices && isRequired) throw invalidInput("is empty", this.placeOf(name));
    this.throwFaults();
  }

  /** Reading fails at the end of the file, or at once when there are many faults. */
  fault(name: string, row: number, message: string): void {
    this.faults.push({ place: this.placeOf(name, row), message });
    if (this.faults.length >= MAX_FAULTS) this.throwFaults();
  }

  throwFaults(): void {
    throwIfAny(this.faults);
  }

  /** As a `Warn`, for a row that was read earlier. */
  warnAt(name: string, row: number, kind: string, message: string): void {
    this.notes.add(kind, `${this.placeOf(name, row)}: ${message}`);
  }

  private async *counted(file: StoredFile): AsyncIterable<Buffer> {
    for await (const chunk of file.chunks()) {
      this.options.signal?.throwIfAborted();
      this.onBytes(chunk.length);
      yield chunk;
    }
  }
}

export const listedAgain = (noun: string, id: string): string =>
  `${noun} ${quote(id)} is listed again; its first row counts.`;

class MissingColumns extends UncrossError {}

const headerTest =
  ({ required, optional = [] }: Columns) =>
  (line: string) => {
    const isNamed = (column: string) => headerKey(line).includes(headerKey(column));
    return required.length > 0 ? required.every(isNamed) : optional.some(isNamed);
  };

function findColumns(header: string[], { required, optional = [] }: Columns, place: string): number[] {
  const keys = header.map(headerKey);
  const indices = [...required, ...optional].map((column) => keys.indexOf(headerKey(column)));
  const missing = required.filter((_, index) => indices[index] < 0);
  if (missing.length === 0) return indices;
  const faults = missing.map((column) => ({ place, message: `the required column ${column} is missing` }));
  throw new MissingColumns("INVALID_INPUT", faults);
}

function pick(cells: string[], indices: number[]): string[] {
  return indices.map((index) => (index >= 0 && index < cells.length ? cells[index].trim() : ""));
}
