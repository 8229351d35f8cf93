import {
  type CommandName,
  type CommandOutput,
  type CommandRequest,
  commands,
  RigName,
  SIGNAL_COMMANDS,
} from "@rigdeck/protocol";
import type { TRPCMutationProcedure } from "@trpc/server";
import type { z } from "zod";
import { type Meta, operator, router } from "../api/trpc.ts";
import { control } from "./control.ts";

/** The console sends these itself, for `rigs.detail`, the live socket and the catalog. */
const INTERNAL = [
  "describe",
  "watch",
  "unwatch",
  "startScan",
  "continueScan",
  "listSideFiles",
  "sendPart",
  "removeFiles",
  ...SIGNAL_COMMANDS,
] as const satisfies CommandName[];

type CommandProcedures = {
  [Name in Exclude<CommandName, (typeof INTERNAL)[number]>]: TRPCMutationProcedure<{
    // A command without input has the type of an object that allows no key, not even `rig`.
    input: { rig: string } & (string extends keyof CommandRequest<Name> ? unknown : CommandRequest<Name>);
    output: CommandOutput<Name>;
    meta: Meta;
  }>;
};

function procedureFor(name: CommandName) {
  const fields: z.ZodObject<Record<never, never>> = commands[name].input;
  return operator
    .input(fields.safeExtend({ rig: RigName }))
    .mutation(({ ctx, input: { rig, ...input } }) =>
      control(ctx.lab, rig, { name, input, by: ctx.caller.name }),
    );
}

const names = (Object.keys(commands) as CommandName[]).filter(
  (name) => !INTERNAL.some((own) => own === name),
);

const procedures: object = Object.fromEntries(names.map((name) => [name, procedureFor(name)]));

/** One mutation for each command in the protocol's table, taking `{ rig, ...its input }`. */
export const commandRouter = router(procedures as CommandProcedures);
