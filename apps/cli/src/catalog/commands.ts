import { type Command, Option } from "commander";
import { examples } from "../terminal/output.ts";
import { wholeNumber } from "../terminal/whole-number.ts";

const oneOf = (flags: string, description: string, choices: string) =>
  new Option(flags, description).choices(choices.split(" "));

const gather = (value: string, earlier: string[] = []) => [...earlier, value];

function addSessions(program: Command): void {
  program
    .command("sessions")
    .description("find what was recorded, newest first")
    .argument(
      "[query...]",
      "words to find in names, paths, notes, markers, tags, subjects, projects, date or id",
    )
    .option("--limit <count>", "how many at most", wholeNumber("--limit", 1, 1_000_000), 50)
    .option("--rig <name>", "only this rig's")
    .option("--subject <name>", "only this subject's")
    .option("--project <name>", "only this project's")
    .option("--tag <tag>", "only those with this tag")
    .option("--from <date>", "from this day on, like 2024-03-01")
    .option("--to <date>", "up to and including this day")
    .option("--min-length <time>", "at least this long, like 90s, 15m or 12h")
    .option("--max-length <time>", "at most this long")
    .option(
      "--min-channels <count>",
      "with at least so many amplifier channels",
      wholeNumber("--min-channels", 0, 100_000),
    )
    .option("--max-channels <count>", "with at most so many", wholeNumber("--max-channels", 0, 100_000))
    .addOption(oneOf("--status <status>", "how it ended", "recording complete interrupted failed missed"))
    .addOption(oneOf("--quality <grade>", "as measured", "good fair poor none"))
    .addOption(oneOf("--verdict <verdict>", "as a person judged it", "good doubtful bad none"))
    .addOption(
      oneOf("--sort <by>", "the order", "started rig subject project length channels size status quality"),
    )
    .option("--ascending", "oldest, shortest or first in the alphabet first")
    .option("--json", "print [{id, rig, status, startedAt, samples, path, …}]")
    .addHelpText(
      "after",
      examples(
        "rigdeck sessions mouse-12 --limit 5 --json",
        "rigdeck sessions --from 2024-03-01 --min-length 8h",
      ),
    )
    .action(async (words, options) => (await import("./sessions.ts")).listSessions(words.join(" "), options));
}

function addDescribe(program: Command): void {
  program
    .command("describe")
    .description("show or change what people wrote about sessions")
    .argument("<ids...>", 'from "rigdeck sessions"')
    .option("--subject <name>", "the animal or preparation; empty text clears this and the next three")
    .option("--project <name>", "the project that it belongs to")
    .option("--experimenter <name>", "who did the experiment")
    .option("--notes <text>", "replace the notes")
    .option("--add-note <text>", "add a line to the notes")
    .option("--tag <tag>", "add a tag; may be repeated", gather)
    .option("--untag <tag>", "remove a tag; may be repeated", gather)
    .addOption(oneOf("--verdict <verdict>", "your opinion, saved with your name", "good doubtful bad none"))
    .option("--json", "print [{sessionId, subject, project, experimenter, tags, notes, verdict, …}]")
    .addHelpText(
      "after",
      examples("rigdeck describe 7k2m9x4q1c8v5b3n --subject mouse-12 --tag sleep --verdict good"),
    )
    .action(async (ids, options) => (await import("./describe.ts")).describe(ids, options));
}

function addIndex(program: Command): void {
  program
    .command("index")
    .description("add the recordings under a folder to the catalog; nothing is written there")
    .argument("<path>", "a folder that the console's computer can read")
    .option("--rig <name>", "the folder is on this rig's computer; give its full path")
    .option("--watch", "scan it again every few minutes")
    .option("--no-watch", "stop doing so")
    .option(
      "--json",
      "print {path, rig, watched, files, filesRead, entries, added, problems: [{path, code, message}]}",
    )
    .addHelpText(
      "after",
      examples("rigdeck index /mnt/nas/ephys --watch", "rigdeck index D:\\data --rig rig-2"),
    )
    .action(async (path, options) => (await import("./index-folder.ts")).indexFolder(path, options));
}

export function addCatalogCommands(program: Command): void {
  addSessions(program);
  addDescribe(program);
  addIndex(program);
}
