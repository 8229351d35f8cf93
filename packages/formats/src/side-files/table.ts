import { CsvError, parse } from "csv-parse/sync";
import { FormatError } from "../format-error.ts";
import { type DecimalMark, decimalMarkOf, parseNumber } from "./numbers.ts";

const DELIMITERS = [",", ";", "\t", "|"];
/** The table must begin within this many lines that hold anything. */
const MAX_LEADING_LINES = 20;
const MAX_LINES = 20_000;
const MAX_LINE_LENGTH = 4096;

export interface Row {
  readonly line: number;
  /** Trimmed, and without the empty cells at the row's end. */
  readonly cells: readonly string[];
}

/** The rows of a CSV file, whatever its delimiter, without empty rows, `#` comments and lines above the table. */
export class Table {
  private readonly decimalMark: DecimalMark | undefined;

  private constructor(
    private readonly what: string,
    readonly rows: readonly Row[],
    readonly delimiter: string,
  ) {
    const marks = new Set(rows.flatMap((row) => row.cells.flatMap((cell) => decimalMarkOf(cell) ?? [])));
    // Where no number gives the mark away, a comma between cells still rules out the decimal comma.
    const unproven = delimiter === "," ? "." : undefined;
    this.decimalMark = marks.size === 1 ? [...marks][0] : unproven;
  }

  /** Finds the table by its first row, which `isStart` must know. `what` names the file in errors. */
  static find(text: string, what: string, isStart: (cells: readonly string[]) => boolean): Table | undefined {
    const lines = text.split("\n", MAX_LINES + 1);
    if (lines.length > MAX_LINES || lines.some((line) => line.length > MAX_LINE_LENGTH)) {
      throw new FormatError(
        "bad-side-file",
        `The ${what} has over ${MAX_LINES} lines or a line of over ${MAX_LINE_LENGTH} characters; check that it is the right file.`,
      );
    }
    const filled = lines.flatMap((text, index) =>
      /[^\s,;|"]/.test(text) ? [{ text, line: index + 1 }] : [],
    );
    for (const [index, first] of filled.slice(0, MAX_LEADING_LINES).entries()) {
      const delimiter = DELIMITERS.find((candidate) => isStart(splitLine(first.text, candidate)));
      if (!delimiter) continue;
      const body = filled.slice(index + 1).filter(({ text }) => !/^\s*"?#/.test(text));
      const rows = [first, ...body].map(({ text, line }) => ({ line, cells: splitLine(text, delimiter) }));
      return new Table(what, rows, delimiter);
    }
    return undefined;
  }

  /** The number in a cell; `name` is the column's, for the error. */
  number(row: Row, column: number, name: string): number {
    const cell = row.cells[column] ?? "";
    const value = parseNumber(cell, this.decimalMark);
    if (value !== undefined) return value;
    if (parseNumber(cell, ".") === undefined)
      throw this.error(row, `${name} is "${cell}"; write a number there`);
    throw this.error(
      row,
      `${name} "${cell}" could hold a decimal mark or a thousands mark; write it with another number of digits after the mark, or without it`,
    );
  }

  error(row: Row, problem: string): FormatError {
    return new FormatError("bad-side-file", `In line ${row.line} of the ${this.what}, ${problem}.`);
  }
}

/** Line by line, because Intan's software quotes nothing: a stray quote in a name must not swallow later rows. */
function splitLine(line: string, delimiter: string): string[] {
  let cells = line.split(delimiter);
  try {
    if (line.includes('"')) cells = parse(line, { delimiter, relax_quotes: true, trim: true })[0] ?? [];
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  const trimmed = cells.map((cell) => cell.trim());
  return trimmed.slice(0, trimmed.findLastIndex(Boolean) + 1);
}

/** Where the title that matches `pattern` stands, whatever its case, spacing and punctuation; else -1. */
export function columnOf(titles: readonly string[], pattern: RegExp): number {
  return titles.findIndex((title) => pattern.test(title.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "")));
}

/** What a spreadsheet would run as a formula. Leading apostrophes count too, so that guarding can be undone. */
const FORMULA = /^'*[=+\-@]/;

/** A cell that every reader and spreadsheet takes for this text, on one line. */
export function textCell(text: string): string {
  const line = text.replace(/\p{Cc}/gu, " ").trim();
  const guarded = FORMULA.test(line) ? `'${line}` : line;
  return /[",;]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** Undoes the guard of `textCell`. */
export function cellText(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
