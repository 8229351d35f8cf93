import { setTimeout as sleep } from "node:timers/promises";
import { type DescriptionChange, RigdeckError } from "@rigdeck/protocol";
import type { Api } from "../client/api.ts";

/** How long all examples together are recorded for, before the demo says that it is ready. */
const RECORDING_MS = 2000;

const EXAMPLES = [
  { subject: "demo-a", markers: ["Tone on", "Tone off"], addTags: ["tone"], verdict: "good" },
  { subject: "demo-b", markers: ["Tone on", "Tone off"], addTags: ["tone"] },
  { subject: "demo-c", markers: ["Lights off"], addTags: ["baseline"] },
] satisfies (DescriptionChange & { markers: string[] })[];

type Example = (typeof EXAMPLES)[number];

/** Records on these rigs as one group, an example on each. */
async function record(api: Api, rigs: string[], examples: Example[], ms: number, signal: AbortSignal) {
  const notes = "An example that the demo recorded from an emulated board at its first start.";
  const results = await api.rigs.start.mutate({ rigs, project: "Demo", notes });
  try {
    await Promise.all(
      results.map(async (result, index) => {
        if (!result.ok) throw new RigdeckError(result.code, result.message);
        const { markers, ...change } = examples[index]!;
        for (const text of markers) {
          await sleep(ms / (markers.length + 1), undefined, { signal });
          await api.rig.mark.mutate({ rig: result.rig, text });
        }
        await sleep(ms / (markers.length + 1), undefined, { signal });
        await api.sessions.describe.mutate({ ids: [result.output.sessionId], change });
      }),
    );
  } finally {
    await api.rigs.stop.mutate({ rigs });
  }
}

/**
 * Gives a new demo three short sessions to browse. They are over before the ready line, so that a script which starts
 * a recording at once finds its rig free, and its own session the newest.
 */
export async function recordExamples(api: Api, rigs: string[], signal: AbortSignal): Promise<void> {
  for (const { subject: name } of EXAMPLES) {
    const subject = { name, species: "Mus musculus", notes: "No animal: its signals are emulated." };
    await api.subjects.save.mutate({ subject });
  }
  // The third rig has 256 channels, and on a small computer its files would hold up the start.
  const pair = rigs.slice(0, 2);
  const rounds = Math.ceil(EXAMPLES.length / pair.length);
  for (let done = 0; done < EXAMPLES.length; done += pair.length) {
    const examples = EXAMPLES.slice(done);
    await record(api, pair.slice(0, examples.length), examples, RECORDING_MS / rounds, signal);
  }
}
