import { vi } from "vitest";
import type { Lab } from "../support/lab.ts";

/** Records to the planned end. `file` is the first of its files. */
export async function recordSession(
  lab: Lab,
  rig: string,
  order: { durationSeconds: number; subject?: string },
) {
  const { sessionId: id, path } = await lab.api.rig.start.mutate({ rig, ...order });
  return vi.waitFor(
    async () => {
      const session = await lab.api.sessions.get.query({ id });
      if (session.kind !== "session" || !session.endedAt) throw new Error(`${id} has not ended.`);
      return { id, path, file: session.recordings[0]!.files[0]!.path };
    },
    { timeout: 30_000, interval: 100 },
  );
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
