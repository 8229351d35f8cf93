import { basename } from "node:path";
import { FormatError } from "../../format-error.ts";
import { type Channel, type Header, SIGNAL_TYPES, type SignalType } from "../../header/header.ts";
import { samplesPerRow } from "../../header/signals.ts";
import type { Job } from "../job.ts";
import { meter, Series } from "../series.ts";
import { describeAlignment, secondsAt } from "../time-axis.ts";
import { writeChunks } from "../write-file.ts";
import { fileHeader, MAX_MATRIX_VALUES, type MatStruct, matrixHeader, variable } from "./mat-file.ts";

/** The names that Intan's `read_Intan_RHD2000_file.m` gives: `STEM_channels`, `STEM_data` and the time vector. */
const NAMES: Record<SignalType, { stem: string; time: string }> = {
  amplifier: { stem: "amplifier", time: "t_amplifier" },
  aux: { stem: "aux_input", time: "t_aux_input" },
  supply: { stem: "supply_voltage", time: "t_supply_voltage" },
  temperature: { stem: "temp_sensor", time: "t_temp_sensor" },
  adc: { stem: "board_adc", time: "t_board_adc" },
  digitalIn: { stem: "board_dig_in", time: "t_dig" },
  digitalOut: { stem: "board_dig_out", time: "t_dig" },
};

/** The variables that Intan's MATLAB reader leaves, and `gaps` and `markers` if there are any. */
export async function writeMat(job: Job, path: string): Promise<void> {
  const all = SIGNAL_TYPES.map((type) => new Series(job, type)).filter((series) => series.values > 0);
  checkSize(all);
  const timeVectors = new Map(all.map((series) => [NAMES[series.type].time, series]));
  const totalValues =
    all.reduce((sum, series) => sum + series.values, 0) +
    [...timeVectors.values()].reduce((sum, series) => sum + series.rows, 0);
  const metered = meter(job, totalValues);
  async function* contents() {
    yield fileHeader();
    for (const [name, value] of Object.entries(descriptions(job))) yield variable(name, value);
    // MATLAB stores a matrix column by column, so channels × samples is sample-major, as the rows come.
    for (const series of all) {
      yield matrixHeader(`${NAMES[series.type].stem}_data`, series.channels.length, series.rows);
      yield* metered(series.physical());
    }
    for (const [name, series] of timeVectors) {
      yield matrixHeader(name, 1, series.rows);
      yield* metered(series.seconds(job.background.alignment ? "elapsedSamples" : "firstTimestamp"));
    }
  }
  await writeChunks(path, contents());
}

function checkSize(all: readonly Series[]): void {
  if (all.every((series) => series.values <= MAX_MATRIX_VALUES)) return;
  const fitting = all.map((series) => Math.floor(MAX_MATRIX_VALUES / series.channels.length / series.rateHz));
  throw new FormatError(
    "too-large",
    `A MAT file holds at most 2 GiB in a variable, which is ${Math.min(...fitting)} s of these channels; choose a range such as --duration ${Math.min(...fitting)}s, fewer channels or --lfp, or export to nwb.`,
  );
}

function descriptions(job: Job): MatStruct {
  const { header, path } = job.recording;
  const { alignment } = job.background;
  const amplifier = new Series(job, "amplifier");
  const lists: Record<string, MatStruct[]> = {
    spike_triggers: amplifier.channels.map(({ spikeTrigger }) => ({
      voltage_trigger_mode: Number(spikeTrigger.source === "voltage"),
      voltage_threshold: spikeTrigger.thresholdMicrovolts,
      digital_trigger_channel: spikeTrigger.digitalInput,
      digital_edge_polarity: Number(spikeTrigger.edge === "rising"),
    })),
    gaps: amplifier.breaks.map(({ row, missingSamples }) => ({
      index: row + 1,
      missing_seconds: (missingSamples ?? Number.NaN) / header.sampleRateHz,
    })),
    markers: job.background.markers.map(({ elapsedSamples, text }) => ({
      index: amplifier.rowAt(elapsedSamples) + 1,
      time: alignment
        ? secondsAt(job, elapsedSamples)
        : ((job.recording.firstTimestamp ?? 0) + elapsedSamples) / header.sampleRateHz,
      text,
    })),
  };
  for (const type of SIGNAL_TYPES.filter((type) => type !== "temperature")) {
    lists[`${NAMES[type].stem}_channels`] = job.channels[type].map((channel) =>
      channelStruct(header, channel),
    );
  }
  return {
    filename: basename(path),
    notes: { note1: header.notes[0], note2: header.notes[1], note3: header.notes[2] },
    frequency_parameters: frequencyParameters(header, amplifier.rateHz),
    ...(header.version.major >= 2 && { reference_channel: header.referenceChannel }),
    ...(alignment && { alignment: describeAlignment(alignment) }),
    ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
  };
}

function frequencyParameters(header: Header, amplifierRateHz: number): MatStruct {
  const { desired, actual } = header;
  const rateOf = (type: SignalType) => header.sampleRateHz / samplesPerRow(header, type);
  return {
    amplifier_sample_rate: amplifierRateHz,
    aux_input_sample_rate: rateOf("aux"),
    supply_voltage_sample_rate: rateOf("supply"),
    board_adc_sample_rate: rateOf("adc"),
    board_dig_in_sample_rate: rateOf("digitalIn"),
    desired_dsp_cutoff_frequency: desired.dspCutoffHz,
    actual_dsp_cutoff_frequency: actual.dspCutoffHz,
    dsp_enabled: Number(header.dspEnabled),
    desired_lower_bandwidth: desired.lowerHz,
    actual_lower_bandwidth: actual.lowerHz,
    desired_upper_bandwidth: desired.upperHz,
    actual_upper_bandwidth: actual.upperHz,
    notch_filter_frequency: header.notchHz,
    desired_impedance_test_frequency: desired.impedanceTestHz,
    actual_impedance_test_frequency: actual.impedanceTestHz,
  };
}

function channelStruct({ groups }: Header, channel: Channel): MatStruct {
  const port = groups.findIndex((group) => group.channels.some(({ name }) => name === channel.name));
  return {
    native_channel_name: channel.name,
    custom_channel_name: channel.customName,
    native_order: channel.nativeOrder,
    custom_order: channel.customOrder,
    board_stream: channel.boardStream,
    chip_channel: channel.chipChannel,
    port_name: groups[port]!.name,
    port_prefix: groups[port]!.prefix,
    port_number: port + 1,
    electrode_impedance_magnitude: channel.impedanceOhms,
    electrode_impedance_phase: channel.impedancePhaseDegrees,
  };
}
