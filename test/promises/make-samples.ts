// Runs a small lab with the built command, and stores what it leaves on disk.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hashSecret } from "../../apps/console/src/server/access/secrets.ts";
import { type Lab, startLab } from "../support/lab.ts";
import { rigdeck } from "../support/rigdeck.ts";
import {
  ask,
  CATALOG,
  copyLab,
  filesUnder,
  type Replacements,
  replaceInCatalog,
  STORED_ROOT,
} from "./stored-lab.ts";

const RIG = "rig-1";
const rigs = [RIG];
/** The broker's own files, keys, and what is made afresh at each start. */
const LEFT_OUT = /^console\/(broker|tls|backups)\/|\/logs\/|\.lock$|-(wal|shm)$|reserve\.jsonl$/;

async function until(isDone: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 60_000; !(await isDone()); await sleep(100))
    if (Date.now() > deadline) throw new Error(`The sample lab never reached: ${isDone}`);
}

async function succeed(run: ReturnType<typeof rigdeck>): Promise<void> {
  const { code, stderr } = await run;
  if (code !== 0) throw new Error(stderr);
}

/** Gives questions whose answers do not depend on when they are asked. */
async function work({ api, cli, folder }: Lab) {
  await api.schedules.setTimeZone.mutate({ timeZone: "Europe/Berlin" });
  await api.archive.changeRules.mutate({ scrubDays: 45 });
  await api.people.invite.mutate({ name: "Technician", email: "technician@example.org", role: "operator" });
  const patch = { channels: { "A-003": { customName: "CA1 µ" } }, sampling: { upperHz: 300 } };
  await api.presets.save.mutate({ name: "Hippocampus", patch });
  const { revision } = await api.rigs.detail.query({ rig: RIG });
  await api.presets.applyTo.mutate({ name: "Hippocampus", rigs: [{ rig: RIG, revision }] });

  const [{ output }] = await api.rigs.start.mutate({ rigs, durationSeconds: 3, subject: "rat-7" });
  const id = output.sessionId;
  await api.rigs.mark.mutate({ rigs, text: "Licht aus, 20 °C" });
  await until(async () => (await api.sessions.get.query({ id })).status === "complete");
  await api.sessions.describe.mutate({ ids: [id], change: { addTags: ["sleep"], notes: "Calm night" } });

  const at = new Date(Date.now() + 2 * 86_400_000).toISOString();
  await api.schedules.save.mutate({ rigs, at, durationSeconds: 60, name: "Night", preset: "Hippocampus" });
  await until(async () => (await api.schedules.confirm.query({ rigs }))[0].upToDate);
  await succeed(cli("settings", "get", RIG, "--out", join(folder, "settings.json")));

  return [
    { procedure: "sessions.get", input: { id }, without: ["copies", "quality", "qualityReason"] },
    { procedure: "sessions.description", input: { id } },
    { procedure: "sessions.totals", input: { query: "calm" } },
    { procedure: "presets.list" },
    { procedure: "schedules.time", without: ["nowUtcMs"] },
  ];
}

export async function makeSamples(destination: string): Promise<void> {
  const lab = await startLab();
  try {
    const agent = await lab.addRig(RIG, { channels: 16, args: ["--rate", "1000"] });
    const answers = [];
    for (const { without = [], ...question } of await work(lab)) {
      const answer = await ask(lab.api, question);
      for (const name of without) delete answer[name];
      answers.push({ ...question, answer });
    }
    writeFileSync(join(lab.folder, "answers.json"), `${JSON.stringify(answers, null, 2)}\n`);

    // A power cut while the console is away leaves an unfinished session and a full outbox.
    await lab.console.stop();
    await succeed(rigdeck(["local", "start", "--data", agent.dataFolder]));
    await succeed(rigdeck(["local", "mark", "before the power cut", "--data", agent.dataFolder]));
    await agent.kill();

    const read = (file: string) => JSON.parse(readFileSync(join(lab.folder, file), "utf8"));
    const { secret } = read(`${RIG}/identity.json`);
    const { brokerPassword, issuerSeed } = read("console/console.json");
    const replacements: Replacements = [
      [lab.folder, STORED_ROOT],
      [JSON.stringify(hostname()), '"sample-computer"'],
      [`${userInfo().username} at the rig`, "technician at the rig"],
      [secret, "sample-secret"],
      [hashSecret(secret), hashSecret("sample-secret")],
      [brokerPassword, "sample-password"],
      [issuerSeed, "sample-seed"],
    ];
    replaceInCatalog(join(lab.folder, CATALOG), replacements);
    rmSync(destination, { recursive: true, force: true });
    copyLab(
      lab.folder,
      destination,
      filesUnder(lab.folder).filter((file) => !LEFT_OUT.test(file)),
      replacements,
    );
  } finally {
    await lab.close();
  }
}
