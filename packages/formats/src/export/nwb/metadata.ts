import { randomUUID } from "node:crypto";
import { isoWithOffset } from "@rigdeck/protocol";
import type { Group } from "h5wasm/node";
import { versionText } from "../../header/header.ts";
import { nameOf } from "../background.ts";
import type { Job } from "../job.ts";
import { describeFilters } from "../processing.ts";
import { withOffset } from "../start-time.ts";
import { describeAlignment } from "../time-axis.ts";
import { ASCII, addOptionalTexts, addTable, addText, type Column, typed } from "./objects.ts";

const NWB_VERSION = "2.7.0";
const UNKNOWN_START = "1970-01-01T00:00:00+00:00";

/** Writes what every NWB file must have, the session and the subject. Gives the electrodes table, if any. */
export async function writeMetadata(file: Group, job: Job): Promise<Group | undefined> {
  const { recording, background, options, warn } = job;
  const { session, origin, start } = background;
  if (!start)
    warn("The start time is unknown, so NWB's is set to 1970-01-01; give the real one with --start-time.");
  const startTime = start ? await withOffset(start.time, options.timeZone, warn) : UNKNOWN_START;
  typed(file, "NWBFile", { nwb_version: NWB_VERSION });
  addText(file, "identifier", randomUUID());
  addText(file, "session_description", session.description || `Recording ${nameOf(recording)}`);
  addText(file, "session_start_time", startTime, ASCII);
  addText(file, "timestamps_reference_time", startTime, ASCII);
  addText(file, "file_create_date", [isoWithOffset(Date.now())], ASCII);
  for (const name of ["analysis", "processing", "stimulus", "stimulus/presentation", "stimulus/templates"]) {
    file.create_group(name);
  }
  const general = file.create_group("general");
  const remarks = [
    origin?.session.emulated && "Recorded from an emulated board: the signals were not measured.",
    !start && "The start time is unknown; session_start_time is a placeholder.",
    background.alignment && describeAlignment(background.alignment),
    ...recording.warnings.map((warning) => warning.message),
  ];
  addOptionalTexts(general, {
    session_id: origin?.session.id,
    experiment_description: session.project,
    experimenter: session.experimenter && [session.experimenter],
    keywords: session.tags,
    notes: [session.notes, ...recording.header.notes].filter(Boolean).join("\n"),
    data_collection: remarks.filter(Boolean).join("\n"),
  });
  writeSubject(general, job, startTime);
  const device = writeDevice(general, job);
  return job.channels.amplifier.length > 0 ? writeElectrodes(general, job, device) : undefined;
}

function writeSubject(general: Group, { background }: Job, startTime: string): void {
  const { id, species, sex, description, birthDate } = background.subject;
  if (!Object.values(background.subject).some(Boolean)) return;
  const subject = typed(general.create_group("subject"), "Subject");
  addOptionalTexts(subject, { subject_id: id, species, sex, description });
  const offset = /[+-]\d\d:\d\d$/.exec(startTime)?.[0] ?? "+00:00";
  if (birthDate) addText(subject, "date_of_birth", `${birthDate}T00:00:00${offset}`, ASCII);
}

function writeDevice(general: Group, { recording, background }: Job): Group {
  const { header } = recording;
  const session = background.origin?.session;
  const devices = general.create_group("devices");
  if (!session) {
    const family = header.stimulation ? "RHS2000" : "RHD2000";
    const description = `An Intan ${family} system: file version ${versionText(header)}, board mode ${header.boardMode}`;
    return typed(devices.create_group(`Intan ${family}`), "Device", { description });
  }
  const serial = session.board?.serial ? `, serial number ${session.board.serial}` : "";
  return typed(devices.create_group("SmartBox"), "Device", {
    description: `${session.emulated ? "An emulated" : "The"} SmartBox of rig ${session.rig}${serial}`,
    manufacturer: session.emulated ? undefined : "NeuroNexus",
  });
}

/** One electrode group for each port, and a row for each exported amplifier channel. */
function writeElectrodes(general: Group, job: Job, device: Group): Group {
  const { header } = job.recording;
  const channels = job.channels.amplifier;
  const ephys = general.create_group("extracellular_ephys");
  const ports = new Map<string, Group>();
  const portNames = channels.map((channel) => {
    const index = header.groups.findIndex((group) =>
      group.channels.some(({ name }) => name === channel.name),
    );
    const stored = header.groups[index]!.name;
    // A header's text must not become a path inside the file.
    const name = /^Port [A-Z]$/.test(stored) ? stored : `Port ${index + 1}`;
    if (!ports.has(name)) {
      const port = typed(ephys.create_group(name), "ElectrodeGroup", {
        description: stored,
        location: "unknown",
      });
      port.create_soft_link(device.path, "device");
      ports.set(name, port);
    }
    return name;
  });
  const table = typed(ephys.create_group("electrodes"), "DynamicTable", {
    description: "The amplifier channels",
  });
  const filtering = describeFilters(header, { samplesPerRow: 1 }).join("; ");
  const at = `at ${Number(header.actual.impedanceTestHz.toPrecision(6))} Hz; NaN if never measured`;
  addTable(table, channels.length, {
    location: { description: "Where in the brain it lies", texts: channels.map(() => "unknown") },
    group: {
      description: "Its port",
      references: portNames.map((name) => ports.get(name)!.create_reference()),
    },
    group_name: { description: "The name of its port", texts: portNames },
    channel_name: { description: "Its native name", texts: channels.map((channel) => channel.name) },
    custom_name: {
      description: "The name that the lab gave it",
      texts: channels.map((channel) => channel.customName),
    },
    filtering: { description: "Filters before it was saved", texts: channels.map(() => filtering) },
    imp: {
      description: `Impedance in ohms ${at}`,
      numbers: channels.map((channel) => channel.impedanceOhms || Number.NaN),
    },
    imp_phase: {
      description: `Impedance phase in degrees ${at}`,
      numbers: channels.map((channel) =>
        channel.impedanceOhms ? channel.impedancePhaseDegrees : Number.NaN,
      ),
    },
    ...probeColumns(job),
  });
  return table;
}

function probeColumns({ background, channels }: Job): Record<string, Column> {
  if (background.probe.length === 0) return {};
  const sites = channels.amplifier.map(({ name }) => background.probe.find((site) => site.channel === name));
  return {
    rel_x: {
      description: "Across the probe, in µm",
      numbers: sites.map((site) => site?.xMicrometres ?? Number.NaN),
    },
    rel_y: {
      description: "Along the probe, in µm",
      numbers: sites.map((site) => site?.yMicrometres ?? Number.NaN),
    },
  };
}
