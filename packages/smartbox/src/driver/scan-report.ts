import { MAX_EFFECTIVE_DELAY } from "./cable.ts";
import type { BoardChannel } from "./channels.ts";
import type { BoardWarning } from "./checks.ts";
import { PORTS, type Port, portOf } from "./endpoints.ts";
import type { FrameLayout } from "./layout.ts";
import { cableMeters, type Findings, type FoundChip, SCAN_RATE_HZ } from "./port-scan.ts";
import { chipAnswers, Replies } from "./replies.ts";
import type { Sampling } from "./sampling.ts";

/** The SmartBox manual gives 2.9 to 3.5 V as the range of a chip's supply. */
export const LOW_SUPPLY_VOLTS = 2.9;

export interface ChipReport extends FoundChip {
  /** Whether all of the chip is readable at the rate and delay in use. If not, the next two are null. */
  confirmed: boolean;
  supplyVolts: number | null;
  celsius: number | null;
}

export interface PortReport {
  port: Port;
  chips: ChipReport[];
  amplifierChannels: number;
  /** The cable delay in use at the present rate. */
  delay: number;
  manualDelay: boolean;
  cableMeters: number;
  warnings: BoardWarning[];
}

export interface ScanReport {
  ports: PortReport[];
  channels: BoardChannel[];
  /** Those of all ports, and of the board as a whole. */
  warnings: BoardWarning[];
}

/** A block taken with the settings, streams and delays that a run will have. */
export interface Trial {
  layout: FrameLayout;
  delays: number[];
  block: Uint16Array;
}

export function reportScan(findings: Findings, sampling: Sampling, trial: Trial): ScanReport {
  const channels = trial.layout.channels.map(({ column: _, ...channel }) => channel);
  const ports = PORTS.map((port, index): PortReport => {
    const chips = findings.chips
      .filter(({ line }) => portOf(line) === port)
      .map((chip) => reportChip(chip, trial));
    const delay = trial.delays[index]!;
    const manualDelay = typeof sampling.manualCableDelays[port] === "number";
    const strangers = findings.strangers.filter(({ line }) => portOf(line) === port);
    return {
      port,
      chips,
      amplifierChannels: channels.filter((channel) => channel.port === port && channel.type === "amplifier")
        .length,
      delay,
      manualDelay,
      cableMeters: cableMeters(findings, port),
      warnings: [
        ...chips.flatMap((chip) => chipWarnings(chip, sampling.sampleRateHz, delay, manualDelay)),
        ...strangers.map(strangerWarning),
      ],
    };
  });
  const warnings = ports.flatMap((port) => port.warnings);
  if (findings.chips.length === 0) {
    const message =
      "No headstage was found, so only the board's own inputs work; check the cables and scan again.";
    warnings.push({ code: "no-headstage", message });
  }
  return { ports, channels, warnings };
}

function reportChip(chip: FoundChip, { block, layout }: Trial): ChipReport {
  const { model, stream } = chip;
  if (stream === null || !chipAnswers(block, layout.streams, { model, stream })) {
    return { ...chip, confirmed: false, supplyVolts: null, celsius: null };
  }
  const { supplyVolts, celsius } = new Replies(block, layout.streams, stream);
  return { ...chip, confirmed: true, supplyVolts, celsius };
}

function chipWarnings(
  chip: ChipReport,
  sampleRateHz: number,
  delay: number,
  manual: boolean,
): BoardWarning[] {
  const name = `The ${chip.model} on line ${chip.line}`;
  if (chip.stream === null) {
    const message = `${name} is left out: the board carries 256 channels, and a 16-channel chip takes the room of 32. Unplug another headstage to use it.`;
    return [{ code: "too-many-channels", message }];
  }
  if (chip.supplyVolts === null) {
    const remedy = manual
      ? "set another delay or let the scan choose"
      : "reseat it, or use a shorter cable or a lower rate";
    const message = `${name} is unreadable with cable delay ${delay}, so its data would be wrong; ${remedy}.`;
    return [{ code: "bad-delay", message }];
  }
  const warnings: BoardWarning[] = [];
  const distinctDelays = new Set(chip.goodDelays.map((good) => Math.min(good, MAX_EFFECTIVE_DELAY)));
  if (distinctDelays.size === 1 && sampleRateHz === SCAN_RATE_HZ) {
    const message = `${name} is readable at only one cable delay; a shorter cable or a lower rate would be safer.`;
    warnings.push({ code: "marginal-delay", message });
  }
  if (chip.supplyVolts < LOW_SUPPLY_VOLTS) {
    const message = `${name} gets only ${chip.supplyVolts.toFixed(2)} V of the ${LOW_SUPPLY_VOLTS} V it needs; use a shorter cable.`;
    warnings.push({ code: "low-supply", message });
  }
  return warnings;
}

function strangerWarning({ line, chipId }: Findings["strangers"][number]): BoardWarning {
  return chipId === null
    ? {
        code: "unreadable-chip",
        message: `Something on line ${line} is unreadable at every cable delay; reseat it or use a shorter cable.`,
      }
    : {
        code: "unknown-chip",
        message: `The chip on line ${line} has the unknown id ${chipId} and is left out; only the RHD2132, RHD2216 and RHD2164 work.`,
      };
}
