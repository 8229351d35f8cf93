import { describe, expect, test } from "vitest";
import { hasReference } from "../../../../test/support/reference.ts";
import { playCalls } from "../emulator/testing/call-log.ts";
import { Board } from "./board.ts";
import { delayForLength } from "./cable.ts";
import { PORTS } from "./endpoints.ts";
import { Rhythm } from "./rhythm.ts";
import { OpenedUpBoard, steppedClock } from "./testing/emulated-rig.ts";
import { boardVector } from "./testing/vectors.ts";

const SCRATCH_WIRES = [0x05, 0x06, 0x07, 0x1f];

/** A board with one RHD2132 that notes, at every start, all that decides what the run will do. */
async function watchedBoard() {
  const clock = steppedClock();
  const headstages = [{ line: "A1", chip: "RHD2132", goodDelays: [2, 3, 4, 5] }];
  const emulator = new OpenedUpBoard({ headstages, signal: { kind: "planted", channels: [] }, clock });
  const transport = await emulator.open();
  const runs: string[] = [];
  const trigger = transport.trigger.bind(transport);
  transport.trigger = async (address, bit) => {
    if (address === 0x41) runs.push(describeRun(emulator.inside.firmware));
    await trigger(address, bit);
  };
  const play = (calls) =>
    playCalls(calls, transport, async (name, args) => {
      if (name === "configureFpga") await transport.configureFpga(new Uint8Array(0));
      if (name === "poll") await clock.sleep(40);
      if (name === "read") await transport.readPipe(0xa0, new Uint8Array(Number(args[1])));
    });
  return { clock, transport, runs, play, firmware: () => emulator.inside.firmware };
}

function describeRun({ wires, sampleRateHz, sequencer, continuous }) {
  const lists = [0, 1, 2].map((slot) => {
    const start = (slot * 16 + (wires[8 + slot] & 15)) * 1024;
    return [
      wires[8 + slot],
      wires[0x0e + slot],
      ...sequencer.ram.subarray(start, start + wires[0x0b + slot] + 1),
    ];
  });
  const limit = continuous ? "none" : wires[1] + 65536 * wires[2];
  return JSON.stringify({
    sampleRateHz,
    delays: wires[4],
    streams: [...wires.subarray(0x12, 0x15)],
    limit,
    lists,
  });
}

function stateOf({ wires, sampleRateHz, dacs, sequencer }, ignoredWires = SCRATCH_WIRES) {
  const followed = ({ on, line }) => (on ? line : null);
  return {
    wires: [...wires].map((value, address) => (ignoredWires.includes(address) ? 0 : value)),
    sampleRateHz,
    ram: [...sequencer.ram.entries()].filter(([, word]) => word !== 0).join(),
    comparators: [...dacs.thresholds, ...dacs.polarities],
    highpass: { ...dacs.highpass },
    following: [sequencer.fastSettle, ...sequencer.headstageOutputs].map(followed),
  };
}

const bitsOf = (bits) => bits.reduce((word, bit, index) => word | (bit << index), 0);

/** Our call for each of Intan's. `board` is Intan's afterwards, for the half of a pair that we always set together. */
const operations = (rhythm: Rhythm, board) => {
  const dacSource = (dac) => [(board.wires[0x16 + dac] >> 5) & 15, board.wires[0x16 + dac] & 31];
  const { fastSettle, headstageOutputs } = board.sequencer;
  const output = (port) => headstageOutputs[PORTS.indexOf(port)];
  return {
    setSampleRate: (hz) => rhythm.programClock(hz),
    setMaxTimeStep: (frames) => rhythm.setFrameLimit(frames),
    setContinuousRunMode: (on) => rhythm.setContinuous(on),
    setCableDelay: (port, delay) =>
      rhythm.setCableDelay(PORTS.indexOf(port), Math.max(0, Math.min(15, delay))),
    setCableLengthMeters: (port, meters) =>
      rhythm.setCableDelay(PORTS.indexOf(port), delayForLength(meters, 30_000)),
    setDataSource: (stream, source) => rhythm.setSource(stream, source),
    enableDataStream: (stream, on) => rhythm.setStreamEnabled(stream, on),
    uploadCommandList: (words, slot, bank) => rhythm.upload(slot - 1, bank, words),
    enableDac: (dac, on) => rhythm.setDacEnabled(dac, on),
    selectDacDataStream: (dac, stream) => rhythm.setDacSource(dac, stream, dacSource(dac)[1]),
    selectDacDataChannel: (dac, channel) => rhythm.setDacSource(dac, dacSource(dac)[0], channel),
    setDacThreshold: (dac, code, above) => rhythm.latchComparator(dac, code, above),
    setDacManual: (code) => rhythm.setManualDac(code),
    setDacGain: (gain) => gain <= 7 && rhythm.setDacGain(gain),
    setAudioNoiseSuppress: (steps) => steps <= 127 && rhythm.setNoiseSlicer(steps),
    setDacHighpassFilter: (hz) => rhythm.latchDacHighpass(board.dacs.highpass.on, hz),
    setTtlMode: (mode) => rhythm.setComparatorsOnTtl(mode === 1),
    enableExternalFastSettle: (on) => rhythm.latchFastSettleInput(on ? fastSettle.line : null),
    enableExternalDigOut: (port, on) =>
      rhythm.latchHeadstageOutput(PORTS.indexOf(port), on ? output(port).line : null),
    setExternalDigOutChannel: (port, line) =>
      rhythm.latchHeadstageOutput(PORTS.indexOf(port), output(port).on ? line : null),
    setTtlOut: (bits) => rhythm.setTtlOut(bitsOf(bits)),
    clearTtlOut: () => rhythm.setTtlOut(0),
    setLedDisplay: (bits) => rhythm.setLeds(bitsOf(bits)),
    run: () => rhythm.start(),
  };
};

describe.skipIf(!hasReference)("wires and triggers against Intan's program", () => {
  // What the driver never does (a bank for one port alone, a loop index, DSP settle) is played into both boards.
  test("each single operation leaves the board as Intan's does", async () => {
    const [intan, ours] = [await watchedBoard(), await watchedBoard()];
    const rhythm = new Rhythm(ours.transport, ours.clock);
    let compared = 0;
    for (const { op, args, calls, after } of boardVector("endpoint-operations").cases) {
      await intan.play(calls);
      expect([...intan.firmware().wires]).toEqual(after);
      const operation = operations(rhythm, intan.firmware())[op];
      if (operation) compared++;
      await (operation ? operation(...args) : ours.play(calls));
      await rhythm.commit();
      expect(stateOf(ours.firmware()), `${op} ${args}`).toEqual(stateOf(intan.firmware()));
    }
    expect(compared).toBeGreaterThan(110);
  });

  test("whole procedures make the same runs and leave the same settings", async () => {
    const [intan, ours] = [await watchedBoard(), await watchedBoard()];
    let board: Board;
    // On purpose: no TTL mode or lamps until asked for (00, 15); the limit, LEDs and idle DAC sources are free.
    const free = [
      ...SCRATCH_WIRES,
      0x00,
      0x01,
      0x02,
      0x11,
      0x15,
      0x16,
      0x17,
      0x18,
      0x19,
      0x1a,
      0x1b,
      0x1c,
      0x1d,
    ];
    const runOnce = async (outputs) => {
      await board.setOutputs(outputs);
      await (await board.start()).stop();
    };
    const procedures = {
      startUp: async () => {
        board = await Board.open(ours.transport, { clock: ours.clock });
      },
      changeSampleRate: (sampleRateHz) => board.configure({ sampleRateHz }),
      manualFastSettle: (on) => board.setOutputs({ fastSettle: on ? "on" : "off" }),
      setThresholdMicrovolts: (dac, thresholdMicrovolts) =>
        board.setOutputs({ dacs: Array(8).fill({}).with(dac, { channel: "A-000", thresholdMicrovolts }) }),
      runTwoReadsThenStop: () => runOnce({}),
      runTwoReadsThenStopWithDigOutOnB: () => runOnce({ headstageOutputs: { B: { followTtl: 0 } } }),
      measureImpedance: (frequencyHz) => board.measureImpedance({ frequencyHz }),
    };
    for (const { op, args, calls } of boardVector("endpoint-sequences").cases) {
      await intan.play(calls);
      const done = procedures[op](...args);
      if (calls.length === 0) await expect(done).rejects.toThrow(/-6389 to 6389 µV/);
      else await done;

      const wanted = op === "startUp" ? intan.runs.slice(1) : intan.runs;
      expect(ours.runs.filter((run) => wanted.includes(run)).length, op).toBeGreaterThanOrEqual(
        wanted.length,
      );
      expect(
        wanted.filter((run) => !ours.runs.includes(run)),
        op,
      ).toEqual([]);
      intan.runs.length = ours.runs.length = 0;

      const [expected, actual] = [intan, ours].map(({ firmware }) => {
        const { comparators, following, ...state } = stateOf(firmware(), free);
        return op === "setThresholdMicrovolts" ? [comparators[args[0]], comparators[8 + args[0]]] : state;
      });
      expect(actual, `${op} ${args}`).toEqual(expected);
      expect([ours.firmware().wires[0x00], ours.firmware().wires[0x15]]).toEqual([0, 0]);
    }
  });
});
