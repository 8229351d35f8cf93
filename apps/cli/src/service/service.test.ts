import { expect, test } from "vitest";
import { takeSteps } from "./steps.ts";
import { unitOf } from "./systemd.ts";
import { taskOf } from "./windows.ts";

test("a unit keeps spaces, quotes, % and $ in paths as they are", () => {
  const unit = unitOf({
    name: "rigdeck-agent",
    kind: "agent",
    user: "lab",
    workingFolder: "/srv/100% rigs",
    dataFolder: "/srv/100% rigs/rig",
    node: "/usr/bin/node",
    script: "/opt/rigdeck.js",
    args: ["agent", "--out", '/mnt/$HOME "a" 5%\\', ";"],
  });
  expect(unit.split("\n")).toEqual(
    expect.arrayContaining([
      'ExecStart=/usr/bin/node /opt/rigdeck.js agent --out "/mnt/$$HOME \\"a\\" 5%%\\\\" ";"',
      'RequiresMountsFor="/srv/100%% rigs/rig"',
      "WorkingDirectory=/srv/100%% rigs",
      "Restart=always",
    ]),
  );
});

test("a Windows task keeps spaces, ampersands and a closing backslash, and refuses a variable", () => {
  const service = {
    kind: "agent",
    user: "LAB\\rig",
    workingFolder: "C:\\R&D",
    node: "C:\\Program Files\\nodejs\\node.exe",
    script: "C:\\npm\\rigdeck.js",
    args: ["agent", "--out", "D:\\my data\\", "--name", 'a"b'],
  };
  const task = taskOf(service);
  expect(task).toContain('<Command>"C:\\Program Files\\nodejs\\node.exe"</Command>');
  expect(task).toContain('>C:\\npm\\rigdeck.js service run agent --out "D:\\my data\\\\" --name "a\\"b"<');
  expect(task).toContain("<WorkingDirectory>C:\\R&#38;D<");
  expect(() => taskOf({ ...service, args: ["%TEMP%"] })).toThrow("as a variable");
});

test("a step that fails ends the installation with the program's own words", () => {
  const steps = [{ run: [process.execPath, "-e", "console.error('Access denied'); process.exit(1)"] }];
  expect(() => takeSteps(steps, "run this with sudo")).toThrow(/\(Access denied\): .* run this with sudo\.$/);
});
