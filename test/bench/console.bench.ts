// The console's CPU cost with 10 and 100 light rigs and 20 viewers, and its search in 100,000 sessions.
// Linux only, as it reads /proc. Run with `npx tsx test/bench/console.bench.ts` after a build.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { WebSocket } from "ws";
import { type Lab, startLab } from "../support/lab.ts";

const VIEWERS = 20;
const SECONDS = 8;
const SESSIONS = 100_000;
const TICKS_PER_SECOND = 100;

function cpuSeconds(pid: number) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]!.split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

async function costOf(lab: Lab, work: () => Promise<unknown>) {
  const before = cpuSeconds(lab.console.pid);
  await work();
  return cpuSeconds(lab.console.pid) - before;
}

/** Follows all rigs' states and one rig's traces, as the rig page does. */
async function openViewer(lab: Lab, rig: string) {
  lab.clientFor(lab.token).rigs.watch.subscribe(undefined, {});
  const headers = { authorization: `Bearer ${lab.token}` };
  const socket = new WebSocket(`${lab.url.replace("http", "ws")}/api/live`, { headers });
  await once(socket, "open");
  const channels = Array.from({ length: 32 }, (_, index) => `A-${String(index).padStart(3, "0")}`);
  const view = { kind: "envelope", channels, windowMs: 2000, pixels: 1000 };
  socket.send(JSON.stringify({ type: "watch", id: 1, rig, view }));
}

async function measureFleet(lab: Lab, from: number, to: number) {
  const joining = await costOf(lab, async () => {
    for (let index = from; index < to; index++) await lab.addLightRig(`rig-${index}`);
  });
  if (from === 0) for (let index = 0; index < VIEWERS; index++) await openViewer(lab, `rig-${index % to}`);
  await sleep(2000);
  const running = await costOf(lab, () => sleep(SECONDS * 1000));
  return {
    rigs: to,
    "cores in use": Number((running / SECONDS).toFixed(3)),
    "CPU ms a join": Math.round((1000 * joining) / (to - from)),
  };
}

async function measureSearch(lab: Lab) {
  const catalog = new Sqlite(join(lab.dataFolder, "catalog.sqlite"));
  catalog.exec(`
    with recursive counter(n) as (select 1 union all select n + 1 from counter where n < ${SESSIONS})
    insert into sessions (id, rig, emulated, status, started_at, started_utc_ms, started_by, subject, project,
      notes, sample_rate_hz, amplifier_channels, path, search_text)
    select 's' || n, 'rig-' || (n % 100), 1, 'complete', '2026-01-01T00:00:00Z', n, 'maria', 'mouse-' || (n % 997),
      'sleep', '', 30000, 64, '/data/' || n,
      's' || n || ' rig-' || (n % 100) || ' mouse-' || (n % 997) || ' sleep 2026-01-01 maria lights off at eight'
    from counter`);
  catalog.close();
  const rounds = 20;
  const rows = [];
  for (const query of ["", "mouse-996", "in no session"]) {
    const cost = await costOf(lab, async () => {
      for (let round = 0; round < rounds; round++) await lab.api.sessions.list.query({ query });
    });
    rows.push({ query, "CPU ms": Math.round((1000 * cost) / rounds) });
  }
  return rows;
}

const lab = await startLab();
try {
  console.table(await measureSearch(lab));
  console.table([await measureFleet(lab, 0, 10), await measureFleet(lab, 10, 100)]);
} finally {
  await lab.close();
}
