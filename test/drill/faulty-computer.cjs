// Preloaded into every thread of an unchanged agent, to give it a disk and a clock that the drill controls.
// The file that DRILL_COMPUTER names holds `{disk, folder, clockOffsetMs}`; `disk` is "fine", "full" or "stalled".
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { setTimeout: sleep } = require("node:timers/promises");

const POLL_MS = 20;
const RealDate = Date;
const { readFileSync } = fs;

let known;
let readAtMs = -Infinity;
function computer() {
  if (performance.now() - readAtMs > POLL_MS) {
    known = JSON.parse(readFileSync(process.env.DRILL_COMPUTER, "utf8"));
    readAtMs = performance.now();
  }
  return known;
}

const diskOf = (path) => (String(path).startsWith(computer().folder) ? computer().disk : "fine");

function refuseIfFull(path) {
  if (diskOf(path) !== "full") return;
  throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
}

function blockWhileStalled(path) {
  const never = new Int32Array(new SharedArrayBuffer(4));
  while (diskOf(path) === "stalled") Atomics.wait(never, 0, 0, POLL_MS);
}

async function waitWhileStalled(path) {
  while (diskOf(path) === "stalled") await sleep(POLL_MS);
}

function wrap(object, name, wrapper) {
  const real = object[name].bind(object);
  object[name] = (...args) => wrapper(real, ...args);
}

const pathOfDescriptor = new Map();
wrap(fs, "openSync", (open, path, ...rest) => {
  const descriptor = open(path, ...rest);
  pathOfDescriptor.set(descriptor, path);
  return descriptor;
});
wrap(fs, "closeSync", (close, descriptor) => {
  pathOfDescriptor.delete(descriptor);
  close(descriptor);
});
for (const name of ["writeSync", "writeFileSync"]) {
  wrap(fs, name, (write, descriptor, ...rest) => {
    blockWhileStalled(pathOfDescriptor.get(descriptor));
    refuseIfFull(pathOfDescriptor.get(descriptor));
    return write(descriptor, ...rest);
  });
}
wrap(fs, "fdatasyncSync", (sync, descriptor) => {
  blockWhileStalled(pathOfDescriptor.get(descriptor));
  sync(descriptor);
});

wrap(fs.promises, "open", async (open, path, flags, ...rest) => {
  await waitWhileStalled(path);
  const file = await open(path, flags, ...rest);
  wrap(file, "writeFile", async (write, ...args) => {
    // As on ext4 and NTFS, overwriting a file in place takes no room.
    if (flags !== "r+" || args[0].length > fs.statSync(path).size) refuseIfFull(path);
    return write(...args);
  });
  return file;
});
wrap(fs.promises, "mkdir", async (make, path, ...rest) => {
  await waitWhileStalled(path);
  if (!fs.existsSync(path)) refuseIfFull(path);
  return make(path, ...rest);
});
wrap(fs.promises, "statfs", async (measure, path, options) => {
  await waitWhileStalled(path);
  const figures = await measure(path, options);
  if (diskOf(path) === "full") figures.bavail = options?.bigint ? 0n : 0;
  return figures;
});
syncBuiltinESMExports();

const now = () => RealDate.now() + computer().clockOffsetMs;
globalThis.Date = new Proxy(RealDate, {
  construct: (target, args, newTarget) =>
    Reflect.construct(target, args.length > 0 ? args : [now()], newTarget),
  get: (target, name) => (name === "now" ? now : Reflect.get(target, name)),
});
