import { isUtf8 } from "node:buffer";
import { FormatError } from "../format-error.ts";

/** No settings, impedance or probe file is read beyond this size. */
export const MAX_SIDE_FILE_BYTES = 4 * 1024 * 1024;

const CODE_PAGE = "windows-1252";

export function checkSize(bytes: Uint8Array, what: string): void {
  if (bytes.length <= MAX_SIDE_FILE_BYTES) return;
  throw new FormatError(
    "bad-side-file",
    `The ${what} is larger than 4 MiB; check that it is the right file.`,
  );
}

/**
 * Decodes a text file as editors and spreadsheets save it: UTF-8 or UTF-16 with or without a
 * byte-order mark, or else Windows-1252. Every kind of line end becomes LF. `what` names the file in errors.
 */
export function decodeText(bytes: Uint8Array, what: string): string {
  checkSize(bytes, what);
  const decoder = new TextDecoder(encodingOf(bytes));
  // Unless it streams, Node 20 decodes Windows-1252 as Latin-1, which lacks dashes, curly quotes and the euro.
  const text = (decoder.decode(bytes, { stream: true }) + decoder.decode())
    .replace(/^\uFEFF+/, "")
    // biome-ignore lint/suspicious/noControlCharactersInRegex: DOS programs end a file with Ctrl-Z
    .replace(/\x1a\s*$/, "")
    .replace(/\r*\n|\r/g, "\n");
  if (!text.includes("\0")) return text;
  throw new FormatError(
    "bad-side-file",
    `The ${what} is not a text file; choose the right one, or save a workbook as CSV first.`,
  );
}

/** A file does not say which code page it is in, so names read from one may be wrong. */
export function encodingWarnings(bytes: Uint8Array, what: string): string[] {
  if (encodingOf(bytes) !== CODE_PAGE) return [];
  return [
    `The ${what} is not in Unicode and was read as Western European; if names look wrong, save it as UTF-8.`,
  ];
}

function encodingOf(bytes: Uint8Array): string {
  const start = Buffer.from(bytes.subarray(0, 2)).toString("hex");
  // Without a mark, UTF-16 shows in the zero half of a first character from the Latin range.
  if (/^(fffe|..00)/.test(start)) return "utf-16le";
  if (/^(feff|00..)/.test(start)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : CODE_PAGE;
}

/** Parses a JSON object that may stand below title lines. */
export function parseJson(text: string, what: string): unknown {
  const start = Math.max(0, jsonStart(text));
  try {
    return JSON.parse(text.slice(start));
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : "";
    const position = /at position (\d+)/.exec(message)?.[1];
    const where = position
      ? `at line ${text.slice(0, start + Number(position)).split("\n").length}`
      : `(${message.replace(/ is not valid JSON$/, "").replace(/\s+/g, " ")})`;
    throw new FormatError("bad-side-file", `The ${what} is not valid JSON ${where}; correct it there.`, {
      cause,
    });
  }
}

/** Where the first line that opens a JSON object begins, or -1. */
export const jsonStart = (text: string) => text.search(/^[ \t]*\{/m);
