// All that other people's programs can rely on, as one fact to a line.
import { readFileSync } from "node:fs";
import * as protocol from "@rigdeck/protocol";
import { LIVE_PATH, LiveRequest } from "../../apps/console/src/live-socket.ts";
import { appRouter } from "../../apps/console/src/server/api/router.ts";
import { ROUTES } from "../../apps/console/src/server/http/routes.ts";
import { ENDPOINTS, V1_PATH } from "../../apps/console/src/server/v1/endpoints.ts";
import * as library from "../../packages/formats/src/library.ts";
import { commandsUnder, flagsOf, nameOf } from "./cli-reference.ts";
import { factsOf } from "./schema-facts.ts";

function procedures() {
  return Object.entries(appRouter._def.procedures).flatMap(([path, { _def }]) => [
    `${path} is a ${_def.type} for the ${_def.meta.role} role`,
    ...(_def.inputs[0] ? factsOf(path, _def.inputs[0], "input") : [`${path} needs only: nothing`]),
  ]);
}

/** The OpenAPI description is made from these same endpoints. */
function http() {
  return [
    ...ROUTES.map(({ method, path, rule }) => `${method} ${path} is for: ${rule}`),
    ...ENDPOINTS.flatMap(({ name, method, path, input, answer }) => [
      `${method} ${V1_PATH}${path} is ${name}`,
      ...factsOf(`${name} input`, input, "input"),
      ...factsOf(`${name} answer`, answer, "output"),
    ]),
    ...factsOf(LIVE_PATH, LiveRequest, "input"),
  ];
}

function cli() {
  return commandsUnder().flatMap((command) => {
    const name = nameOf(command);
    const needed = [
      ...command.registeredArguments.filter(({ required }) => required).map((each) => each.name()),
      ...flagsOf(command).flatMap(({ mandatory, long }) => (mandatory ? long : [])),
    ];
    return [
      `${name} needs only: ${needed.join(" ") || "nothing"}`,
      ...command.registeredArguments.map(
        (each, index) => `${name} argument ${index + 1}: ${each.name()}${each.variadic ? "..." : ""}`,
      ),
      ...flagsOf(command).flatMap(({ flags, long, defaultValue, argChoices = [] }) => [
        `${name} ${flags}`,
        ...(defaultValue === undefined
          ? []
          : [`${name} ${long} is by default ${JSON.stringify(defaultValue)}`]),
        ...argChoices.map((choice) => `${name} ${long} may be ${choice}`),
      ]),
    ];
  });
}

function nats() {
  const { subjects, commands, EVENTS_STREAM, PLANS_BUCKET, encodeFrame } = protocol;
  const { RigStatus, RigHealth, RigEvent, Hello, Welcome, CommandMessage, CommandReply, Plan, ClockReading } =
    protocol;
  const messages = {
    RigStatus,
    RigHealth,
    RigEvent,
    Hello,
    Welcome,
    CommandMessage,
    CommandReply,
    Plan,
    ClockReading,
  };
  const frame = {
    run: 1,
    firstSample: 2,
    samplesPerRow: 3,
    sampleRateHz: 4,
    acquiredAtUtcMs: 5,
    channels: 2,
    rows: 1,
  };
  const bytes = encodeFrame({ kind: "samples", ...frame, values: Int16Array.of(6, -7) });
  return [
    `stream ${EVENTS_STREAM}`,
    `bucket ${PLANS_BUCKET}`,
    `a frame of known values is ${Buffer.from(bytes).toString("hex")}`,
    ...Object.values(subjects).map((subject) => `subject ${subject("NAME", "ID")}`),
    // Each side must read what an older release of the other sends, so messages count in both directions.
    ...Object.entries(messages).flatMap(([name, schema]) => [
      ...factsOf(`${name} as input`, schema, "input"),
      ...factsOf(`${name} as output`, schema, "output"),
    ]),
    ...Object.entries(commands).flatMap(([name, { input, output }]) => [
      ...factsOf(`${name} input`, input, "input"),
      ...factsOf(`${name} output`, output, "output"),
    ]),
  ];
}

/** Types leave no trace at run time, so their names are read from the entry's text. */
function formats() {
  const text = ["library.ts", "reading/index.ts"]
    .map((file) => readFileSync(new URL(`../../packages/formats/src/${file}`, import.meta.url), "utf8"))
    .join("\n");
  const names = [...text.matchAll(/export (?:type )?\{([^}]+)\}/g)].flatMap(([, list]) => list.match(/\w+/g));
  return [
    ...names.filter((name) => name !== "type" && !(name in library)).map((name) => `${name}: type`),
    ...Object.entries(library).map(([name, value]) => `${name}: ${typeof value}`),
  ];
}

export const SURFACES = { procedures, http, cli, nats, formats };

export const factsNow = (surface: string): string[] => [...new Set<string>(SURFACES[surface]())].sort();
