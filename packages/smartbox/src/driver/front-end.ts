import { delayForLength, MAX_DELAY, MAX_EFFECTIVE_DELAY } from "./cable.ts";
import { CHIPS } from "./chips.ts";
import { OUTPUT_BANK, outputPinList, SET_UP_BANK, SLOT, sensorList, setUpList } from "./command-lists.ts";
import { LINES, MAX_STREAMS, PORTS, type Port, portOf, SECOND_HALF } from "./endpoints.ts";
import { FRAMES_PER_BLOCK } from "./frame.ts";
import { type FrameLayout, frameLayout } from "./layout.ts";
import { cableMeters, type Findings, findChips, pickDelay, SCAN_RATE_HZ } from "./port-scan.ts";
import { chipRegisters } from "./registers.ts";
import { chipAnswers } from "./replies.ts";
import type { Rhythm } from "./rhythm.ts";
import type { Band, Sampling } from "./sampling.ts";
import { reportScan, type ScanReport, type Trial } from "./scan-report.ts";
import { shortRun } from "./short-runs.ts";

/** A board whose clock, streams, delays and chips are ready for a run. */
export interface FrontEnd {
  findings: Findings;
  layout: FrameLayout;
  report: ScanReport;
}

/** Tries every cable delay on every line. The runs also calibrate any chip that was just plugged in. */
export async function scanPorts(rhythm: Rhythm, band: Band): Promise<Findings> {
  await loadBand(rhythm, { ...band, sampleRateHz: SCAN_RATE_HZ });
  setStreams(rhythm, [...LINES.keys()]);
  const blocks: Uint16Array[] = [];
  for (let delay = 0; delay <= MAX_DELAY; delay++) {
    setDelays(
      rhythm,
      PORTS.map(() => delay),
    );
    blocks.push(await runBlock(rhythm, MAX_STREAMS, SET_UP_BANK.calibrating));
  }
  return findChips(blocks);
}

/**
 * Sets the board up for the chips that were found, and ends with one block: it checks both halves of each at
 * the rate in use, and gives them their new registers, so that a run is right from its first sample.
 */
export async function prepareFrontEnd(
  rhythm: Rhythm,
  findings: Findings,
  sampling: Sampling,
): Promise<FrontEnd> {
  const { sampleRateHz, manualCableDelays } = sampling;
  const chips = findings.chips.flatMap(({ line, model, stream }) =>
    stream === null ? [] : [{ line, model, stream }],
  );
  const layout = frameLayout(chips, sampleRateHz);
  await loadBand(rhythm, sampling);
  setStreams(
    rhythm,
    chips.flatMap(({ line, model }) =>
      [0, SECOND_HALF].slice(0, CHIPS[model].streams).map((half) => LINES.indexOf(line) + half),
    ),
  );

  const delays = PORTS.map(
    (port) => manualCableDelays[port] ?? delayForLength(cableMeters(findings, port), sampleRateHz),
  );
  let trial = await tryDelays(rhythm, layout, delays);
  const failing = PORTS.filter(
    (port) => typeof manualCableDelays[port] !== "number" && !portAnswers(trial, port),
  );
  if (failing.length > 0) trial = await searchDelays(rhythm, trial, failing);
  return { findings, layout, report: reportScan(findings, sampling, trial) };
}

/** One block of the standard lists, which also takes the chips out of any test and lowers their output pins. */
export function runBlock(rhythm: Rhythm, streams: number, setUpBank: number = SET_UP_BANK.plain) {
  setStandardLists(rhythm, setUpBank);
  return shortRun(rhythm, streams, FRAMES_PER_BLOCK);
}

export function setStandardLists(rhythm: Rhythm, setUpBank: number) {
  rhythm.setList(SLOT.output, OUTPUT_BANK.pin, FRAMES_PER_BLOCK);
  rhythm.setList(SLOT.sensors, 0, FRAMES_PER_BLOCK);
  rhythm.setList(SLOT.setUp, setUpBank, FRAMES_PER_BLOCK);
}

/** The scan knows a cable only to about a metre, which at another rate can miss an RHD2164's narrow window. */
async function searchDelays(rhythm: Rhythm, { layout, delays }: Trial, ports: Port[]) {
  const sweep: Trial[] = [];
  for (let delay = 0; delay <= MAX_EFFECTIVE_DELAY; delay++) {
    sweep.push(
      await tryDelays(
        rhythm,
        layout,
        PORTS.map(() => delay),
      ),
    );
  }
  const best = PORTS.map((port, index) => {
    const good = ports.includes(port)
      ? [...sweep.keys()].filter((delay) => portAnswers(sweep[delay]!, port))
      : [];
    return pickDelay(good) ?? delays[index]!;
  });
  return tryDelays(rhythm, layout, best);
}

async function tryDelays(rhythm: Rhythm, layout: FrameLayout, delays: number[]): Promise<Trial> {
  setDelays(rhythm, delays);
  return { layout, delays, block: await runBlock(rhythm, layout.streams) };
}

const portAnswers = ({ layout, block }: Trial, port: Port) =>
  layout.chips.every((chip) => portOf(chip.line) !== port || chipAnswers(block, layout.streams, chip));

async function loadBand(rhythm: Rhythm, band: Band) {
  await rhythm.programClock(band.sampleRateHz);
  await rhythm.upload(SLOT.output, OUTPUT_BANK.pin, outputPinList());
  await rhythm.upload(SLOT.sensors, 0, sensorList());
  await rhythm.upload(SLOT.setUp, SET_UP_BANK.calibrating, setUpList(chipRegisters(band), true));
  await rhythm.upload(SLOT.setUp, SET_UP_BANK.plain, setUpList(chipRegisters(band)));
  await rhythm.upload(
    SLOT.setUp,
    SET_UP_BANK.fastSettle,
    setUpList(chipRegisters(band, { fastSettle: true })),
  );
}

function setDelays(rhythm: Rhythm, delays: number[]) {
  for (const [port, delay] of delays.entries()) rhythm.setCableDelay(port, delay);
}

function setStreams(rhythm: Rhythm, sources: number[]) {
  for (let stream = 0; stream < MAX_STREAMS; stream++) {
    rhythm.setSource(stream, sources[stream] ?? stream);
    rhythm.setStreamEnabled(stream, stream < sources.length);
  }
}
