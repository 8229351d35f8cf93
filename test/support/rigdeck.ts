import { spawn } from "node:child_process";
import { resolve } from "node:path";

const bin = resolve(import.meta.dirname, "../../bin/rigdeck.js");

/** Starts the built `rigdeck` command. `output` grows as it prints; `ended` gives its exit code with it. */
export function spawnRigdeck(args: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [bin, ...args], { env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise<{ code: number | null; stdout: string; stderr: string }>((done) => {
    child.on("close", (code) => done({ code, ...output }));
  });
  return { child, output, ended };
}

/** Runs the built `rigdeck` command to its end. */
export const rigdeck = (args: string[], env?: Record<string, string>) => spawnRigdeck(args, env).ended;
