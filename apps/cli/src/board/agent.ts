import { once } from "node:events";
import { startAgent } from "@rigdeck/rig-agent";
import { interruptSignal } from "../terminal/interrupt.ts";
import { printable, printJson, warn } from "../terminal/output.ts";
import type { BoardFlags, SettingsFlags } from "./board-options.ts";
import { chooseBoard } from "./choose-board.ts";
import { chooseSettings } from "./choose-settings.ts";

interface AgentFlags extends BoardFlags, SettingsFlags {
  data: string;
  join?: string;
  out?: string;
  spareOut?: string;
  buffer?: number;
  json?: boolean;
}

/** A parent that started this with a channel, as the demo does, ends it by closing that or by dying. */
function parentGone(): Promise<unknown> {
  if (process.send && !process.connected) return Promise.resolve();
  const gone = once(process, "disconnect");
  process.channel?.unref();
  return gone;
}

export async function runAgent(flags: AgentFlags): Promise<void> {
  const askedToEnd = Promise.race([once(interruptSignal(), "abort"), parentGone()]);
  // Whoever reads the log may go away; the recording must not.
  process.stderr.on("error", () => {});

  const { board, rateHz } = await chooseBoard(flags);
  let wasOnline = false;
  const agent = await startAgent({
    dataFolder: flags.data,
    sessionsFolder: flags.out,
    spareFolder: flags.spareOut,
    joinToken: flags.join,
    bufferSeconds: flags.buffer,
    board,
    settings: await chooseSettings(flags, rateHz),
    onEvent({ level, message, body }) {
      if (level !== "info") warn(message);
      else if (!flags.json && !body.kind.startsWith("files-")) console.error(printable(message));
    },
    onLink(link) {
      if (!link.up) return warn(`${link.reason} The rig carries on, and keeps trying.`);
      if (!flags.json)
        console.error(`${link.rig} is online${board.emulator ? ", with an emulated board" : ""}.`);
      else if (!wasOnline) printJson({ rig: link.rig, pid: process.pid });
      wasOnline = true;
    },
  });
  await askedToEnd;
  await agent.close();
}
