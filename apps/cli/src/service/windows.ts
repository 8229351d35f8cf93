import { tmpdir } from "node:os";
import { join } from "node:path";
import { UsageError } from "../terminal/failure.ts";
import type { Service, ServiceManager } from "./service.ts";

const xml = (text: string) => text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);

/** As programs on Windows split their command line: backslashes count only before a quote. */
function quoted(arg: string): string {
  return /^[^\s"]+$/.test(arg) ? arg : `"${arg.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, "$&$&")}"`;
}

/**
 * A service proper would need a native wrapper, so this is a task of the Task Scheduler. That only restarts
 * a task by the minute, which is why it runs `service run`. Its defaults would end the task after three days,
 * or on battery, and give it a low priority. S4U runs it with nobody signed in, and stores no password.
 */
export function taskOf({ kind, user, workingFolder, node, script, args }: Service): string {
  const withVariable = [workingFolder, ...args].find((text) => /%\w+%/.test(text));
  if (withVariable) throw new UsageError(`Windows would read ${withVariable} as a variable: write it out.`);
  return `<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo><Description>Rigdeck ${kind}</Description></RegistrationInfo>
  <Triggers>
    <BootTrigger><Enabled>true</Enabled></BootTrigger>
    <TimeTrigger>
      <Repetition><Interval>PT1M</Interval></Repetition>
      <StartBoundary>2020-01-01T00:00:00</StartBoundary>
    </TimeTrigger>
  </Triggers>
  <Principals>
    <Principal id="Author">
      <UserId>${xml(user)}</UserId>
      <LogonType>S4U</LogonType>
      <RunLevel>LeastPrivilege</RunLevel>
    </Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <Priority>4</Priority>
  </Settings>
  <Actions Context="Author">
    <Exec>
      <Command>${xml(quoted(node))}</Command>
      <Arguments>${xml([script, "service", "run", ...args].map(quoted).join(" "))}</Arguments>
      <WorkingDirectory>${xml(workingFolder)}</WorkingDirectory>
    </Exec>
  </Actions>
</Task>
`;
}

export const windows: ServiceManager = {
  install(service) {
    const file = join(tmpdir(), `${service.name}-${process.pid}.xml`);
    return [
      { write: file, text: taskOf(service), encoding: "utf16le" },
      { run: ["schtasks", "/Create", "/F", "/TN", service.name, "/XML", file] },
      { remove: file },
      { run: ["schtasks", "/Run", "/TN", service.name] },
    ];
  },
  uninstall: (name) => [
    { run: ["schtasks", "/Change", "/DISABLE", "/TN", name] },
    { run: ["schtasks", "/End", "/TN", name], mayFail: true },
    { run: ["schtasks", "/Delete", "/F", "/TN", name] },
  ],
  statusCommand: (name) => `schtasks /Query /TN ${name}`,
  howToElevate: 'run this in a terminal opened with "Run as administrator"',
};
