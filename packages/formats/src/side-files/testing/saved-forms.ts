type Save = (text: string) => Uint8Array;

export const utf8: Save = (text) => Buffer.from(text);

/** The ways in which editors save any text. */
export const TEXT_FORMS: [string, Save][] = [
  ["a byte-order mark", (text) => utf8(`\uFEFF${text}`)],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["UTF-16 without a mark", (text) => Buffer.from(text, "utf16le")],
  ["a Windows code page", (text) => Buffer.from(text.replaceAll("–", "\x96"), "latin1")],
  ["CRLF", (text) => utf8(text.replaceAll("\n", "\r\n"))],
  ["CR", (text) => utf8(text.replaceAll("\n", "\r"))],
  ["empty lines", (text) => utf8(`\n${text.replaceAll("\n", "\n \n")}`)],
  ["a title line", (text) => utf8(`Mouse 12, left side, 2024\n${text}`)],
];

/** The further ways in which spreadsheets save a table with plain cells. */
export const TABLE_FORMS: [string, Save][] = [
  ...TEXT_FORMS,
  ["semicolons and decimal commas", (text) => utf8(text.replaceAll(",", ";").replaceAll(".", ","))],
  ["tabs", (text) => utf8(text.replaceAll(",", "\t"))],
  ["a sep= line", (text) => utf8(`sep=;\n${text.replaceAll(",", ";")}`)],
  ["quoted cells", (text) => utf8(text.replace(/[^,\n]+/g, '"$&"'))],
  ["rows of empty cells", (text) => utf8(text.replaceAll("\n", ",,\n,,,,\n"))],
  ["titles in capitals", (text) => utf8(text.replace(/.*/, (titles) => titles.toUpperCase()))],
];
