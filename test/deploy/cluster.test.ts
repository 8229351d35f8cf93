import { expect, onTestFinished, test } from "vitest";
import { clusterDrill, RIGS } from "../support/cluster-drill.ts";

test("the compose cluster loses no event with its leading broker, and control is back within 10 s", async () => {
  const drill = await clusterDrill(onTestFinished);
  const streams = await drill.streams();
  expect(streams.map(({ config }) => config.num_replicas)).toEqual([3, 3]);
  const { leader } = streams.find(({ name }) => name === "events").cluster;

  expect(await drill.lose(leader.replace("node", "nats"), "SIGKILL")).toBeLessThan(10);
  const [stopped] = await Promise.all([drill.api.rigs.stop.mutate({ rigs: RIGS }), drill.schedule(1)]);
  expect(stopped).toMatchObject(RIGS.map(() => ({ ok: true, output: { status: "complete" } })));
  const { onDisk } = await drill.events();
  expect(onDisk[0].length).toBeGreaterThan(12);
  await expect.poll(async () => (await drill.events()).inCatalog).toEqual(onDisk);

  // As `docker compose down` ends them.
  for (const name of [...RIGS, "console"]) expect(await drill.signal(name, "SIGTERM")).toBe(0);
});
