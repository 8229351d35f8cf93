import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    globalSetup: "test/support/announce-skips.ts",
    projects: [
      {
        test: {
          name: "unit",
          include: ["{packages,apps}/*/src/**/*.test.ts"],
          testTimeout: 60_000,
          // Many wait for a board that runs in real time, so more than one for each core pays.
          maxWorkers: 3,
          sequence: { groupOrder: 0 },
        },
      },
      {
        // Real processes with real-time boards: two files at a time, so that they do not starve each other.
        test: {
          name: "system",
          include: ["test/**/*.test.ts"],
          testTimeout: 120_000,
          hookTimeout: 120_000,
          maxWorkers: 2,
          expect: { poll: { timeout: 30_000, interval: 100 } },
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
