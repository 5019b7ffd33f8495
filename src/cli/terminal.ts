/** Users' text must not steer the terminal, so control characters are spelt out. */
export function printable(text: string): string {
  return text
    .replaceAll("\t", " ")
    .replace(
      /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
}

/** Blocks of rows as printable text. Empty blocks are left out. */
export function paragraphs(...blocks: string[][]): string {
  return blocks
    .filter((block) => block.length > 0)
    .map((block) => block.map(printable).join("\n"))
    .join("\n\n");
}

export function printNote(label: string, message: string): void {
  const lines = message.split("\n").map(printable);
  console.error(lines.length === 1 ? `${label}: ${lines[0]}` : [`${label}:`, ...lines].join("\n  "));
}

export function printWarnings(warnings: string[]): void {
  for (const warning of warnings) printNote("warning", warning);
}

export function printError(error: unknown): void {
  printNote("error", error instanceof Error ? error.message : String(error));
  if (process.env.UNCROSS_DEBUG && error instanceof Error) console.error(error.stack);
}

const BAR_WIDTH = 24;
/** A quick run should not flash a bar. */
const SHOW_AFTER_MS = 200;

/**
 * Lends `work` one line on standard error that redraws itself. It shows only on a terminal. Work that can report nothing
 * says how long it will take.
 */
export function withProgressBar<Result>(
  work: (show: (fraction: number, text: string) => void) => Promise<Result>,
  expectedMs = 0,
): Promise<Result> {
  const startedAt = performance.now() - expectedMs;
  let drawnAt = 0;
  function show(fraction: number, text: string): void {
    const now = performance.now();
    if (now - startedAt < SHOW_AFTER_MS || now - drawnAt < 50 || !process.stderr.isTTY) return;
    const bar = "█".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    const line = `${bar} ${String(Math.floor(100 * fraction)).padStart(3)}%  ${text}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    drawnAt = now;
  }
  return work(show).finally(() => drawnAt > 0 && process.stderr.write("\r\x1b[K"));
}
