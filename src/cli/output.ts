import type { Log } from '../common/log.ts';

/** Users' text for a terminal: on one line, and with nothing that could drive the terminal or reorder the line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Prints a line of the result, on standard output. */
export function printLine(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

/** Prints a line that is not part of the result, on standard error. */
export function note(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(line: string): void {
  note(`Warning: ${line}`);
}

/** Rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

function reasonIn(facts: object): string {
  const { err } = facts as { err?: unknown };
  return err instanceof Error ? `: ${err.message}` : '';
}

/** The log of a short command: plain warnings, and nothing else. */
export const commandLog: Log = {
  debug: () => {},
  info: () => {},
  warn: (facts, message) => warn(message + reasonIn(facts)),
  error: (facts, message) => warn(message + reasonIn(facts)),
};
