// Compiled and run beside an installed Rigdeck.
import { exportRecording, openRecording, type Recording, readSession } from "rigdeck/formats";

const folder = process.argv[2]!;
const recording: Recording = await openRecording(folder);
const session = await readSession(folder);
const { files } = await exportRecording(recording, { format: "nwb", destination: "session.nwb" });
console.log(
  JSON.stringify({
    samples: recording.samples,
    channels: session?.amplifierChannels,
    exported: files.length,
  }),
);

/** Types that had decayed to `any` would let these pass. */
export function misuse() {
  // @ts-expect-error
  session?.samples.toUpperCase();
  // @ts-expect-error
  return exportRecording(recording, { format: "nwb", destination: "x", lfpHz: "many" });
}
