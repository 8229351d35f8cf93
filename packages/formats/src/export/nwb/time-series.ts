import type { Dataset, Group } from "h5wasm/node";
import { SIGNAL_TYPES, type SignalType } from "../../header/header.ts";
import type { Job } from "../job.ts";
import { describeFilters } from "../processing.ts";
import { Series } from "../series.ts";
import { rateFactor, secondsAt } from "../time-axis.ts";
import { GrowingDataset, type Storage } from "./growing-dataset.ts";
import { addIndexes, addTable, addText, setAttributes, typed } from "./objects.ts";

const SIGNALS: Record<SignalType, { name: string; storage: Storage; what: string }> = {
  amplifier: { name: "ElectricalSeries", storage: "int16", what: "Amplifier channels" },
  aux: { name: "AuxiliaryInputs", storage: "uint16", what: "The headstages' auxiliary inputs" },
  supply: { name: "SupplyVoltages", storage: "uint16", what: "The chips' supply voltages" },
  temperature: { name: "Temperatures", storage: "int16", what: "The chips' temperatures" },
  adc: { name: "AnalogInputs", storage: "uint16", what: "The board's analog inputs" },
  digitalIn: { name: "DigitalInputs", storage: "levels", what: "The board's digital inputs" },
  digitalOut: { name: "DigitalOutputs", storage: "levels", what: "The board's digital outputs" },
};

const UNITS = {
  µV: { unit: "volts", factor: 1e-6 },
  V: { unit: "volts", factor: 1 },
  "°C": { unit: "degrees Celsius", factor: 1 },
  "": { unit: "n/a", factor: 1 },
};

/** An empty dataset, and the values that are to fill it. */
export interface Stream {
  readonly target: GrowingDataset;
  readonly chunks: AsyncGenerator<Int16Array | Uint16Array | Float64Array>;
  readonly values: number;
}

/** Lays out `acquisition` and `intervals`. All times are seconds since the file's start time. */
export function layOutSeries(file: Group, job: Job, electrodes: Group | undefined): Stream[] {
  const acquisition = file.create_group("acquisition");
  const streams: Stream[] = [];
  const timestampPaths = new Map<string, string>();
  for (const series of SIGNAL_TYPES.map((type) => new Series(job, type)).filter(({ values }) => values > 0)) {
    const group = addSeriesGroup(acquisition, job, series, electrodes);
    streams.push(addData(group, series));
    const timeAxis = [series.rateHz, ...series.runs.map((run) => run.elapsedSamples)].join();
    const shared = timestampPaths.get(timeAxis);
    if (series.runs.length === 1 && !job.background.alignment?.wander) addRate(group, job, series);
    else if (shared) group.create_soft_link(shared, "timestamps");
    else {
      // NWB has no way to state a rate with gaps or one that wanders, so each row gets its time.
      const target = new GrowingDataset(group, "timestamps", "float64", [series.rows]);
      timestampPaths.set(timeAxis, markAsTimestamps(target.dataset).path);
      streams.push({ target, chunks: series.seconds("elapsedSamples"), values: series.rows });
    }
  }
  addMarkers(acquisition, job);
  addGaps(file, job);
  return streams;
}

function addSeriesGroup(acquisition: Group, job: Job, series: Series, electrodes: Group | undefined): Group {
  const { name, what } = SIGNALS[series.type];
  const group = acquisition.create_group(name);
  const comments = `The first row has the timestamp ${series.runs[0]!.firstTimestamp} in the Intan files.`;
  if (series.type !== "amplifier") {
    const names = series.channels.map(({ name, customName }) =>
      customName === name ? name : `${name} (${customName})`,
    );
    return typed(group, "TimeSeries", {
      description: `${what}, one to a column: ${names.join(", ")}`,
      comments,
    });
  }
  typed(addIndexes(group, "electrodes", series.channels.length), "DynamicTableRegion", {
    description: "The electrode of each column",
    table: electrodes?.create_reference(),
  });
  const filtering = describeFilters(job.recording.header, job.processing).join("; ");
  return typed(group, "ElectricalSeries", { description: what, comments, filtering });
}

function addData(group: Group, series: Series): Stream {
  const target = new GrowingDataset(group, "data", SIGNALS[series.type].storage, [
    series.rows,
    series.channels.length,
  ]);
  const { unit, factor } = UNITS[series.scale.unit];
  const conversion = Number((series.scale.gain * factor).toPrecision(12));
  setAttributes(target.dataset, {
    unit,
    conversion,
    offset: 0 - series.scale.zero * conversion,
    resolution: conversion,
  });
  return { target, chunks: series.counts(), values: series.values };
}

function addRate(group: Group, job: Job, series: Series): void {
  const data = secondsAt(job, series.runs[0]!.elapsedSamples);
  const start = group.create_dataset({ name: "starting_time", data, shape: [], dtype: "<d" });
  setAttributes(start, { rate: series.rateHz * rateFactor(job), unit: "seconds" });
}

function markAsTimestamps(dataset: Dataset): Dataset {
  dataset.create_attribute("interval", 1, [], "<i");
  return setAttributes(dataset, { unit: "seconds" });
}

function addMarkers(acquisition: Group, job: Job): void {
  const { markers } = job.background;
  if (markers.length === 0) return;
  const group = typed(acquisition.create_group("Markers"), "AnnotationSeries", {
    description: "What people noted during the session",
  });
  const texts = markers.map((marker) => marker.text);
  setAttributes(addText(group, "data", texts), { unit: "n/a", resolution: -1, conversion: 1 });
  const data = Float64Array.from(markers, (marker) => secondsAt(job, marker.elapsedSamples));
  markAsTimestamps(group.create_dataset({ name: "timestamps", data }));
}

function addGaps(file: Group, job: Job): void {
  const { breaks } = new Series(job, "amplifier");
  if (breaks.length === 0) return;
  const table = typed(file.create_group("intervals").create_group("invalid_times"), "TimeIntervals", {
    description: "Gaps in the recording. No sample stands in for those that are missing.",
  });
  addTable(table, breaks.length, {
    start_time: {
      description: "The time of the first missing sample, in seconds",
      numbers: breaks.map((gap) => secondsAt(job, gap.elapsedSamples)),
    },
    stop_time: {
      description: "The time of the first sample after the gap, in seconds",
      numbers: breaks.map((gap) => secondsAt(job, gap.elapsedSamples + (gap.missingSamples ?? 0))),
    },
    reason: {
      description: "What happened",
      texts: breaks.map(({ missingSamples }) =>
        missingSamples
          ? `${missingSamples} samples are missing`
          : "the board's clock restarted, after an unknown time",
      ),
    },
  });
}
