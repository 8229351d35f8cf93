import {
  formatCount,
  formatDuration,
  formatHertz,
  formatRate,
  type Layout,
  type SettingsPart,
} from "@rigdeck/protocol";

export const PARTS: Record<SettingsPart, { name: string; holds: string }> = {
  sampling: { name: "Sampling", holds: "Rate, bandwidth, offset removal" },
  saving: { name: "Saving", holds: "Layout, split, base name" },
  display: { name: "Display filters", holds: "Notch and high-pass of new views" },
  impedance: { name: "Impedance test", holds: "Test frequency" },
  audio: { name: "Audio", holds: "DAC gain, slicer, high-pass" },
  fastSettle: { name: "Fast settle", holds: "Mode and TTL input" },
  trigger: { name: "Trigger", holds: "Source, lead-in, time after, limits" },
  sync: { name: "Sync pulses", holds: "The TTL output that pulses, the input that listens" },
  dacs: { name: "DACs", holds: "Channels and comparator levels" },
  ports: { name: "Ports", holds: "Cable delay, headstage output" },
  channels: { name: "Channels", holds: "Enabling, names, order, thresholds" },
  probe: { name: "Probe map", holds: "Where each site lies" },
  notes: { name: "Header notes", holds: "The three notes" },
};

export const LAYOUT_NAMES: Record<Layout, string> = {
  traditional: "Traditional .rhd",
  "per-signal": "File per signal type",
  "per-channel": "File per channel",
};

export const ttlInputName = (line: number) => `DIN-${String(line).padStart(2, "0")}`;
export const ttlOutputName = (line: number) => `DOUT-${String(line).padStart(2, "0")}`;

interface Words {
  /** `*` stands for the port, DAC, channel or note in the path. */
  name: string;
  /** What null means. */
  none?: string;
  number?(value: number): string;
  choices?: Record<string, string>;
}

const microvolts = (value: number) => `${value} µV`;

const WORDS: Record<string, Words> = {
  "sampling.rateHz": { name: "Sample rate", number: formatRate },
  "sampling.lowerHz": { name: "Lower bandwidth", number: formatHertz },
  "sampling.upperHz": { name: "Upper bandwidth", number: formatHertz },
  "sampling.dspEnabled": { name: "Offset removal" },
  "sampling.dspCutoffHz": { name: "Offset removal cutoff", number: formatHertz },
  "ports.*.cableDelay": { name: "Port * cable delay", none: "Automatic" },
  "ports.*.outputFollowsLine": { name: "Port * headstage output", none: "Low", number: ttlInputName },
  "channels.*.enabled": { name: "* saved" },
  "channels.*.customName": { name: "* name", none: "Native" },
  "channels.*.customOrder": { name: "* place", none: "Native" },
  "channels.*.thresholdMicrovolts": {
    name: "* threshold",
    number: (value) => (value ? microvolts(value) : "None"),
  },
  "channels.*.scopeTrigger": { name: "* scope trigger" },
  "channels.*.scopeLine": { name: "* scope input", number: ttlInputName },
  probe: { name: "Probe map" },
  "saving.layout": { name: "File layout", choices: LAYOUT_NAMES },
  "saving.splitMinutes": { name: "New file every", number: (minutes) => `${minutes} min` },
  "saving.baseName": { name: "Base name", none: "The rig's name" },
  "saving.temperature": { name: "Save temperature" },
  "saving.digitalOut": { name: "Save TTL outputs" },
  "notes.*": { name: "Note *" },
  "display.notchHz": { name: "Default notch", number: (hertz) => (hertz ? formatHertz(hertz) : "Off") },
  "display.highPassHz": { name: "Default high-pass", none: "Off", number: formatHertz },
  "impedance.frequencyHz": { name: "Test frequency", number: formatHertz },
  "dacs.*.channel": { name: "DAC * channel", none: "Off" },
  "dacs.*.thresholdMicrovolts": { name: "DAC * comparator level", number: microvolts },
  "audio.gain": { name: "DAC gain", number: (gain) => `${(515 * 2 ** gain).toLocaleString("en-US")} V/V` },
  "audio.noiseSlicer": {
    name: "Audio noise slicer",
    number: (steps) => (steps ? `±${Math.round(steps * 3.12)} µV` : "Off"),
  },
  "audio.highPassHz": { name: "DAC high-pass", none: "Off", number: formatHertz },
  "audio.lockToSelected": { name: "DAC 1 follows the selection" },
  "trigger.source": {
    name: "Trigger source",
    choices: {
      none: "Only people and rigs",
      digital: "A TTL input",
      analog: "An ADC input",
      "spike-rate": "A spike rate",
    },
  },
  "trigger.line": { name: "Trigger TTL input", number: ttlInputName },
  "trigger.input": { name: "Trigger ADC input", number: (input) => `ADC-0${input}` },
  "trigger.channel": { name: "Trigger channel" },
  "trigger.spikesPerSecond": { name: "Spikes a second that count as high" },
  "trigger.polarity": { name: "Trigger level", choices: { high: "High", low: "Low" } },
  "trigger.leadInSeconds": { name: "Lead-in", number: formatDuration },
  "trigger.afterSeconds": { name: "Time after the trigger", number: formatDuration },
  "trigger.rearm": { name: "Arm again afterwards" },
  "trigger.holdOffSeconds": { name: "Hold-off", number: formatDuration },
  "trigger.maxPerHour": { name: "Most triggers in an hour" },
  "trigger.saveSource": { name: "Save the trigger's input" },
  "sync.sendLine": { name: "Send sync pulses on", none: "None", number: ttlOutputName },
  "sync.receiveLine": { name: "Receive sync pulses on", none: "None", number: ttlInputName },
  "fastSettle.mode": { name: "Fast settle", choices: { off: "Off", on: "On", follow: "Follow TTL" } },
  "fastSettle.line": { name: "Fast settle input", number: ttlInputName },
};

function wordsFor(path: string): Words {
  const [part, key = "", ...rest] = path.split(".");
  const words = WORDS[path] ?? WORDS[[part, "*", ...rest].join(".")] ?? { name: path };
  return { ...words, name: words.name.replace("*", key) };
}

/** What people call the setting at a dotted path. */
export const settingName = (path: string) => wordsFor(path).name;

/** A setting's value for people, with its unit. */
export function settingText(path: string, value: unknown): string {
  const { none = "None", number = String, choices } = wordsFor(path);
  if (value === null || value === undefined) return none;
  if (typeof value === "boolean") return value ? "On" : "Off";
  if (typeof value === "number") return number(value);
  if (Array.isArray(value)) return value.length > 0 ? formatCount(value.length, "site") : none;
  return choices?.[String(value)] ?? (String(value) || "Empty");
}

/** A rig's sentence with its dotted paths, and any number that follows one, as the page words them. */
export function inPlainWords(sentence: string): string {
  const mention = new RegExp(
    `\\b((?:${Object.keys(PARTS).join("|")})(?:\\.[\\w-]+)+)(?: to (-?\\d+(?:\\.\\d+)?))?`,
    "g",
  );
  return sentence.replace(mention, (_, path: string, value?: string) =>
    value ? `“${settingName(path)}” to ${settingText(path, Number(value))}` : `“${settingName(path)}”`,
  );
}
