import type { Command, Option } from "commander";
import { program } from "../../apps/cli/src/program.ts";

const isShown = (command: Command) => command.name() !== "help";
export const nameOf = (command: Command): string =>
  command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();

/** Every command under this one, at any depth. */
export const commandsUnder = (parent: Command = program): Command[] =>
  parent
    .createHelp()
    .visibleCommands(parent)
    .filter(isShown)
    .flatMap((command) => [command, ...commandsUnder(command)]);

export const flagsOf = (command: Command): Option[] => command.options.filter(({ hidden }) => !hidden);

const cell = (text: string) => text.replace(/\s+/g, " ").replaceAll("|", "\\|");

/** What the command's help adds after its flags, such as examples. */
function epilogueOf(command: Command): string {
  let text = "";
  command.emit("afterHelp", { error: false, command, write: (part: string) => (text += part) });
  return text.trim();
}

function sectionOf(command: Command): string {
  const help = command.createHelp();
  const rows = [
    ...help.visibleArguments(command).map((each) => [each.name(), help.argumentDescription(each)]),
    ...flagsOf(command).map((each) => [
      each.flags,
      help.optionDescription(each) + (each.mandatory ? " (required)" : ""),
    ]),
  ].map(([term, meaning]) => `| \`${cell(term)}\` | ${cell(meaning)} |`);
  const epilogue = epilogueOf(command);
  return [
    `${command.parent === program ? "##" : "###"} ${nameOf(command)}`,
    `\`${help.commandUsage(command)}\`: ${command.description()}`,
    rows.length > 0 && ["| Argument or flag | Meaning |", "| --- | --- |", ...rows].join("\n"),
    epilogue && `\`\`\`text\n${epilogue}\n\`\`\``,
  ]
    .filter(Boolean)
    .join("\n\n");
}

function contents(): string {
  const groups = new Map<string, string[]>();
  for (const command of commandsUnder().filter(({ parent }) => parent === program)) {
    const link = `[${command.name()}](#rigdeck-${command.name()})`;
    groups.set(command.helpGroup(), [...(groups.get(command.helpGroup()) ?? []), link]);
  }
  return [...groups].map(([group, links]) => `- ${group} ${links.join(", ")}`).join("\n");
}

const INTRODUCTION = `# Commands

<!-- Made from the commands' definitions by "npm run promises api". -->

Every command and flag, as \`rigdeck COMMAND --help\` shows them. \`--json\` prints one JSON value on standard output;
progress, warnings and errors go to standard error. The exit code is 0 when done, 1 after a failure and 2 after wrong
usage. Durations read as \`90s\`, \`15m\` or \`12h\`. The flags of \`console\`, \`agent\` and \`broker-config\` can also be
variables, like \`RIGDECK_DATA\` for \`--data\`.`;

/** docs/cli.md. */
export const cliReference = () =>
  `${[INTRODUCTION, contents(), ...commandsUnder().map(sectionOf)].join("\n\n")}\n`;
