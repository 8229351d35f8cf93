import type { RigSummary } from "@rigdeck/console";
import { decodeJoinToken, formatDuration, formatElapsed, formatRate, sessionOf } from "@rigdeck/protocol";
import { printJson, printTable } from "../terminal/output.ts";
import { withConsole } from "./api.ts";
import { rigName } from "./results.ts";

function remarksOn({ online, status, lastSeenUtcMs, emulated, preset }: RigSummary): string {
  const state = status?.state;
  const silence =
    lastSeenUtcMs === null
      ? "never online"
      : `last seen ${formatDuration(Math.max(1, Math.round((Date.now() - lastSeenUtcMs) / 1000)))} ago`;
  const remarks = [
    emulated && "emulated",
    preset && `preset ${preset.name}${preset.drifted ? " (drifted)" : ""}`,
    online ? state && "reason" in state && state.reason : silence,
  ];
  return remarks.filter(Boolean).join("; ");
}

function rowOf(rig: RigSummary): string[] {
  const { name, state, status } = rig;
  if (!status || !rig.online) return [name, state, "", "", "", remarksOn(rig)];
  const session = sessionOf(status.state);
  const { secondsLeft } = status.disk;
  return [
    name,
    session ? `${state} ${formatElapsed(session.samples / status.sampleRateHz)}` : state,
    `${status.enabledChannels} of ${status.amplifierChannels}`,
    formatRate(status.sampleRateHz),
    secondsLeft === null ? "unknown" : formatDuration(secondsLeft),
    remarksOn(rig),
  ];
}

export async function listRigs({ json }: { json?: boolean }): Promise<void> {
  const rigs = await withConsole((api) => api.rigs.list.query());
  if (json) printJson(rigs);
  else if (rigs.length === 0) console.log('The lab has no rigs yet: add one with "rigdeck rigs add NAME".');
  else printTable([["RIG", "STATE", "CHANNELS", "RATE", "DISK LEFT", ""], ...rigs.map(rowOf)]);
}

export async function addRig(text: string, { replace, json }: { replace?: boolean; json?: boolean }) {
  const name = rigName(text);
  const invitation = await withConsole((api) => api.rigs.add.mutate({ name, replace }));
  if (json) {
    printJson(invitation);
    return;
  }
  console.log(`Run this on the computer of ${name}, within a day:\n`);
  console.log(`  rigdeck agent --data rigdeck-${name} --join ${invitation.joinToken}`);
  const { hostname } = new URL(decodeJoinToken(invitation.joinToken).consoleUrl);
  if (/^(localhost|127\.|\[::1\])/.test(hostname)) {
    console.log(
      `\nIt names the console as ${hostname}. For another computer, start the console with --host and --public-url.`,
    );
  }
}

export async function renameRig(name: string, newName: string): Promise<void> {
  const [rig, to] = [rigName(name), rigName(newName)];
  await withConsole((api) => api.rigs.rename.mutate({ rig, to }));
  console.log(`${rig} is now ${to}.`);
}

export async function revokeRig(name: string): Promise<void> {
  const rig = rigName(name);
  await withConsole((api) => api.rigs.revoke.mutate({ rig }));
  console.log(`${rig} is shut out. "rigdeck rigs add ${rig}" lets it join again.`);
}

export async function removeRig(name: string): Promise<void> {
  const rig = rigName(name);
  await withConsole((api) => api.rigs.remove.mutate({ rig }));
  console.log(`${rig} is removed. Its sessions stay in the catalog.`);
}
