export * from "./columns.ts";
export * from "./units.ts";
