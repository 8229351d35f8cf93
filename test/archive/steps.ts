import { vi } from "vitest";
import type { Lab } from "../support/lab.ts";

/** Records a session of `mouse-12` with one marker, for at least this long. `file` is the first of its files. */
export async function recordSession(lab: Lab, rig: string, seconds: number) {
  const { sessionId: id, path } = await lab.api.rig.start.mutate({ rig, subject: "mouse-12" });
  const until = (holds) =>
    vi.waitUntil(
      async () => {
        const session = await lab.api.sessions.get.query({ id });
        return session.kind === "session" && holds(session) && session;
      },
      { timeout: 30_000, interval: 50 },
    );
  await lab.api.rig.mark.mutate({ rig, text: "lights off" });
  await until(({ samples, sampleRateHz }) => samples >= seconds * sampleRateHz);
  await lab.api.rig.stop.mutate({ rig });
  const { samples, recordings } = await until(({ endedAt }) => endedAt !== null);
  return { id, path, samples, file: recordings[0]!.files[0]!.path };
}

export const downloader =
  (lab: Lab, token = lab.token) =>
  async (path: string, headers: Record<string, string> = {}) => {
    const response = await fetch(lab.url + path, {
      headers: { authorization: `Bearer ${token}`, ...headers },
    });
    return {
      status: response.status,
      headers: response.headers,
      body: Buffer.from(await response.arrayBuffer()),
    };
  };
