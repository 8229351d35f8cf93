import { resolve } from "node:path";

/** The pages are static files that the console's own server sends, so an install needs no Next.js. */
export default {
  output: "export",
  turbopack: { root: resolve(import.meta.dirname, "../..") },
  // `npm run typecheck` checks all workspaces at once.
  typescript: { ignoreBuildErrors: true },
  agentRules: false,
};
