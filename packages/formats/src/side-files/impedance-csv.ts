import { FormatError } from "../format-error.ts";
import { parseFlag, parseNumber } from "./numbers.ts";
import { cellText, columnOf, type Row, Table, textCell } from "./table.ts";
import { decodeText, encodingWarnings } from "./text.ts";

/** One electrode's row. An electrode that was never measured has 0 Ω and 0°. */
export interface ImpedanceRow {
  nativeName: string;
  customName: string;
  /** The name of its group, such as `Port A`. */
  port: string;
  enabled: boolean;
  magnitudeOhms: number;
  phaseDegrees: number;
}

export interface ImpedanceTable {
  /** The frequency that the test really used. */
  frequencyHz: number;
  channels: ImpedanceRow[];
}

const WHAT = "impedance file";

/**
 * Writes the table as Intan's software does, in UTF-8 with CRLF. Unlike there, a name with a comma is quoted,
 * one that looks like a formula gets a leading apostrophe, and text beyond ASCII brings a byte-order mark.
 */
export function writeImpedanceCsv({ frequencyHz, channels }: ImpedanceTable): Uint8Array {
  const at = `at ${Number(frequencyHz.toPrecision(6))} Hz`;
  const titles = [
    "Channel Number,Channel Name,Port,Enabled",
    `Impedance Magnitude ${at} (ohms),Impedance Phase ${at} (degrees)`,
    "Series RC equivalent R (Ohms),Series RC equivalent C (Farads)",
  ];
  const rows = channels.map(({ nativeName, customName, port, enabled, magnitudeOhms, phaseDegrees }) => {
    const phase = (phaseDegrees * Math.PI) / 180;
    return [
      ...[nativeName, customName, port].map(textCell),
      Number(enabled),
      exponential(magnitudeOhms),
      phaseDegrees.toFixed(0),
      exponential(magnitudeOhms * Math.cos(phase)),
      exponential(-1 / (2 * Math.PI * frequencyHz * magnitudeOhms * Math.sin(phase))),
    ];
  });
  const text = [titles, ...rows].map((cells) => `${cells.join(",")}\r\n`).join("");
  return new TextEncoder().encode(/\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text);
}

/** C's `%.2e`. */
function exponential(value: number): string {
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  return value.toExponential(2).replace(/(?<=e[-+])\d$/, "0$&");
}

/** Reads an impedance table from Intan's software or from Rigdeck, also after a spreadsheet has saved it. */
export function readImpedanceCsv(bytes: Uint8Array): ImpedanceTable & { warnings: string[] } {
  const table = Table.find(decodeText(bytes, WHAT), WHAT, (cells) => {
    const { nativeName, magnitude, phase } = findColumns(cells);
    return Math.min(nativeName, magnitude, phase) >= 0 && magnitude !== phase;
  });
  const [titles, ...rows] = table?.rows ?? [];
  if (!table || !titles || rows.length === 0) {
    throw new FormatError(
      "bad-side-file",
      "The impedance file has no rows under the titles Channel Number, Impedance Magnitude and Impedance Phase; choose the CSV that the impedance test saved.",
    );
  }
  const channels = new Map<string, ImpedanceRow>();
  for (const row of rows) {
    const channel = readRow(table, titles, row);
    if (channels.has(channel.nativeName)) {
      throw table.error(
        row,
        `${channel.nativeName} appears a second time; keep one measurement in each file`,
      );
    }
    channels.set(channel.nativeName, channel);
  }
  return {
    frequencyHz: readFrequency(table, titles),
    channels: [...channels.values()],
    warnings: encodingWarnings(bytes, WHAT),
  };
}

function findColumns(titles: readonly string[]) {
  return {
    nativeName: columnOf(titles, /^channel(number)?$/),
    customName: columnOf(titles, /^channelname$/),
    port: columnOf(titles, /^port$/),
    enabled: columnOf(titles, /^enabled$/),
    magnitude: columnOf(titles, /^impedancemagnitude/),
    phase: columnOf(titles, /^impedancephase/),
  };
}

function readFrequency(table: Table, titles: Row): number {
  const title = titles.cells[findColumns(titles.cells).magnitude]!;
  const frequencyHz = parseNumber(/(\d[\d.,]*)[\s_-]*hz/i.exec(title)?.[1] ?? "", ".");
  if (frequencyHz !== undefined) return frequencyHz;
  throw table.error(titles, 'the test frequency is missing; write it as in "Impedance Magnitude at 1000 Hz"');
}

function readRow(table: Table, titles: Row, stored: Row): ImpedanceRow {
  const columns = findColumns(titles.cells);
  // Intan's software does not quote, so each comma in a custom name has pushed the later cells to the right.
  const cells = [...stored.cells];
  const surplus = cells.length - titles.cells.length;
  if (surplus > 0 && columns.customName >= 0) {
    cells.splice(columns.customName, 0, cells.splice(columns.customName, surplus + 1).join(","));
  }
  const row = { line: stored.line, cells };
  const text = (column: number) => cellText(cells[column] ?? "");
  const nativeName = text(columns.nativeName).toUpperCase();
  if (nativeName === "")
    throw table.error(row, "the channel number is missing; fill it in or delete the line");
  const enabled = columns.enabled < 0 || parseFlag(text(columns.enabled));
  if (enabled === undefined)
    throw table.error(row, `Enabled is "${text(columns.enabled)}"; write 1 or 0 there`);
  const magnitudeOhms = table.number(row, columns.magnitude, "the magnitude");
  if (magnitudeOhms < 0) throw table.error(row, "the magnitude is negative; check the order of the columns");
  return {
    nativeName,
    customName: text(columns.customName) || nativeName,
    port: text(columns.port),
    enabled,
    magnitudeOhms,
    phaseDegrees: table.number(row, columns.phase, "the phase"),
  };
}
