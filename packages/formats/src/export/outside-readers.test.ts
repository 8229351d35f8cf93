import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  hasOutsideReaders,
  hasReference,
  python,
  referenceJson,
  referencePath,
} from "../../../../test/support/reference.ts";
import { EXPORT_FORMATS, type ExportFormat, openRecording } from "../index.ts";
import { enable, everySignal, expectedAmplifier, record, testHeader } from "../testing/fixtures.ts";
import { exported, readOutside, sessionFolder, sha256 } from "./testing/exports.ts";

const hasPynwb =
  spawnSync(python, ["-c", "import importlib.util as u; exit(not u.find_spec('pynwb'))"]).status === 0;

describe.skipIf(!hasOutsideReaders())("a reader that we did not write", () => {
  test("finds the same samples in every format, across a gap and over many chunks", async () => {
    const stretches: [number, number][] = [
      [-120, 72_000],
      [90_000, 600],
    ];
    const { folder } = record(stretches);
    const requests: [ExportFormat, string][] = [];
    for (const format of EXPORT_FORMATS) requests.push([format, (await exported(folder, format)).path]);
    const hash = sha256(expectedAmplifier(16, ...stretches));
    const found = readOutside(...requests).map(({ amplifier, rate = 1000 }) => [amplifier, rate]);
    expect(found).toEqual(EXPORT_FORMATS.map(() => [hash, 1000]));
  });

  test("finds a session's facts, markers, probe and gap in NWB", async () => {
    const subject = { species: "Mus musculus", sex: "F", birthDate: "2023-11-02" } as const;
    const { path } = await exported(sessionFolder().folder, "nwb", { subject });
    const [nwb] = readOutside(["nwb", path]);
    expect(nwb).toMatchObject({
      session_start_time: { value: "2024-03-09T14:29:58.000-05:00" },
      general: {
        notes: { value: "Größe 海馬" },
        data_collection: { value: expect.stringContaining("emulated") },
        subject: {
          subject_id: { value: "m12" },
          sex: { value: "F" },
          date_of_birth: { value: "2023-11-02T00:00:00-05:00" },
        },
      },
      acquisition: {
        ElectricalSeries: { data: { "@conversion": 0.195e-6, "@unit": "volts", shape: [600, 16] } },
        Markers: { data: { value: ["lights off", "woke"] }, timestamps: { value: [2.1, 2.65] } },
        SupplyVoltages: {
          timestamps: {
            value: [0, 1, 2, 3, 4, 10, 11, 12, 13, 14].map((block) => expect.closeTo(2 + 0.06 * block, 9)),
          },
        },
        DigitalInputs: { data: { shape: [600, 3] }, timestamps: nwb.acquisition.ElectricalSeries.timestamps },
      },
      intervals: { invalid_times: { start_time: { value: [2.3] }, stop_time: { value: [2.6] } } },
    });
    expect(nwb.acquisition.ElectricalSeries.timestamps.value.slice(299, 301)).toEqual([2.299, 2.6]);
    expect(nwb.general.extracellular_ephys.electrodes.rel_y.value.slice(0, 3)).toEqual([null, 200, null]);
  });

  test("finds an old file's start in the named zone, its impedances and its ADC scale in NWB", async () => {
    const channels = { ...enable("ADC-02"), "A-003": { impedanceOhms: 250_000, impedancePhaseDegrees: -60 } };
    const { path: source } = record([[0, 600]], { header: testHeader({ channels, boardMode: 1 }) });
    const options = { timeZone: "Asia/Kolkata", channels: ["A-003", "A-001", "adc"], startSeconds: 0.25 };
    const { path, warnings } = await exported(source, "nwb", options);
    expect(warnings).toEqual([]);
    expect(readOutside(["nwb", path])[0]).toMatchObject({
      session_start_time: { value: "2024-03-09T14:30:00+05:30" },
      general: {
        extracellular_ephys: {
          electrodes: { channel_name: { value: ["A-003", "A-001"] }, imp: { value: [250_000, null] } },
        },
      },
      acquisition: {
        ElectricalSeries: { starting_time: { value: 0.25, "@rate": 1000 } },
        AnalogInputs: { data: { "@conversion": 152.59e-6, "@offset": -32768 * 152.59e-6 } },
      },
    });
  });

  test("finds the variables of Intan's MATLAB reader, with gaps and markers", async () => {
    const [mat] = readOutside(["mat", (await exported(sessionFolder().folder, "mat")).path]);
    expect(mat.shapes).toEqual({
      filename: [1],
      notes: [1, 1],
      frequency_parameters: [1, 1],
      spike_triggers: [1, 16],
      gaps: [1, 1],
      markers: [1, 2],
      amplifier_channels: [1, 16],
      amplifier_data: [16, 600],
      t_amplifier: [1, 600],
      aux_input_channels: [1, 3],
      aux_input_data: [3, 150],
      t_aux_input: [1, 150],
      supply_voltage_channels: [1, 1],
      supply_voltage_data: [1, 10],
      t_supply_voltage: [1, 10],
      temp_sensor_data: [1, 10],
      t_temp_sensor: [1, 10],
      board_adc_channels: [1, 2],
      board_adc_data: [2, 600],
      t_board_adc: [1, 600],
      board_dig_in_channels: [1, 3],
      board_dig_in_data: [3, 600],
      board_dig_out_channels: [1, 1],
      board_dig_out_data: [1, 600],
      t_dig: [1, 600],
    });
    expect(mat).toMatchObject({
      t_amplifier: [6, 6.899],
      t_aux_input: [6, 6.896],
      gaps: [{ index: 301, missing_seconds: 0.3 }],
      markers: [
        { index: 101, time: 6.1, text: "lights off" },
        { index: 351, time: 6.65, text: "woke" },
      ],
    });
    expect(mat.board_adc_channels[1]).toMatchObject({
      native_channel_name: "ADC-07",
      port_prefix: "ADC",
      port_number: 5,
    });
  });
});

test.skipIf(!hasPynwb)("PyNWB opens NWB files and finds that they keep to the schema", async () => {
  const subject = { species: "Mus musculus", sex: "F", birthDate: "2023-11-02" } as const;
  const session = { experimenter: "N. N.", tags: ["sleep"] };
  const files = [
    await exported(sessionFolder().folder, "nwb", { subject, session }),
    await exported(record([[0, 600]], { header: testHeader(everySignal) }).path, "nwb", { lfpHz: 100 }),
    await exported(
      record([[0, 60]], { header: testHeader({ chips: [], channels: enable("DIN-00") }) }).path,
      "nwb",
    ),
  ];
  const found = readOutside(...files.map(({ path }) => ["nwb-schema", path] as const));
  expect(found.map(({ errors, series }) => [errors, series.length])).toEqual([
    [[], 8],
    [[], 7],
    [[], 1],
  ]);
});

describe.skipIf(!hasReference)("recordings from Intan's software", { timeout: 180_000 }, () => {
  const entries = () =>
    ["vectors/files", "corpus"].flatMap((folder) =>
      referenceJson(folder, "index.json").map((entry) => ({
        ...entry,
        path: referencePath(folder, entry.path),
      })),
    );
  const vector = (stem: string) => ({
    path: referencePath("vectors/files", `${stem}.rhd`),
    expected: referenceJson("vectors/files", `${stem}.expected.json`),
  });

  test("each gives its expected hash as raw", async () => {
    for (const { path, amplifierSha256 } of entries()) {
      expect(sha256(readFileSync((await exported(path, "raw")).path)), path).toBe(amplifierSha256);
    }
  });

  test.skipIf(!hasOutsideReaders())(
    "each gives its expected hash to an outside reader, in every format",
    async () => {
      const requests: [ExportFormat, string][] = [];
      const expected: string[] = [];
      for (const { path, amplifierSha256, samples, amplifierChannels } of entries()) {
        if (samples === 0 || amplifierChannels === 0) continue;
        for (const format of EXPORT_FORMATS) {
          requests.push([
            format,
            (await exported(path, format, { notch: false, channels: ["amplifier"] })).path,
          ]);
          expected.push(`${path} ${format} ${amplifierSha256}`);
        }
      }
      const found = readOutside(...requests);
      expect(expected.map((line, index) => line.replace(/\w+$/, found[index].amplifier))).toEqual(expected);
    },
  );

  test.skipIf(!hasOutsideReaders())(
    "the other signals give their expected hashes in NWB and MAT",
    async () => {
      const { path, expected } = vector("all-traditional/rec_140612_143000");
      const [nwb, mat] = readOutside(
        ["nwb", (await exported(path, "nwb")).path],
        ["mat", (await exported(path, "mat")).path],
      );
      const hashes = ["aux", "supply", "temperature", "digitalIn", "digitalOut"].map(
        (name) => expected[`${name}Sha256`],
      );
      const series = [
        "AuxiliaryInputs",
        "SupplyVoltages",
        "Temperatures",
        "DigitalInputs",
        "DigitalOutputs",
        "AnalogInputs",
      ];
      expect(series.map((name) => nwb.acquisition[name].data.sha256)).toEqual([
        ...hashes,
        expected.adcSha256,
      ]);
      expect([
        mat.aux_input,
        mat.supply_voltage,
        mat.temp_sensor,
        mat.board_dig_in,
        mat.board_dig_out,
      ]).toEqual(hashes);
    },
  );

  test.skipIf(!hasOutsideReaders())(
    "MAT keeps any text, and has the notch applied as in Intan's readers",
    async () => {
      const { path, expected } = vector("edited/edited_140612_143000");
      const [mat] = readOutside(["mat", (await exported(path, "mat")).path]);
      const { header, channels } = await openRecording(path);
      expect(Object.values(mat.notes[0])).toEqual(header.notes);
      expect(mat.amplifier_channels.map((channel) => channel.custom_channel_name)).toEqual(
        channels.amplifier.map((channel) => channel.customName),
      );
      for (const [row, microvolts] of mat.amplifier_data.entries())
        expect(microvolts).toBeCloseTo(expected.notchedMicrovolts.values[row], 6);
    },
  );
});
