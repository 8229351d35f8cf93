import { defineConfig } from "drizzle-kit";

// After changing a `tables.ts`, run here: npx drizzle-kit generate --name WHAT_CHANGED
export default defineConfig({ dialect: "sqlite", schema: "./src/server/*/tables.ts", out: "./migrations" });
