/**
 * CSV as rows. A CSV parser lets one stray quote swallow all rows up to the next quote, and real files have
 * such quotes. So the parser gets one line at a time, and more only for a cell that has line breaks in it.
 */
import Papa from "papaparse";
import { refuseOver } from "../core/model/limits.js";

const MAX_LINE_LENGTH = 2 ** 20;
const MAX_LINES_IN_ROW = 50;
/** A carriage return at the very end of a piece may be the first half of a line end. */
const LINE_END = /\r\n|\n|\r(?!$)/;

/** From the header on, if one of the first lines is that. `cells` may have spaces around them. `row` counts from 1. */
export async function readRows(
  pieces: AsyncIterable<string>,
  place: string,
  isHeader: (line: string) => boolean,
  onRow: (cells: string[], row: number) => void,
): Promise<void> {
  let lines = [""];
  let row = 0;
  let splitter: RowSplitter | undefined;
  const takeRows = (linesToLeave: number) => {
    let index = 0;
    while (index < lines.length - linesToLeave) {
      // A file that went through a spreadsheet may have a title or a `sep=` line, and other separators than commas.
      if (row === 0) row = index = Math.max(0, lines.slice(0, MAX_LINES_IN_ROW).findIndex(isHeader));
      if (lines[index].trim()) splitter ??= new RowSplitter(/[,;\t]/.exec(lines[index])?.[0] ?? ",");
      const [cells, lineCount] = splitter?.rowAt(lines, index) ?? [[], 1];
      onRow(cells, ++row);
      index += lineCount;
    }
    lines = lines.slice(index);
  };
  for await (const piece of pieces) {
    const text = `${lines.pop()}${piece}`;
    lines = lines.concat(text.split(text.includes("\r") ? LINE_END : "\n"));
    refuseOver(MAX_LINE_LENGTH, lines[lines.length - 1].length, "characters in a row", place);
    takeRows(MAX_LINES_IN_ROW);
  }
  takeRows(0);
}

/** The cells of each row of a whole text, or of its first lines. */
export function splitRows(text: string, delimiter: string, maxLines?: number): string[][] {
  const [lines, splitter] = [text.split(LINE_END, maxLines), new RowSplitter(delimiter)];
  const rows: string[][] = [];
  for (let index = 0; index < lines.length;) {
    const [cells, lineCount] = splitter.rowAt(lines, index);
    rows.push(cells);
    index += lineCount;
  }
  return rows;
}

const hasOddQuotes = (text: string): boolean => text.split('"').length % 2 === 0;

class RowSplitter {
  private readonly parser: Papa.Parser;
  /** A delimiter, and then a cell in quotes within which no other opens, or else a cell as it stands. */
  private readonly looseCell: RegExp;

  constructor(private readonly delimiter: string) {
    this.parser = new Papa.Parser({ delimiter, newline: "\n" });
    const quoted = ` *"((?:(?![${delimiter}] *"+[^"${delimiter}]).)*?)" *(?=[${delimiter}]|\\s*$)`;
    this.looseCell = new RegExp(`[${delimiter}](?:${quoted}|([^${delimiter}]*))`, "g");
  }

  rowAt(lines: string[], index: number): [cells: string[], lineCount: number] {
    const line = lines[index];
    // Most lines have no quotes, and the parser takes more than twice as long over them.
    const cells = line.includes('"') ? this.parse(line) : line.split(this.delimiter);
    if (cells) return [cells, 1];
    const ahead = hasOddQuotes(line) ? lines.slice(index, index + MAX_LINES_IN_ROW) : [];
    const last = ahead.findIndex((later, offset) => offset > 0 && hasOddQuotes(later));
    const joined = last > 0 && this.parse(ahead.slice(0, last + 1).join("\n"));
    // Two full rows that each have a stray quote are not one row.
    const isPartial = (part: string) =>
      joined && part.split(this.delimiter).length < Math.max(2, joined.length);
    return joined && [line, ahead[last]].some(isPartial) ? [joined, last + 1] : [this.splitLoosely(line), 1];
  }

  /** Undefined unless the text is one well-formed row. To the parser, a quote after a space opens no cell. */
  private parse(text: string): string[] | undefined {
    const { data, errors } = this.parser.parse(text, 0, false) as Papa.ParseResult<string[]>;
    const isSound = errors.length === 0 && data.length === 1 && !data[0].some((cell) => /^ +"/.test(cell));
    return isSound ? data[0] : undefined;
  }

  /** Quotes count only where they enclose a cell. One that opens a cell and never closes is dropped. */
  private splitLoosely(line: string): string[] {
    return [...(this.delimiter + line).matchAll(this.looseCell)].map(([, quoted = "", plain = ""]) =>
      hasOddQuotes(plain) ? plain.replace(/^\s*"/, "") : plain || quoted.replaceAll('""', '"'),
    );
  }
}
