import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Service, ServiceManager, Step } from "./service.ts";

const UDEV_RULE = "60-rigdeck.rules";

const unitPath = (name: string) => `/etc/systemd/system/${name}.service`;

/** systemd expands `%` in every setting. */
const literal = (text: string) => text.replaceAll("%", "%%");

function quoted(text: string): string {
  return /^[\w@+=:,./-]+$/.test(text) ? text : `"${literal(text).replace(/["\\]/g, "\\$&")}"`;
}

const OWN_LINES = {
  console: ["ProtectSystem=full", "PrivateDevices=yes", "LimitNOFILE=65536"],
  agent: [
    "# Other work on this computer yields to the recording, and is ended first when memory runs out.",
    "Nice=-5",
    "OOMScoreAdjust=-500",
    "ProtectSystem=full",
  ],
};

export function unitOf({ name, kind, user, workingFolder, node, script, args, dataFolder }: Service): string {
  const command = [quoted(node), ...[script, ...args].map((arg) => quoted(arg).replaceAll("$", "$$$$"))];
  // An agent records without a network, so it waits for none.
  const network = kind === "console" ? "Wants=network-online.target\nAfter=network-online.target\n" : "";
  return `# Written by "rigdeck service install", which overwrites it. Make changes with "systemctl edit ${name}".
[Unit]
Description=Rigdeck ${kind}
${network}RequiresMountsFor=${quoted(dataFolder)}
StartLimitIntervalSec=0

[Service]
User=${literal(user)}
WorkingDirectory=${literal(workingFolder)}
EnvironmentFile=-/etc/rigdeck/${name}.env
ExecStart=${command.join(" ")}
Restart=always
RestartSec=2
# Only the main process is told to end. It closes its files, and then ends what it has started.
KillMode=mixed
TimeoutStopSec=120
NoNewPrivileges=yes
${OWN_LINES[kind].join("\n")}

[Install]
WantedBy=multi-user.target
`;
}

/** A service has nobody at the screen, so its user opens the board as a member of plugdev. */
function boardAccess(user: string): Step[] {
  // The bundle is one flat folder, with the rule beside the code.
  const rule = readFileSync(join(import.meta.dirname, UDEV_RULE), "utf8");
  return [
    { run: ["groupadd", "--force", "--system", "plugdev"] },
    // It fails for a user from a directory service, whose groups are not kept here.
    { run: ["usermod", "--append", "--groups", "plugdev", user], mayFail: true },
    { write: `/etc/udev/rules.d/${UDEV_RULE}`, text: rule },
    { run: ["udevadm", "control", "--reload"], mayFail: true },
    { run: ["udevadm", "trigger", "--subsystem-match=usb", "--attr-match=idVendor=151f"], mayFail: true },
  ];
}

export const systemd: ServiceManager = {
  install: (service) => [
    { write: unitPath(service.name), text: unitOf(service) },
    ...(service.kind === "agent" ? boardAccess(service.user) : []),
    { run: ["systemctl", "daemon-reload"] },
    { run: ["systemctl", "enable", "--now", service.name] },
  ],
  uninstall: (name) => [
    { run: ["systemctl", "disable", "--now", name] },
    { remove: unitPath(name) },
    { run: ["systemctl", "daemon-reload"] },
  ],
  statusCommand: (name) => `systemctl status ${name}`,
  howToElevate: "run this with sudo",
};
