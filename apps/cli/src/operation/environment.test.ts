import { Command } from "commander";
import { afterEach, expect, test, vi } from "vitest";
import { addServerCommands } from "../servers/commands.ts";
import { readEnvironment } from "./environment.ts";

afterEach(() => vi.unstubAllEnvs());

function consoleFlags(variables: Record<string, string>, args: string[] = []) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(`RIGDECK_${name}`, value);
  const program = new Command().exitOverride();
  addServerCommands(program);
  const command = program.commands.find((each) => each.name() === "console").action(() => {});
  readEnvironment(command);
  return command.parse(args, { from: "user" }).opts();
}

test("variables stand for flags as shells and Compose leave them, and flags overrule them", () => {
  const variables = {
    DATA: '"C:\\my lab" ',
    PORT: "1",
    BROKER_PORT: "4222",
    HOST: "",
    TLS: "False",
    BEHIND_PROXY: "1",
  };
  expect(consoleFlags(variables, ["--port", "2"])).toEqual({
    data: "C:\\my lab",
    port: 2,
    brokerPort: 4222,
    host: "127.0.0.1",
    tls: false,
    behindProxy: true,
  });
});

test.each([{ PORT: "many" }, { TLS: "maybe" }])("%j is refused by its name", (variables) => {
  expect(() => consoleFlags(variables)).toThrow(`RIGDECK_${Object.keys(variables)[0]}: `);
});
