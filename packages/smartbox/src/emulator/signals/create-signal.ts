import type { SignalSpec } from "../options.ts";
import { counterSignal } from "./counter.ts";
import { NeuralSignal } from "./neural.ts";
import { plantedSignal } from "./planted.ts";
import { replaySignal } from "./replay.ts";
import type { Signal } from "./signal.ts";

export function createSignal(spec: SignalSpec, sitesPerProbe: number[]): Signal {
  switch (spec.kind) {
    case "counter":
      return counterSignal;
    case "neural":
      return new NeuralSignal(spec, sitesPerProbe);
    case "replay":
      return replaySignal(spec);
    case "planted":
      return plantedSignal(
        spec,
        sitesPerProbe.reduce((sum, sites) => sum + sites, 0),
      );
  }
}
