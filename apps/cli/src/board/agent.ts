import { type Agent, startAgent } from "@rigdeck/rig-agent";
import { runUntilEnded } from "../operation/lifetime.ts";
import type { LogFile } from "../operation/log-file.ts";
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
  logs?: string;
  json?: boolean;
}

async function start(flags: AgentFlags, log: LogFile): Promise<Agent> {
  const { board, rateHz } = await chooseBoard(flags);
  let wasOnline = false;
  return startAgent({
    dataFolder: flags.data,
    sessionsFolder: flags.out,
    spareFolder: flags.spareOut,
    joinToken: flags.join,
    bufferSeconds: flags.buffer,
    board,
    settings: await chooseSettings(flags, rateHz),
    onEvent({ level, message, body, rig, sessionId }) {
      const event = body.kind === "notice" ? body.code : body.kind;
      log.write({ level: level === "fault" ? "error" : level, message, rig, event, sessionId });
      if (level !== "info") warn(message);
      else if (!flags.json && !body.kind.startsWith("files-")) console.error(printable(message));
    },
    onLink(link) {
      const message = link.up
        ? `${link.rig} is online${board.emulator ? ", with an emulated board" : ""}.`
        : `${link.reason} The rig carries on, and keeps trying.`;
      log.write({ level: link.up ? "info" : "warning", message, event: link.up ? "link-up" : "link-down" });
      if (!link.up) return warn(message);
      if (!flags.json) console.error(message);
      else if (!wasOnline) printJson({ rig: link.rig, pid: process.pid });
      wasOnline = true;
    },
  });
}

export const runAgent = (flags: AgentFlags) => runUntilEnded("agent", flags, (log) => start(flags, log));
