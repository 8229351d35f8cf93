import type { ProbeSite } from "@rigdeck/protocol";
import { z } from "zod";
import { FormatError } from "../format-error.ts";
import { parseNumber } from "./numbers.ts";
import { cellText, columnOf, Table } from "./table.ts";
import { decodeText, jsonStart, parseJson } from "./text.ts";

/** An electrode site as a probe file gives it. */
export interface ProbeFileSite {
  /** A native channel name, or a position from 0 among the amplifier channels in file order. */
  channel: string | number;
  xMicrometres: number;
  yMicrometres: number;
}

const WHAT = "probe file";

/** Reads probeinterface JSON, or a CSV of channel, x and y in µm; the content tells which. */
export function readProbeMap(bytes: Uint8Array): ProbeFileSite[] {
  const text = decodeText(bytes, WHAT);
  const sites = jsonStart(text) >= 0 ? readProbeinterface(text) : readProbeCsv(text);
  if (sites.length > 0) return sites;
  throw new FormatError("bad-side-file", "The probe file wires no site to a channel; add the wiring to it.");
}

/** Names the channel of each site, given the amplifier channels' native names in file order. */
export function wireProbe(sites: readonly ProbeFileSite[], nativeNames: readonly string[]): ProbeSite[] {
  const byName = new Map(nativeNames.map((name) => [name.toUpperCase(), name]));
  const wired = new Map<string, ProbeSite>();
  for (const site of sites) {
    const channel =
      typeof site.channel === "number"
        ? nativeNames[site.channel]
        : (byName.get(site.channel.toUpperCase()) ?? site.channel);
    if (channel === undefined) {
      throw new FormatError(
        "bad-side-file",
        `The probe file has a site on channel ${site.channel}, but the ${nativeNames.length} amplifier channels count from 0; renumber the sites or give them names such as A-000.`,
      );
    }
    if (wired.has(channel)) {
      throw new FormatError("bad-side-file", `The probe file has two sites on ${channel}; keep one of them.`);
    }
    wired.set(channel, { ...site, channel });
  }
  return [...wired.values()];
}

const MICROMETRES_PER = { um: 1, mm: 1e3, m: 1e6 };

const Probeinterface = z.object({
  probes: z.array(
    z.object({
      si_units: z.enum(["um", "mm", "m"]).default("um"),
      contact_positions: z.array(z.tuple([z.number(), z.number()], z.number())),
      device_channel_indices: z.array(z.int().min(-1)).nullish(),
    }),
  ),
});

function readProbeinterface(text: string): ProbeFileSite[] {
  const parsed = Probeinterface.safeParse(parseJson(text, WHAT));
  if (!parsed.success) {
    const where = z.core.toDotPath(parsed.error.issues[0]!.path);
    throw new FormatError(
      "bad-side-file",
      `The probe file's "${where}" is missing or wrong; save the file with probeinterface's write_probeinterface.`,
    );
  }
  return parsed.data.probes.flatMap((probe) => {
    const channels = probe.device_channel_indices;
    // The order of contacts is not the order of channels, so a probe without wiring cannot be placed.
    if (channels?.length !== probe.contact_positions.length) {
      throw new FormatError(
        "bad-side-file",
        "The probe file lacks device_channel_indices for its contacts; wire the probe in probeinterface with wiring_to_device or set_device_channel_indices.",
      );
    }
    const scale = MICROMETRES_PER[probe.si_units];
    return probe.contact_positions
      .map(([x, y], contact) => ({
        channel: channels[contact]!,
        xMicrometres: x * scale,
        yMicrometres: y * scale,
      }))
      .filter((site) => site.channel >= 0);
  });
}

function findColumns(titles: readonly string[]) {
  const axis = (name: string) =>
    columnOf(
      titles,
      new RegExp(`^(rel|pos|position)?${name}(c|pos|position|coord|coordinate)?([uµμm]m|micro\\w+)?$`),
    );
  return [
    columnOf(titles, /^(native|device)?(ch|chan|channel)(name|number|id|index)?$/),
    axis("x"),
    axis("y"),
  ];
}

const isTitleRow = (cells: readonly string[]) => !findColumns(cells).includes(-1);

const isSiteRow = ([, ...position]: readonly string[]) =>
  position.length === 2 && position.every((cell) => parseNumber(cell, ".") !== undefined);

function readProbeCsv(text: string): ProbeFileSite[] {
  const titled = Table.find(text, WHAT, isTitleRow);
  const table = titled ?? Table.find(text, WHAT, isSiteRow);
  if (!table) {
    throw new FormatError(
      "bad-side-file",
      "The probe file is neither probeinterface JSON nor a table; give a CSV the titles channel, x and y.",
    );
  }
  const first = table.rows[0]!.cells;
  const [channelColumn = 0, xColumn = 1, yColumn = 2] = titled ? findColumns(first) : [];
  const scaleOf = (column: number) => (/mm\W*$/i.test(first[column]!) ? MICROMETRES_PER.mm : 1);
  return table.rows.slice(titled ? 1 : 0).map((row) => {
    const name = cellText(row.cells[channelColumn] ?? "");
    if (!/\d/.test(name))
      throw table.error(
        row,
        `"${name}" is no channel; give a name such as A-000 or a number, or delete the line`,
      );
    if (row.cells.length > first.length) {
      throw table.error(
        row,
        "there are more cells than columns; with decimal commas, separate cells by semicolons",
      );
    }
    return {
      channel: /^\d+([.,]0+)?$/.test(name) ? Number.parseInt(name, 10) : name.toUpperCase(),
      xMicrometres: table.number(row, xColumn, "x") * scaleOf(xColumn),
      yMicrometres: table.number(row, yColumn, "y") * scaleOf(yColumn),
    };
  });
}
