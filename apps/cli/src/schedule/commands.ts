import { type Command, Option } from "commander";
import { examples } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";

const work = {
  add: () => import("./add.ts"),
  change: () => import("./change.ts"),
  list: () => import("./list.ts"),
};

const SCHEDULE = "its id, or a name that no other has";

function addAdd(schedule: Command): void {
  schedule
    .command("add")
    .description("plan one run or a series; several rigs record as one group")
    .argument("<rigs...>")
    .requiredOption(
      "--at <time>",
      "the first start, like 2027-03-04T22:00; without an offset, in the lab's zone",
    )
    .option("--duration <time>", "of each run, like 90s, 15m or 12h")
    .addOption(
      new Option("--end <time>", "instead: the time of day at which each run ends").conflicts("duration"),
    )
    .optionsGroup("Repeat:")
    .option("--daily", "at the same time each day")
    .addOption(new Option("--nightly", "the same as --daily").implies({ daily: true }))
    .addOption(new Option("--weekdays", "Monday to Friday").conflicts("days"))
    .option("--days <days>", "on these days, like mon,wed,fri or sat-sun")
    .option("--every <time>", "at an interval of elapsed time, like 1h")
    .option("--until <date>", "the last date, or moment, at which a run may start")
    .optionsGroup("Each run:")
    .option("--name <text>", "of the schedule (default: the subject or project)")
    .option("--preset <name>", "applied just before the start")
    .option("--subject <text>", "the animal or preparation")
    .option("--project <text>", "the project that it belongs to")
    .option("--notes <text>", "anything else")
    .option("--armed", "wait for triggers instead of recording throughout")
    .option("--impedance-before", "test the electrodes in the 90 s before the start")
    .option("--impedance-after", "test the electrodes after the end")
    .addOption(
      new Option("--if-busy <rule>", "if a person is recording: start once they stop, or stop their session")
        .choices(["wait", "take-over"])
        .default("wait"),
    )
    .option("--resume-outputs", "turn TTL outputs and comparators on again after a fault")
    .optionsGroup("Output:")
    .option("--dry-run", "only show the next runs and the checks")
    .option("--json", "print {id, description, next, problems, unconfirmedRigs, …}")
    .addHelpText(
      "after",
      examples(
        "rigdeck schedule add rig-1 --at 2027-03-04T22:00 --duration 8h --subject mouse-12",
        "rigdeck schedule add rig-1 rig-2 --at 22:00 --end 06:00 --weekdays --until 2027-04-01 --preset sleep",
        "rigdeck schedule add rig-3 --at 09:00 --duration 10m --every 1h --dry-run",
      ),
    )
    .action(async (rigs, options) => (await work.add()).addSchedule(rigs, options));
}

function addLists(schedule: Command): void {
  schedule
    .command("list", { isDefault: true })
    .description("list the schedules, and whether their rigs have confirmed them")
    .option("--all", "also those that have no run left")
    .option("--json", "print [{id, name, rigs, description, nextUtcMs, unconfirmedRigs, …}]")
    .action(async (options) => (await work.list()).listSchedules(options));
  schedule
    .command("runs")
    .description("list coming runs, and what came of past ones")
    .option("--rig <name>", "only this rig's")
    .option("--days <count>", "how far ahead", wholeNumber("--days", 1, 31), 7)
    .option("--past <days>", "how far back", wholeNumber("--past", 0, 31), 1)
    .option("--json", "print [{plannedId, scheduleId, rig, startUtcMs, endUtcMs, outcome, confirmed, …}]")
    .action(async (options) => (await work.list()).listRuns(options));
}

function addChanges(schedule: Command): void {
  const oneRun = (name: string, description: string) =>
    schedule
      .command(name)
      .description(description)
      .argument("<schedule>", SCHEDULE)
      .argument("[run]", "the date or the time at which it starts (default: the next one)")
      .option("--json", "print what has changed, with unconfirmedRigs");
  const skipping = { skip: "leave out one run, or all of one day", restore: "bring back what was skipped" };
  for (const [name, description] of Object.entries(skipping)) {
    oneRun(name, description)
      .option("--rig <names>", "only on these rigs of the group, with commas between")
      .addHelpText(
        "after",
        examples(`rigdeck schedule ${name} Sleep`, `rigdeck schedule ${name} Sleep 2027-03-08 --rig rig-2`),
      )
      .action(async (id, run, options) =>
        (await work.change()).skip(id, run, { ...options, restore: name === "restore" }),
      );
  }
  oneRun("move", "move one run, and leave the others as they are")
    .requiredOption("--to <time>", "its new start")
    .option("--duration <time>", "its new length")
    .addHelpText("after", examples("rigdeck schedule move Sleep 2027-03-08 --to 2027-03-08T23:30"))
    .action(async (id, run, options) => (await work.change()).move(id, run, options));
  schedule
    .command("remove")
    .description("cancel a schedule; a run under way goes on, and past ones stay on record")
    .argument("<schedule>", SCHEDULE)
    .option("--json", "print {id, name, rigs, recording, unconfirmedRigs}")
    .action(async (id, options) => (await work.change()).remove(id, options));
}

function addZone(schedule: Command): void {
  schedule
    .command("zone")
    .description("show the lab's time zone, or set it (admin)")
    .argument("[name]", "like Europe/Berlin")
    .option("--json", "print {timeZone, nowUtcMs}")
    .action(async (name, options) => (await work.change()).zone(name, options));
}

export function addScheduleCommands(program: Command): void {
  const schedule = program
    .command("schedule")
    .description("plan recordings that the rigs start by themselves");
  addAdd(schedule);
  addLists(schedule);
  addChanges(schedule);
  addZone(schedule);
}
