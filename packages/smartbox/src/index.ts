export * from "./board-error.ts";
export * from "./transport/transport.ts";
