import type { Command, Option } from "commander";
import { UsageError } from "../terminal/failure.ts";

/** Those that services and containers run. */
const CONFIGURABLE = ["console", "agent", "broker-config"];

/** Forgives the quotes that `set` keeps on Windows. */
export const variable = (name: string) => (process.env[name] ?? "").trim().replace(/^(["'])(.*)\1$/, "$2");

function parse(option: Option, text: string): unknown {
  if (!option.isBoolean()) return option.parseArg ? option.parseArg(text, undefined) : text;
  if (/^(1|true|yes|on)$/i.test(text)) return true;
  if (/^(0|false|no|off)$/i.test(text)) return false;
  throw new UsageError("Give on or off.");
}

/**
 * Lets `RIGDECK_BROKER_PORT` stand for `--broker-port`, and so on. Call it before the flags are read, which
 * overrule it. Commander's own way takes any variable that exists as given, even an empty one or `false`.
 */
export function readEnvironment(command: Command): void {
  if (!CONFIGURABLE.includes(command.name())) return;
  command.addHelpText("after", "\nEach flag can also be a variable, like RIGDECK_DATA for --data.");
  for (const option of command.options.filter((option) => option.name() !== "json")) {
    const name = `RIGDECK_${option.name().toUpperCase().replaceAll("-", "_")}`;
    const text = variable(name);
    try {
      if (text) command.setOptionValueWithSource(option.attributeName(), parse(option, text), "env");
    } catch (cause) {
      throw new UsageError(`${name}: ${(cause as Error).message}`, { cause });
    }
  }
}
