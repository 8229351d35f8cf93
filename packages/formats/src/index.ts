export * from "./session/session-folder.ts";
