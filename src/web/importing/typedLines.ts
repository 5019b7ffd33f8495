/** Lines as people type them, "Red: Harbour, Market, Castle", are sent as a table with a row for each line. */
import { Problem } from "../client/problem.js";

const ENDING = ".typed.csv";
const HEADER = "Line,Stations\n";
/** The first that a row has is the one that parts its stations, so that a name can hold a later one. */
const SEPARATORS = [/\t/, /[;；]/, /\s*(?:→|->|>)\s*/, /[,，、]/, /\s[-–—]\s/];

export const isTyped = (fileName: string): boolean => fileName.endsWith(ENDING);

const quoted = (cell: string) => `"${cell.replaceAll('"', '""')}"`;

export interface Typed {
  /** Absent while there is a fault, or nothing. */
  table?: string;
  fault?: string;
  /** Pasted from a spreadsheet, in a shape that the service must find out. */
  isPasted?: boolean;
}

export function readTyped(text: string): Typed {
  const rows = text.split("\n").map((row, index) => ({ row: row.trim(), number: index + 1 }));
  const filled = rows.filter(({ row }) => row !== "");
  if (filled.length === 0) return {};
  const lines = filled.map(({ row, number }) => {
    const [, name = "", rest = ""] = /^([^\t]+?)\s*[:：]\s*(.*)$/.exec(row) ?? [];
    const separator = SEPARATORS.find((one) => one.test(rest)) ?? SEPARATORS[0];
    const stations = rest.split(separator).map((station) => station.trim());
    return { number, name, stations: stations.filter(Boolean) };
  });
  // A cell may hold a colon, and a typed row may lack its own, so most rows decide.
  const looksTyped = 2 * lines.filter(({ name }) => name !== "").length >= lines.length;
  const hasCells = text.includes("\t") || (filled.length > 1 && /[,;]/.test(filled[0].row));
  if (hasCells && !looksTyped) return { table: text, isPasted: true };
  const faulty = lines.find(({ name, stations }) => name === "" || stations.length < 2);
  if (faulty) {
    const wanted = faulty.name
      ? "needs two stations or more"
      : "should begin with the line’s name and a colon";
    return { fault: `Row ${faulty.number} ${wanted}.` };
  }
  // Empty rows stay, so that each row of the table lies one below its typed row.
  const cells = new Map(lines.map(({ number, name, stations }) => [number, [name, ...stations]]));
  return { table: HEADER + rows.map(({ number }) => cells.get(number)?.map(quoted).join()).join("\n") };
}

/** The service counts the table's header as a row, which nobody typed. */
export function inTypedRows(error: Error | null | undefined): Error | null | undefined {
  if (!(error instanceof Problem)) return error;
  const lowered = (place: string) =>
    place.replace(/^row (\d+)/, (_, row: string) => `row ${Number(row) - 1}`);
  const faults = error.faults.map((fault) => ({ ...fault, place: lowered(fault.place) }));
  return new Problem({ message: error.message, extensions: { faults } });
}

export const typedFile = ({ table = "", isPasted }: Typed, title: string): File =>
  new File([table], title + (isPasted ? ".csv" : ENDING));

/** The text that gave a typed file. */
export function typedText(table: string): string {
  const rows = table.slice(HEADER.length).trim().split("\n");
  return rows
    .map((row) => {
      if (row === "") return "\n";
      const [name, ...stations] = [...row.matchAll(/"((?:""|[^"])*)"/g)].map(([, cell]) =>
        cell.replaceAll('""', '"'),
      );
      const isPlain = stations.every((station) => !SEPARATORS.slice(0, 4).some((one) => one.test(station)));
      return `${name}: ${stations.join(isPlain ? ", " : "; ")}\n`;
    })
    .join("");
}
