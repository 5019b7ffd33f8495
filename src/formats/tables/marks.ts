/** What the cells of a line's column say. Some signs mean "runs here" in one column and the opposite in another. */

const MARK =
  /^([xyosp1]|1[.,]0|yes|true|ja|oui|sí|wahr|vrai|stops?|calls?|pass|top|bottom|\d{1,2}:\d\d(:\d\d)?|[^\p{L}\p{N}\s?]{1,3}|\(x\))$/iu;
const NO_MARK = /^([-–—−.]*|[✗✘❌❎☐]\uFE0F?|0|0[.,]0|n|no|false|nein|non|falsch|faux|n\/a)$/iu;
const TICK = /^[✓✔✅☑]/u;
const CROSS = /^[x×✕✖☒✗✘❌❎]\uFE0F?$/iu;
const HOLLOW = /^[o○◯□◇⚪⬜]\uFE0F?$/iu;

/** Undefined for a cell that says neither. */
export function readMark(cell: string): boolean | undefined {
  if (NO_MARK.test(cell)) return false;
  return MARK.test(cell) || undefined;
}

/** As `readMark`, for the whole column of a line. */
export function readMarks(cells: string[], line: string): (boolean | undefined)[] {
  const filled = cells.filter(Boolean);
  const hasGaps = filled.length < cells.length;
  // With nothing else in the column, even a cross or the "N" of line N is its mark.
  if (filled.every((cell) => cell === line || (hasGaps && CROSS.test(cell)))) return cells.map(Boolean);
  const isChecklist = !hasGaps && cells.some((cell) => TICK.test(cell));
  return cells.map((cell) =>
    isChecklist && CROSS.test(cell) ? false : (readMark(cell) ?? (cell === line || undefined)),
  );
}

/** A hollow sign that ends a column full of other marks: it may be a terminus, or stand for an empty cell. */
export function doubtfulEnd(cells: string[]): string | undefined {
  if (!cells.every(readMark) || cells.every((cell) => HOLLOW.test(cell))) return undefined;
  return [cells[0], cells[cells.length - 1]].find((cell) => HOLLOW.test(cell));
}
