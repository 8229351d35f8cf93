import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { startLab } from "../support/lab.ts";
import { measureBoard } from "./board-cost.ts";
import { coresInUse, needLinux, peakMegabytes, printAgainst, printFigure, printHeading } from "./measure.ts";
import { measureSciPy } from "./peers.ts";
import { openViewer } from "./viewer.ts";
import { CHANNELS, RATE_HZ, WORKLOAD } from "./workload.ts";

const { values: flags } = parseArgs({ options: { seconds: { type: "string", default: "20" } } });
const seconds = Number(flags.seconds);
if (!(seconds > 0)) throw new Error("--seconds must be a number above 0.");

/** A board's frame at 256 channels has 304 words. */
const RING_MEGABYTES_PER_SECOND = (2 * 304 * RATE_HZ) / 1e6;
const MIN_FRAMES_PER_SECOND = 10;

async function measureAgent() {
  const lab = await startLab();
  try {
    const args = ["--rate", String(RATE_HZ)];
    const { name: rig, process: agent } = await lab.addRig("big", {
      channels: CHANNELS,
      signal: "counter",
      args,
    });
    const status = async () => (await lab.api.rigs.list.query())[0]!.status!;
    const { sessionId } = await lab.api.rig.start.mutate({ rig });
    const viewer = await openViewer(lab, rig);
    const { bufferSeconds } = await status();
    // Only after a full lap is all of the ring resident, so that it can be subtracted.
    await sleep(1000 * (bufferSeconds + 1));

    const framesBefore = viewer.frames;
    const [cores] = await coresInUse([agent.pid], seconds);
    const framesPerSecond = (viewer.frames - framesBefore) / seconds;
    const megabytes = peakMegabytes(agent.pid);

    const { state } = await status();
    if (state.kind !== "recording" || state.session.id !== sessionId || state.session.gaps > 0)
      throw new Error(`The agent did not record without a gap: ${JSON.stringify(state)}`);
    if (framesPerSecond < MIN_FRAMES_PER_SECOND)
      throw new Error(`The viewer got only ${framesPerSecond} frames a second.`);
    return {
      cores: cores!,
      framesPerSecond,
      megabytes,
      ringMegabytes: bufferSeconds * RING_MEGABYTES_PER_SECOND,
    };
  } finally {
    await lab.close();
  }
}

printHeading(
  `The whole agent: ${WORKLOAD}`,
  "`rigdeck agent` records the counter signal in real time, with one viewer of 32 filtered traces through a console.",
  `CPU seconds per second of all its threads, from /proc over ${seconds} s. The emulator is then measured alone.`,
);
needLinux("the whole agent");
const { cores, framesPerSecond, megabytes, ringMegabytes } = await measureAgent();
const { emulator } = await measureBoard("counter");
printFigure("the agent with its emulator", cores.toFixed(4));
printFigure("the emulator", emulator.toFixed(4));
printFigure("the agent without it", (cores - emulator).toFixed(4));
const scipy = measureSciPy();
printFigure("frames to the viewer", `${framesPerSecond.toFixed(1)} a second`);
printFigure(
  "peak memory, and the ring's part of it",
  `${megabytes.toFixed(0)} MB, ${ringMegabytes.toFixed(0)} MB`,
);
printAgainst("whole agent: CPU beside SciPy's", scipy && (cores - emulator) / scipy, {
  atMost: 0.7,
  unit: "times",
});
printAgainst("whole agent: its emulator beside SciPy", scipy && emulator / scipy, {
  atMost: 0.3,
  unit: "times",
});
printAgainst("whole agent: memory beside the ring", megabytes - ringMegabytes, { atMost: 250, unit: "MB" });
