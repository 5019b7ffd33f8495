/**
 * Lines of CSV to rows. A CSV parser lets one stray quote swallow all rows up to the next quote. So text that
 * it does not read as one row per line is read again line by line, where a stray quote spoils nothing else.
 */
import { CsvError, parse } from "csv-parse/sync";

export const LINE_END = /\r\n|\n|\r/;
const MAX_LINES_IN_ROW = 50;

/** `cells` may have spaces around them. `row` counts from 1, as in a spreadsheet. */
export type OnRow = (cells: string[], row: number) => void;

export class CsvRows {
  private waiting: string[] = [];
  private row = 0;

  constructor(
    private readonly delimiter: string,
    private readonly onRow: OnRow,
  ) {}

  /** Takes the next whole lines. A row with an open quote may wait for further lines, or for `end`. */
  push(lines: string[]): void {
    const all = this.waiting.concat(lines);
    this.waiting = [];
    const rows = all.some((line) => line.includes('"')) ? this.parseStrictly(all) : undefined;
    if (rows?.length === all.length) for (const cells of rows) this.onRow(cells, ++this.row);
    else this.readByLine(all, false);
  }

  end(): void {
    this.readByLine(this.waiting, true);
  }

  private readByLine(lines: string[], isLast: boolean): void {
    for (let index = 0; index < lines.length; index++) {
      const line = lines[index];
      let cells = line.includes('"') ? this.parseStrictly([line])?.[0] : line.split(this.delimiter);
      if (!cells && hasOddQuotes(line)) {
        const ahead = lines.slice(index, index + MAX_LINES_IN_ROW);
        const last = ahead.findIndex((later, offset) => offset > 0 && hasOddQuotes(later));
        if (last < 0 && ahead.length < MAX_LINES_IN_ROW && !isLast) {
          this.waiting = ahead;
          return;
        }
        if (last > 0) cells = this.rowOverLines(ahead.slice(0, last + 1));
        if (cells) index += last;
      }
      this.onRow(cells ?? this.splitLoosely(line), ++this.row);
    }
  }

  /** A row with line breaks in a quoted cell; but not two full rows that each have a stray quote. */
  private rowOverLines(lines: string[]): string[] | undefined {
    const rows = this.parseStrictly(lines);
    if (rows?.length !== 1) return undefined;
    const [cells] = rows;
    const isFull = (line: string) => line.split(this.delimiter).length >= Math.max(2, cells.length);
    return isFull(lines[0]) && isFull(lines[lines.length - 1]) ? undefined : cells;
  }

  private parseStrictly(lines: string[]): string[][] | undefined {
    const { delimiter } = this;
    try {
      return parse(`${lines.join("\n")}\n`, {
        delimiter,
        record_delimiter: "\n",
        relax_column_count: true,
        trim: true,
      });
    } catch (error) {
      if (error instanceof CsvError) return undefined;
      throw error;
    }
  }

  /** Quotes count only where they enclose a cell. One that opens a cell and never closes is dropped. */
  private splitLoosely(line: string): string[] {
    const pieces = line.split(this.delimiter);
    const cells: string[] = [];
    for (let first = 0; first < pieces.length; first++) {
      const last = closingPiece(pieces, first);
      if (last === undefined) {
        cells.push(hasOddQuotes(pieces[first]) ? pieces[first].replace(/^\s*"/, "") : pieces[first]);
      } else {
        const quoted = pieces.slice(first, last + 1).join(this.delimiter);
        cells.push(quoted.trim().slice(1, -1).replaceAll('""', '"'));
        first = last;
      }
    }
    return cells;
  }
}

function hasOddQuotes(text: string): boolean {
  return text.split('"').length % 2 === 0;
}

/** Where the quoted cell that starts with the piece `first` ends, if it does before the next one starts. */
function closingPiece(pieces: string[], first: number): number | undefined {
  const opening = pieces[first].trim();
  if (!opening.startsWith('"')) return undefined;
  if (opening.length > 1 && opening.endsWith('"')) return first;
  for (let last = first + 1; last < pieces.length; last++) {
    const piece = pieces[last].trim();
    if (piece.length > 1 && piece.startsWith('"')) return undefined;
    if (piece.endsWith('"')) return last;
  }
  return undefined;
}
