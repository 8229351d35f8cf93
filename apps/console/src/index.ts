export type { Caller, Role } from "./server/access/roles.ts";
export type { Alert } from "./server/alerts/alerts.ts";
export type { AppRouter } from "./server/api/router.ts";
export type { SessionDetail, SessionSummary } from "./server/catalog/queries.ts";
export { type ConsoleOptions, createToken, type RunningConsole, startConsole } from "./server/console.ts";
export type { Preset } from "./server/presets/presets.ts";
export type { Comparison } from "./server/rigs/compare.ts";
export type { RigResult } from "./server/rigs/control.ts";
export type { RigSummary, RigsUpdate } from "./server/rigs/summaries.ts";
