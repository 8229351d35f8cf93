/** Prints the one JSON value that `--json` promises. */
export function printJson(value: unknown): void {
  console.log(JSON.stringify(value));
}

export function warn(message: string): void {
  console.error(`warning: ${printable(message)}`);
}

/** Text from users or files, with the control characters that could drive a terminal replaced. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** Prints rows as left-aligned columns. */
export function printTable(rows: readonly (readonly string[])[], indent = ""): void {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  for (const row of rows) {
    const cells = row.map((cell, column) => printable(cell).padEnd(widths[column]!));
    console.log(indent + cells.join("  ").trimEnd());
  }
}

/** The closing section of a command's help. */
export function examples(...commands: string[]): string {
  return `\nExamples:\n${commands.map((command) => `  ${command}`).join("\n")}`;
}
