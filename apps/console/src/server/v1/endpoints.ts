import type { AnyTRPCProcedure, inferProcedureOutput } from "@trpc/server";
import { z } from "zod";
import type { Role } from "../access/roles.ts";
import { appRouter } from "../api/router.ts";
import type { Meta } from "../api/trpc.ts";
import * as answers from "./answers.ts";

export const V1_PATH = "/api/v1";

/** An address under `V1_PATH`. Its role and its input are those of the procedure behind it. */
export interface Endpoint {
  name: string;
  method: "GET" | "POST" | "PATCH" | "DELETE";
  /** `:id` is the input's field `id`. */
  path: string;
  summary: string;
  procedure: string;
  role: Role;
  input: z.ZodType;
  answer: z.ZodType;
}

const procedures: [string, unknown][] = Object.entries(appRouter._def.procedures);

/** The compiler checks that the procedure gives all that `answer` promises. */
function endpoint<Answer extends z.ZodType, Procedure extends AnyTRPCProcedure>(
  name: string,
  pattern: `${Endpoint["method"]} /${string}`,
  procedure: Procedure & (inferProcedureOutput<Procedure> extends z.input<Answer> ? unknown : never),
  answer: Answer,
  summary: string,
): Endpoint {
  const [method, path] = pattern.split(" ") as [Endpoint["method"], string];
  const { meta, inputs } = procedure._def;
  return {
    ...{ name, method, path, summary, answer },
    procedure: procedures.find(([, other]) => other === procedure)![0],
    role: (meta as Meta).role,
    input: (inputs[0] as z.ZodType | undefined) ?? z.object({}),
  };
}

const { rigs, rig, triggers, schedules, sessions, signals } = appRouter;
const { resultsOf } = answers;

// biome-ignore format: a table
export const ENDPOINTS = [
  endpoint("listRigs", "GET /rigs", rigs.list, z.array(answers.Rig), "All rigs and their states"),
  endpoint("getSettings", "GET /rigs/:rig/settings", rigs.detail, answers.RigSettings, "A rig's settings and channels"),
  endpoint("changeSettings", "PATCH /rigs/:rig/settings", rig.changeSettings, answers.RigSettings, "Change any part of the settings"),
  endpoint("start", "POST /start", rigs.start, resultsOf("start"), "Start a session on each rig; several make a group"),
  endpoint("stop", "POST /stop", rigs.stop, resultsOf("stop"), "Stop, and answer when the files are closed"),
  endpoint("mark", "POST /mark", rigs.mark, resultsOf("mark"), "Add a marker to each rig's session"),
  endpoint("trigger", "POST /trigger", triggers.fire, resultsOf("trigger"), "Trigger armed rigs at one moment"),
  endpoint("listSchedules", "GET /schedules", schedules.list, z.array(answers.ListedSchedule), "All schedules, soonest first"),
  endpoint("saveSchedule", "POST /schedules", schedules.save, answers.SavedSchedule, "Add or replace a schedule"),
  endpoint("removeSchedule", "DELETE /schedules/:id", schedules.remove, answers.RemovedSchedule, "Cancel the runs that have not begun"),
  endpoint("listSessions", "GET /sessions", sessions.list, answers.SessionPage, "Find sessions, newest first"),
  endpoint("getSession", "GET /sessions/:id", sessions.get, answers.WholeSession, "A session with its gaps and events"),
  endpoint("getTimeline", "GET /sessions/:id/timeline", signals.timeline, answers.Timeline, "Its channels, and where its recordings lie in time"),
  endpoint("getSamples", "GET /sessions/:id/samples", signals.samples, answers.Samples, "Every sample of a window, in physical units"),
];
