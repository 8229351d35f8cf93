import { interleaved } from "@rigdeck/dsp";
import { type Blocks, enabledChannels, type Header } from "@rigdeck/formats";
import { SignalType } from "@rigdeck/protocol";
import { TemperatureAverager } from "@rigdeck/smartbox";
import { columnOf, type Run, signalsOf } from "../board/run.ts";

/** Gives the function that shows raw frames to the file writer as the header's channels, without copying them. */
export function blocksMaker(run: Run, header: Header) {
  const enabled = enabledChannels(header);
  const all = signalsOf(run, new Uint16Array());
  const tables = SignalType.options.map((type) => {
    const indexes = new Set(enabled[type].map(({ name }) => columnOf(run, { name, type })));
    return {
      type,
      stride: all[type].stride,
      columns: [...indexes].map((index) => all[type].columns[index]!),
    };
  });
  const averager = header.temperatureSensors > 0 ? new TemperatureAverager(run.layout) : undefined;

  return (frames: Uint16Array, firstTimestamp: number, samples: number): Blocks => {
    const signals = tables.map(({ type, stride, columns }) => [type, { words: frames, stride, columns }]);
    const hundredths =
      averager && Uint16Array.from(averager.push(frames), (celsius) => Math.trunc(100 * celsius));
    const temperature = hundredths && interleaved(hundredths, header.temperatureSensors);
    return { firstTimestamp, samples, temperature, ...Object.fromEntries(signals) };
  };
}
