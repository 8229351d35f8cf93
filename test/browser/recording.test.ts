import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openRecording } from "@rigdeck/formats";
import { describe, expect, onTestFinished, test } from "vitest";
import { openPage } from "../support/browser.ts";
import { LabProcess, temporaryFolder } from "../support/lab-process.ts";
import { hasOutsideReaders, hasReference, python, referencePath } from "../support/reference.ts";
import { button, field, openSettings, reasonOf, SMALL_RIG, sharedLab, stateOf } from "./steps.ts";

const shared = sharedLab((lab) => lab.addRig("bench", SMALL_RIG));

async function untilRecorded(page, seconds) {
  const shown = async () => Number((await page.getByRole("timer").textContent()).slice(-2));
  await expect.poll(shown).toBeGreaterThanOrEqual(seconds);
}

/** Stops, and opens the session from the list. Gives its one file as the page names it. */
async function stopAndOpenSession(page) {
  await button(page, "Stop").click();
  await button(page, "Stop recording").click();
  await page.getByText(/^Saved .*: complete$/).waitFor();
  await page.getByRole("link", { name: "Sessions" }).click();
  await page.getByRole("row").filter({ hasText: "Complete" }).first().getByRole("link").click();
  const row = page.getByRole("region", { name: "Files" }).getByRole("row").filter({ hasText: ".rhd" }).last();
  const folder = await page.getByRole("definition").locator("code").textContent();
  return {
    path: join(folder, await row.getByRole("rowheader").textContent()),
    sha256: await row.locator("code").textContent(),
  };
}

test("Record and Stop give a session whose file holds exactly the emulator's samples", async () => {
  const page = await shared.open("/");
  await page.getByRole("img", { name: "Live traces of bench" }).waitFor();
  await page.getByRole("link", { name: "bench" }).click();
  await field(page, "Subject").fill("<b>mouse-12</b>");
  await field(page, "Project").fill("Odours");
  await field(page, "Notes").fill("Left bulb");
  await button(page, "Record").click();
  await untilRecorded(page, 1);
  await page.keyboard.press("m");
  await page.getByText(/^Marker: marked at sample/).waitFor();
  await field(page, "Marker text").pressSequentially("menthol\n");
  await page.getByText(/^menthol: marked at sample/).waitFor();

  await button(page, "Stop").click();
  await button(page, "Keep recording").click();
  await untilRecorded(page, 2);
  const file = await stopAndOpenSession(page);

  const [{ id }] = (await shared.lab.api.sessions.list.query()).sessions;
  const session = await shared.lab.api.sessions.get.query({ id });
  expect(session).toMatchObject({
    status: "complete",
    subject: "<b>mouse-12</b>",
    project: "Odours",
    notes: "Left bulb",
  });
  const markers = session.events.filter(({ body }) => body.kind === "marker");
  expect(markers.map(({ message }) => message)).toEqual(["Marker", "menthol"]);
  expect(await page.getByRole("heading", { level: 1 }).textContent()).toContain("<b>mouse-12</b>");
  expect(await page.getByRole("row").filter({ hasText: "menthol" }).textContent()).toContain(
    markers[1].position.timestamp.toLocaleString("en-US"),
  );

  expect(createHash("sha256").update(readFileSync(file.path)).digest("hex")).toBe(file.sha256);
  const { values, rows, channels } = await (await openRecording(file.path)).read();
  expect([rows, channels]).toEqual([session.samples, 16]);
  expect(rows).toBeGreaterThanOrEqual(2 * 5000);
  const counter = (index) => ((Math.floor(index / 16) + 257 * (index % 16)) & 0xffff) - 32_768;
  expect(values.findIndex((value, index) => value !== counter(index))).toBe(-1);
});

test("a viewer sees who is recording and how it goes, and why the controls are not theirs", async () => {
  const { lab } = shared;
  const [ada, guest] = await Promise.all([
    lab.createToken("operator", "Ada"),
    lab.createToken("viewer", "Guest"),
  ]);
  const page = await shared.open("/rigs/bench", { token: guest });
  expect(await reasonOf(button(page, "Record"))).toBe(
    "This needs the operator role, and you have the viewer role.",
  );

  await lab.clientFor(ada).rig.start.mutate({ rig: "bench" });
  onTestFinished(() => lab.api.rig.stop.mutate({ rig: "bench" }));
  await untilRecorded(page, 1);
  expect(await page.getByRole("region", { name: "This recording" }).textContent()).toMatch(
    /Started byAdaSize[\d.]+ [kM]BBoard FIFO\d+ %Writer backlog[\d.]+ sDisk time left\d/,
  );
  expect(await reasonOf(button(page, "Stop"))).toContain("operator role");
  expect(await reasonOf(field(await openSettings(page, "Signal"), "Default high-pass"))).toContain(
    "operator role",
  );
});

test("a session with a duration ends by itself, and the preview can be ended and begun", async () => {
  const page = await shared.open("/rigs/bench");
  await field(page, "Subject").fill("timed");
  await field(page, "Duration").fill("90");
  await button(page, "Record").click();
  await page.getByText('"90" is not a duration').waitFor();
  await field(page, "Duration").fill("0,6 s");
  await button(page, "Record").click();
  const timed = async () => (await shared.lab.api.sessions.list.query({ query: "timed" })).sessions;
  await expect.poll(timed).toMatchObject([{ status: "complete", samples: 3000 }]);

  await button(page, "End preview").click();
  await stateOf(page, "bench").getByText("Idle").waitFor();
  await button(page, "Preview").click();
  await stateOf(page, "bench").getByText("Previewing").waitFor();
});

test("lost samples are told on the rig's page, in the list and on the session's page", async () => {
  // One fault a second, so that one strikes however late the recording starts.
  const faults = Array.from({ length: 60 }, (_, second) => `--fault=lost-bytes:at=${second + 1}s`);
  const faulty = await shared.lab.addRig("faulty", {
    ...SMALL_RIG,
    args: [...SMALL_RIG.args, ...faults],
  });
  onTestFinished(faulty.stop);
  const { sessionId } = await shared.lab.api.rig.start.mutate({ rig: "faulty" });
  const page = await shared.open("/rigs/faulty");
  await page.getByText(/^This session has \d+ gaps?\.$/).waitFor();
  await shared.lab.api.rig.stop.mutate({ rig: "faulty" });
  await page.getByRole("link", { name: "Sessions" }).click();
  await page
    .getByRole("row")
    .filter({ hasText: /Interrupted\d+ gap/ })
    .getByRole("link")
    .click();
  const [gap] = (await shared.lab.api.sessions.get.query({ id: sessionId })).gaps;
  await page
    .getByText(new RegExp(`^Lost ${gap.samples} samples? \\(.*\\) at 0:00:`))
    .first()
    .waitFor();
});

/** Prints how many samples Neo finds in a recording, and whether they are the source's, looped. */
const COMPARE_IN_NEO = `
import sys, json, numpy
from neo.rawio import IntanRawIO
def samples(path):
    reader = IntanRawIO(filename=path)
    reader.parse_header()
    return reader.get_analogsignal_chunk(stream_index=0)
source, copy = map(samples, sys.argv[1:])
rows, columns = (numpy.arange(copy.shape[axis]) % source.shape[axis] for axis in (0, 1))
print(json.dumps({"samples": len(copy), "exact": bool((source[rows][:, columns] == copy).all())}))
`;

describe.skipIf(!hasReference)("a real recording, replayed by the demo", () => {
  test("comes back exactly, looped, also as Neo reads it", async () => {
    const sourcePath = referencePath("corpus/insect-odour/run2_190514_182832.rhd");
    const source = await openRecording(sourcePath);
    const { folder, remove } = temporaryFolder();
    const demo = new LabProcess([
      "demo",
      "--data",
      folder,
      "--port",
      "0",
      "--rigs",
      "1",
      "--signal",
      sourcePath,
    ]);
    onTestFinished(() => demo.stop().then(remove));
    const { url, signInUrl } = await demo.start();

    const page = await openPage(shared.browser, { url }, signInUrl);
    await page.getByRole("link", { name: "rig-1" }).click();
    await button(page, "Record").click();
    await untilRecorded(page, Math.floor(source.samples / source.header.sampleRateHz) + 1);
    const { path } = await stopAndOpenSession(page);

    const [original, copy] = await Promise.all([source.read(), (await openRecording(path)).read()]);
    expect(copy.rows).toBeGreaterThan(original.rows);
    const looped = (index) => {
      const [row, column] = [Math.floor(index / copy.channels), index % copy.channels];
      return original.values[(row % original.rows) * original.channels + (column % original.channels)];
    };
    expect(copy.values.findIndex((value, index) => value !== looped(index))).toBe(-1);
    if (!hasOutsideReaders()) return;
    const inNeo = execFileSync(python, ["-c", COMPARE_IN_NEO, sourcePath, path], { encoding: "utf8" });
    expect(JSON.parse(inNeo)).toEqual({ samples: copy.rows, exact: true });
  });
});
