import { check, DurationSeconds, formatCount, formatDuration, parseDuration } from "@rigdeck/protocol";
import { printable } from "../terminal/output.ts";
import { withConsole } from "./api.ts";
import { reportResults, rigNames } from "./results.ts";

interface StartOptions {
  duration?: string;
  armed?: boolean;
  resumeOutputs?: boolean;
  subject?: string;
  project?: string;
  notes?: string;
  json?: boolean;
}

export async function start(names: string[], { duration, json, ...labels }: StartOptions): Promise<void> {
  const durationSeconds =
    duration === undefined ? null : check(DurationSeconds, parseDuration(duration), "--duration");
  const rigs = rigNames(names);
  const results = await withConsole((api) => api.rigs.start.mutate({ rigs, durationSeconds, ...labels }));
  const length = durationSeconds === null ? "" : ` for ${formatDuration(durationSeconds)}`;
  reportResults(results, json, (rig, { path }) => {
    console.log(
      `${rig} is ${labels.armed ? "armed to record" : "recording"}${length} into ${printable(path)}`,
    );
  });
}

export async function stop(names: string[], { json }: { json?: boolean }): Promise<void> {
  const rigs = rigNames(names);
  const results = await withConsole((api) => api.rigs.stop.mutate({ rigs }));
  reportResults(results, json, (rig, { status, samples, path }) => {
    console.log(`${rig} has stopped: ${status}, ${formatCount(samples, "sample")} in ${printable(path)}`);
  });
}

export async function mark(names: string[], text: string, { json }: { json?: boolean }): Promise<void> {
  const rigs = rigNames(names);
  const results = await withConsole((api) => api.rigs.mark.mutate({ rigs, text }));
  reportResults(results, json, (rig, { position }) => {
    console.log(`Marked ${rig}${position ? ` at sample ${position.timestamp}` : ""}.`);
  });
}
