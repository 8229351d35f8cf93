import { BinaryReader, BinaryWriter } from "../header/binary.ts";
import { type Header, isAtLeast, type SignalGroup } from "../header/header.ts";
import { readSignalGroups, writeSignalGroups } from "../header/signal-groups.ts";

const MAGIC = 0x45ab_12cd;
const QT_NULL_STRING = 0xffff_ffff;

/** How one value is stored, so that the layout below is written down once for both directions. */
interface Field<T> {
  read(reader: BinaryReader): T;
  write(writer: BinaryWriter, value: T): void;
}
type ValuesOf<Fields> = { [Name in keyof Fields]: Fields[Name] extends Field<infer T> ? T : never };

const i16: Field<number> = { read: (r) => r.i16(), write: (w, value) => w.i16(value) };
const i32: Field<number> = { read: (r) => r.i32(), write: (w, value) => w.i32(value) };
const f32: Field<number> = { read: (r) => r.f32(), write: (w, value) => w.f32(value) };
const flag: Field<boolean> = { read: (r) => r.flag(), write: (w, value) => w.flag(value) };
const text: Field<string> = { read: (r) => r.text(), write: (w, value) => w.text(value) };
const textOrNull: Field<string> = {
  ...text,
  write: (w, value) => (value ? w.text(value) : w.u32(QT_NULL_STRING)),
};
const groups: Field<readonly SignalGroup[]> = { read: readSignalGroups, write: writeSignalGroups };

const list = <T>(length: number, item: Field<T>): Field<T[]> => ({
  read: (reader) => Array.from({ length }, () => item.read(reader)),
  write(writer, values) {
    for (const value of values) item.write(writer, value);
  },
});

function record<Fields extends Record<string, Field<unknown>>>(fields: Fields): Field<ValuesOf<Fields>> {
  const entries = Object.entries(fields);
  return {
    read: (reader) =>
      Object.fromEntries(entries.map(([name, field]) => [name, field.read(reader)])) as ValuesOf<Fields>,
    write(writer, values) {
      for (const [name, field] of entries) field.write(writer, values[name]);
    },
  };
}

const FROM_1_0 = record({
  groups,
  sampleRateIndex: i16,
  voltageScaleIndex: i16,
  timeScaleIndex: i16,
  notchMode: i16,
  basePath: textOrNull,
  minutesPerFile: i16,
  dspEnabled: flag,
  dspCutoffHz: f32,
  lowerHz: f32,
  upperHz: f32,
  impedance: record({ desiredHz: f32, actualHz: f32, valid: flag }),
  dacGainIndex: i16,
  noiseSlicerIndex: i16,
  dacs: list(8, record({ enabled: flag, channel: text })),
  fastSettle: flag,
  plotPoints: flag,
  notes: list(3, text),
  /** For groups 5 down to 0. */
  pages: list(6, record({ plotCountIndex: i16, firstPlot: i16 })),
});
const FROM_1_1 = record({ saveTemperature: flag });
const FROM_1_2 = record({
  trigger: record({ source: i16, activeLow: flag, leadInSeconds: i16 }),
  layoutIndex: i16,
  dacFollowsSelection: flag,
});
const FROM_1_3 = record({
  thresholdsMicrovolts: list(8, i32),
  saveDigitalOut: flag,
  highPass: record({ enabled: flag, hertz: f32 }),
});
const FROM_1_4 = record({
  externalFastSettle: record({ enabled: flag, line: i16 }),
  headstageOutputs: record({ enabled: list(4, flag), lines: list(4, i16) }),
  cableDelays: record({ enabled: list(4, flag), delays: list(4, i16) }),
});
const FROM_1_5 = record({ afterTrigger: record({ seconds: i16, saveChannel: flag }) });

/** Each version only appends to the one before: the index here is the minor version. */
const SECTIONS: Field<object>[] = [FROM_1_0, FROM_1_1, FROM_1_2, FROM_1_3, FROM_1_4, FROM_1_5];

type Read<F extends Field<unknown>> = ReturnType<F["read"]>;

/** The settings file of the SmartBox's and Intan's program. What is newer than its version is absent. */
export type Isf = Pick<Header, "version"> &
  Read<typeof FROM_1_0> &
  Partial<
    Read<typeof FROM_1_1> &
      Read<typeof FROM_1_2> &
      Read<typeof FROM_1_3> &
      Read<typeof FROM_1_4> &
      Read<typeof FROM_1_5>
  >;

const sectionsOf = (version: Isf["version"]) => SECTIONS.filter((_, minor) => isAtLeast(version, 1, minor));

export function isIsf(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && Buffer.from(bytes.subarray(0, 4)).readUInt32LE() === MAGIC;
}

/** Parses bytes that `isIsf` has recognised. Fails with `cut-header` or `bad-header`. */
export function parseIsf(bytes: Uint8Array): Isf {
  const reader = new BinaryReader(bytes, "The settings file");
  reader.u32();
  const version = { major: reader.i16(), minor: reader.i16() };
  if (!isAtLeast(version, 1, 0)) throw reader.damaged(`it claims version ${version.major}.${version.minor}`);
  return Object.assign({ version }, ...sectionsOf(version).map((section) => section.read(reader)));
}

export function serialiseIsf(isf: Isf): Uint8Array {
  const writer = new BinaryWriter().u32(MAGIC).i16(isf.version.major, isf.version.minor);
  for (const section of sectionsOf(isf.version)) section.write(writer, isf);
  return writer.bytes();
}
