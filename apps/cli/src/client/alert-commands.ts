import type { Command } from "commander";
import { examples } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";

export function addAlertCommands(program: Command): void {
  const alerts = program
    .command("alerts")
    .description("list, acknowledge or snooze alerts")
    .addHelpText(
      "after",
      examples("rigdeck alerts", "rigdeck alerts acknowledge 12", "rigdeck alerts snooze 13 --for 8h"),
    );
  alerts
    .command("list", { isDefault: true })
    .description("list the open alerts, faults first")
    .option("--history", "list the closed ones instead, newest first")
    .option("--limit <count>", "how many closed ones at most", wholeNumber("--limit", 1, 1000), 50)
    .option("--json", "print [{id, cause, level, rig, title, message, count, sessionIds, …}]")
    .action(async (options) => (await import("./alerts.ts")).listAlerts(options));
  alerts
    .command("acknowledge")
    .alias("ack")
    .description("say that you have seen them: a loss closes, a condition stays open until it clears")
    .argument("[ids...]")
    .option("--all", "all that are open")
    .option("--json", "print the alerts as they are now")
    .action(async (ids, options) => (await import("./alerts.ts")).acknowledge(ids, options));
  alerts
    .command("snooze")
    .description("keep an alert quiet, and be reminded if it is still open afterwards")
    .argument("<id>")
    .option("--for <time>", "like 30m or 8h, up to 7 days", "1h")
    .option("--json", "print the alert as it is now")
    .action(async (id, options) => (await import("./alerts.ts")).snooze(id, options));
}
