import { tokensRouter } from "../access/router.ts";
import { alertsRouter } from "../alerts/router.ts";
import { archiveRouter } from "../archive/router.ts";
import { auditRouter } from "../audit/router.ts";
import { backupsRouter } from "../backups/router.ts";
import { sessionsRouter } from "../catalog/router.ts";
import { electrodesRouter } from "../electrodes/router.ts";
import { exportsRouter } from "../exports/router.ts";
import { filesRouter } from "../fetch/router.ts";
import { foldersRouter } from "../indexing/router.ts";
import { peopleRouter } from "../people/router.ts";
import { presetsRouter } from "../presets/router.ts";
import { probesRouter } from "../probes/router.ts";
import { reportRouter } from "../report/router.ts";
import { commandRouter } from "../rigs/command-router.ts";
import { rigsRouter } from "../rigs/router.ts";
import { schedulesRouter } from "../schedules/router.ts";
import { sideFilesRouter } from "../side-files/router.ts";
import { signalsRouter } from "../signals/router.ts";
import { subjectsRouter } from "../subjects/router.ts";
import { triggersRouter } from "../triggers/router.ts";
import { router, viewer } from "./trpc.ts";

export const appRouter = router({
  me: viewer.query(({ ctx: { caller } }) => ({ name: caller.name, role: caller.role, email: caller.email })),
  people: peopleRouter,
  tokens: tokensRouter,
  audit: auditRouter,
  alerts: alertsRouter,
  report: reportRouter,
  rigs: rigsRouter,
  rig: commandRouter,
  presets: presetsRouter,
  probes: probesRouter,
  schedules: schedulesRouter,
  sessions: sessionsRouter,
  subjects: subjectsRouter,
  archive: archiveRouter,
  backups: backupsRouter,
  exports: exportsRouter,
  files: filesRouter,
  folders: foldersRouter,
  sideFiles: sideFilesRouter,
  signals: signalsRouter,
  electrodes: electrodesRouter,
  triggers: triggersRouter,
});

export type AppRouter = typeof appRouter;
