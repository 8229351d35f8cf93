import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { readSession } from "@rigdeck/formats";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser, openPage, seriousViolations, sidewaysOverflow } from "../support/browser.ts";
import { labForTest } from "../support/lab.ts";

/** A link to the broker that holds everything back by a quarter of a second each way. */
async function slowLinkTo(brokerUrl) {
  const { hostname, port } = new URL(brokerUrl);
  const pass = (from, to) =>
    from
      .on("data", (bytes) => setTimeout(() => to.write(bytes), 250))
      .on("error", () => {})
      .on("close", () => to.destroy());
  const server = createServer((rig) => {
    const broker = connect(Number(port), hostname);
    pass(rig, broker);
    pass(broker, rig);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `nats://127.0.0.1:${server.address().port}`;
}

test("a TTL edge on one rig triggers two others over a link with 500 ms of delay, each with its full lead-in", async () => {
  const lab = await labForTest();
  const link = await slowLinkTo(lab.brokerUrls[0]);
  const emulator = join(lab.folder, "loopback.json");
  writeFileSync(
    emulator,
    JSON.stringify({ inputs: { ttl: [{ line: 0, wave: { kind: "loopback", ttlOut: 8 } }] } }),
  );
  const names = ["lever", "left", "right"];
  await Promise.all(
    names.map(async (name) => {
      const rig = await lab.addRig(name, {
        channels: 16,
        signal: "counter",
        args: ["--rate", "5000", "--upper", "2000"],
      });
      await rig.stop();
      const identity = join(rig.dataFolder, "identity.json");
      writeFileSync(
        identity,
        JSON.stringify({ ...JSON.parse(readFileSync(identity, "utf8")), brokerUrls: [link] }),
      );
      await rig.start(["--emulator", emulator]);
      await expect
        .poll(async () => (await lab.cli("settings", "set", name, "trigger.leadInSeconds=2")).code)
        .toBe(0);
    }),
  );

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await openPage(browser, lab, "/triggers");
  await page.getByRole("button", { name: "New route" }).click();
  await page.getByLabel("From").selectOption({ label: "lever" });
  for (const name of ["left", "right"]) await page.getByRole("checkbox", { name }).click();
  await page.getByRole("button", { name: "Add route" }).click();
  await page.getByRole("button", { name: "Remove the route from lever to right" }).waitFor();
  expect((await lab.cli("routes", "add", "left", "lever")).code).toBe(0);

  await page.goto("/rigs/lever");
  await page.getByRole("button", { name: "Settings" }).click();
  await page.getByRole("tab", { name: "Trigger" }).click();
  await page.getByLabel("Trigger source").selectOption({ label: "A TTL input" });
  await expect
    .poll(async () => (await lab.api.rigs.detail.query({ rig: "lever" })).settings.trigger.source)
    .toBe("digital");
  await page.getByRole("button", { name: "Arm", exact: true }).click();
  await page.getByRole("button", { name: "Trigger now" }).waitFor();
  expect((await lab.cli("start", "left", "right", "--armed")).code).toBe(0);
  await page.goto("/triggers");
  // The lead-in has to pass before it can be kept.
  await new Promise((passed) => setTimeout(passed, 2200));
  await lab.api.rig.pulseTtl.mutate({ rig: "lever", line: 8, milliseconds: 50 });

  await expect.poll(() => page.getByText("Recorded", { exact: true }).count()).toBe(3);
  expect(await seriousViolations(page)).toEqual([]);
  await page.setViewportSize({ width: 390, height: 800 });
  expect(await sidewaysOverflow(page)).toBe(0);
  const stopped = await lab.api.rigs.stop.mutate({ rigs: names });
  const sessions = await Promise.all(stopped.map(({ output }) => readSession(output.path)));
  const zeroUtcMs = sessions.map(
    ({ recordings: [{ startedAt, firstTimestamp }] }) => Date.parse(startedAt) - firstTimestamp / 5,
  );
  for (const [at, { status, recordings }] of sessions.entries()) {
    expect([status, recordings.length]).toEqual(["complete", 1]);
    expect(recordings[0].firstTimestamp).toBeLessThanOrEqual(-10_000);
    // Cut at the cause, not at the trigger's arrival half a second later.
    expect(Math.abs(zeroUtcMs[at] - zeroUtcMs[0])).toBeLessThan(250);
  }
  expect((await lab.api.triggers.log.query({})).map(({ outcome }) => outcome)).toEqual([
    "started",
    "started",
    "started",
  ]);
});
