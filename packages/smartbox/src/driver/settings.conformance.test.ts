import { describe, expect, test } from "vitest";
import { hasReference } from "../../../../test/support/reference.ts";
import { dspCutoff, lowerCutoff, upperCutoff } from "./bandwidth.ts";
import { delayForLength, lengthForDelay } from "./cable.ts";
import { outputPinList, sensorList, setUpList, testWaveList } from "./command-lists.ts";
import { PORTS } from "./endpoints.ts";
import { checkImpedanceFrequency } from "./impedance.ts";
import { pickDelay } from "./port-scan.ts";
import { rateOf, SAMPLE_RATES_HZ } from "./rates.ts";
import { chipRegisters } from "./registers.ts";
import { actualSampling } from "./sampling.ts";
import { emulatedRig } from "./testing/emulated-rig.ts";
import { bandOf, boardVector, expectNear } from "./testing/vectors.ts";

describe.skipIf(!hasReference)("settings against Intan's program", () => {
  test("rates, cable delays and DAC high-pass coefficients", async () => {
    const { rates, lengthsMeters, dacHighpassHz } = boardVector("rates");
    expect(SAMPLE_RATES_HZ).toEqual(rates.map((rate) => rate.sampleRate));
    const { board, emulator } = await emulatedRig();
    for (const rate of rates) {
      await board.configure({ sampleRateHz: rate.sampleRate });
      expect(emulator.inside.firmware.wires[3]).toBe(rate.wire03);
      expect(rateOf(rate.sampleRate).intanBlocksPerRead).toBe(rate.blocksPerRead["1.41"]);
      expect(lengthsMeters.map((meters) => delayForLength(meters, rate.sampleRate))).toEqual(
        rate.delayForLength,
      );
      for (const [delay, meters] of rate.lengthForDelay.entries())
        expectNear(lengthForDelay(delay, rate.sampleRate), meters);
      for (const [index, hz] of dacHighpassHz.entries()) {
        await board.setOutputs({ dacHighpassHz: hz });
        expect(emulator.inside.firmware.dacs.highpass.coefficient).toBe(rate.dacHighpassCoefficient[index]);
      }
    }
  });

  test("registers and actual bandwidths", () => {
    for (const one of boardVector("registers").cases) {
      expect(chipRegisters(bandOf(one))).toEqual(one.registers);
      expectNear(lowerCutoff(one.lower).hz, one.actualLower);
      expectNear(upperCutoff(one.upper).hz, one.actualUpper);
      expectNear(dspCutoff(one.dspCutoff, one.sampleRate).hz, one.actualDspCutoff);
    }
  });

  // The driver makes only the lists that it uploads: pin low (the firmware sets it), and the wave at full size.
  test("command lists", () => {
    const compared = new Set();
    for (const one of boardVector("command-lists").cases) {
      if (one.list === "registerConfig") {
        const { zcheck, fastSettle, calibrate } = one;
        const impedanceTest = zcheck && {
          range: [0.1, 1, 10].indexOf(zcheck.capacitorPf),
          amplifier: zcheck.channel,
        };
        expect(setUpList(chipRegisters(bandOf(one), { fastSettle, impedanceTest }), calibrate)).toEqual(
          one.words,
        );
      } else if (one.digOut === "low") {
        expect(one.list === "digOut" ? outputPinList() : sensorList()).toEqual(one.words);
      } else if (one.amplitude === 128 && one.frequency !== 0) {
        const make = () => testWaveList(one.frequency, one.sampleRate);
        if (one.words) expect(make()).toEqual(one.words);
        else expect(make).toThrow(/does not fit/);
      } else continue;
      compared.add(one.list);
    }
    expect(compared.size).toBe(4);
  });

  test("usable impedance frequencies", () => {
    const requests = boardVector("registers").cases;
    for (const one of boardVector("impedance").frequencies) {
      const near = (key) => requests.find((request) => Math.abs(request[key] / one[key] - 1) < 1e-9);
      const sampling = {
        sampleRateHz: one.sampleRate,
        lowerHz: near("actualLower")?.lower ?? one.actualLower,
        upperHz: near("actualUpper")?.upper ?? one.actualUpper,
        dspEnabled: one.dspEnabled,
        dspCutoffHz: one.actualDspCutoff,
      };
      expectNear(actualSampling(sampling).lowerHz, one.actualLower);
      expectNear(actualSampling(sampling).upperHz, one.actualUpper);
      const check = checkImpedanceFrequency(one.requested, sampling);
      expect(check.usable ? check.frequencyHz : null, JSON.stringify(one)).toBe(one.actual);
    }
  });

  test("port scans", async () => {
    const models = { 1: "RHD2132", 2: "RHD2216", 3: "unknown", 4: "RHD2164" };
    const notices = { "no-headstage": "noAmplifiers", "too-many-channels": "tooManyChannels" };
    for (const one of boardVector("port-scan").cases) {
      const headstages = one.chips.map(({ line, chipId, goodDelays }) => ({
        line,
        chip: models[chipId],
        goodDelays,
      }));
      const { board, emulator } = await emulatedRig({ headstages }, { lamps: true });
      const { ports, channels, warnings } = board.headstages;
      // Intan streams a chip that gets the last stream after a bigger one was left out, but lists no channels.
      const forgotten =
        one.streams.some(({ source }) => source === 6) && one.amplifierChannelsPerPort[3] === 0;
      expect(ports.map((port) => port.amplifierChannels)).toEqual(
        forgotten ? one.amplifierChannelsPerPort.with(3, 32) : one.amplifierChannelsPerPort,
      );
      expect(emulator.pins().ttlOut).toBe(one.ttlOutWire | (forgotten ? 1 << 14 : 0));
      expect(
        ports.map(({ chips }) => Math.max(0, ...chips.map((chip) => pickDelay(chip.goodDelays)))),
      ).toEqual(one.pickedDelays);
      expect(ports.map((port) => port.delay)).toEqual(one.delaysAt20000);
      for (const index of PORTS.keys()) expectNear(ports[index].cableMeters, one.cableLengthsMeters[index]);
      expect(warnings.flatMap(({ code }) => notices[code] ?? [])).toEqual(one.notices);

      const { wires } = emulator.inside.firmware;
      expect(wires[0x14]).toBe(2 ** one.streams.length - 1);
      for (const { stream, source } of one.streams)
        expect((wires[0x12 + (stream >> 2)] >> (4 * (stream % 4))) & 15).toBe(source);
      expect(
        channels
          .filter(
            ({ port, type, chipChannel }) =>
              port && !(forgotten && port === "D") && (type !== "amplifier" || chipChannel === 0),
          )
          .map(({ nativeName, stream, chipChannel }) => [nativeName, stream, chipChannel]),
      ).toEqual(one.channels);
    }
  });
});
