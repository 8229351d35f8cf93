// `npm run test:package [tarball|git]`: installs Rigdeck in an empty folder, as a lab would, and uses it.
// Where SQLite has to be compiled this takes minutes, which is why `npm test` leaves it out.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

const root = resolve(import.meta.dirname, "../..");
/** Without what `npm run` adds, which would lend the checkout's programs and settings to the install. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_|^INIT_CWD$/.test(name)),
);
env.PATH = (process.env.PATH ?? "").replace(/[^:;]*node_modules.\.bin[:;]/g, "");

function run(cwd, command, args, more = {}) {
  const stdio = ["ignore", "pipe", "inherit"];
  return execFileSync(command, args, { cwd, env: { ...env, ...more }, stdio, encoding: "utf8" });
}
const npm = (cwd, ...args) => run(cwd, process.execPath, [process.env.npm_execpath, ...args, "--no-audit"]);

const SOURCES = {
  /** Packs the checkout as it is. */
  tarball: (scratch) => join(scratch, npm(root, "pack", "--silent", "--pack-destination", scratch).trim()),
  /** Of its last commit. */
  git: () => `git+${pathToFileURL(root)}`,
};

async function recordInDemo(folder, bin) {
  const args = [bin, "demo", "--data", "demo", "--port", "0", "--rigs", "1", "--json"];
  const demo = spawn(process.execPath, args, { cwd: folder, env, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(demo, "close");
  try {
    const { value: line } = await createInterface(demo.stdout)[Symbol.asyncIterator]().next();
    assert.ok(line, "The demo ended before it was ready.");
    const { url, token } = JSON.parse(line);
    const page = await fetch(`${url}/sessions`, { headers: { authorization: `Bearer ${token}` } });
    assert.match(await page.text(), /<html.*Rigdeck/s);

    const client = (...args) =>
      run(folder, process.execPath, [bin, ...args], { RIGDECK_URL: url, RIGDECK_TOKEN: token });
    client("start", "rig-1", "--duration", "2s");
    for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(500)) {
      const [session] = JSON.parse(client("sessions", "--json"));
      if (session.status !== "recording") return session;
    }
    assert.fail("The session did not end.");
  } finally {
    demo.kill("SIGINT");
    await ended;
  }
}

function useLibrary(folder, session) {
  copyFileSync(join(import.meta.dirname, "use-library.mts"), join(folder, "use-library.mts"));
  const strict = ["--strict", "--module", "nodenext", "--target", "es2023", "--types", "node"];
  const typeRoots = ["--typeRoots", join(root, "node_modules/@types")];
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const check = [tsc, ...strict, ...typeRoots, "use-library.mts"];
  execFileSync(process.execPath, check, { cwd: folder, stdio: "inherit" });
  return JSON.parse(run(folder, process.execPath, ["use-library.mjs", session.path]));
}

async function installAndUse(scratch, source) {
  const folder = join(scratch, "Labor für Ratten");
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  npm(folder, "install", SOURCES[source](scratch));
  const installed = join(folder, "node_modules/rigdeck");
  const bin = join(installed, "bin/rigdeck.js");
  assert.match(npm(folder, "exec", "--no", "--call", "rigdeck --version"), /^\d+\.\d+\.\d+/);

  const session = await recordInDemo(folder, bin);
  assert.deepEqual([session.status, session.samples], ["complete", 60_000]);
  run(folder, process.execPath, [bin, "verify", session.path]);
  assert.deepEqual(useLibrary(folder, session), { samples: 60_000, channels: 32, exported: 1 });

  const { checks } = JSON.parse(run(folder, process.execPath, [bin, "doctor", "--emulate", "32", "--json"]));
  const statusOf = (name) => checks.find((check) => check.name === name).status;
  assert.equal(statusOf("Direct USB"), "ok");
  // "skipped": native calls work, and the maker's own library is not on this computer.
  assert.match(statusOf("Library"), /^(ok|skipped)$/);

  const notices = readFileSync(join(installed, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  for (const name of ["react", "zod", "commander"]) assert.match(notices, new RegExp(`^${name} \\d`, "m"));
}

for (const source of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
  assert.ok(Object.hasOwn(SOURCES, source), `Give tarball or git, not ${source}.`);
  const scratch = mkdtempSync(join(tmpdir(), "rigdeck-package-"));
  console.log(`Installing from ${source} in ${scratch}, which is kept if anything fails.`);
  await installAndUse(scratch, source);
  rmSync(scratch, { recursive: true });
  console.log(`From ${source}: the demo recorded, the library read and exported, and both transports load.`);
}
