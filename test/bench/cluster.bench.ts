// Loses each broker of the compose cluster in turn during one group recording: killed, and then frozen,
// which is how a computer that loses power looks to the others.
import { deepStrictEqual } from "node:assert";
import { clusterDrill, RIGS } from "../support/cluster-drill.ts";
import { until } from "../support/compose.ts";
import { printFigure, printHeading } from "./measure.ts";

printHeading("Losing one of three brokers, with two emulated rigs of 32 channels");
let close = async () => {};
try {
  const drill = await clusterDrill((closer) => {
    close = closer;
  });
  const caughtUp = () =>
    until("the catalog", async () => {
      const { onDisk, inCatalog } = await drill.events();
      deepStrictEqual(inCatalog, onDisk);
      return true;
    });

  let round = 0;
  for (const [signal, verb] of Object.entries({ SIGKILL: "killed", SIGSTOP: "frozen" })) {
    for (const broker of drill.brokers) {
      const startMs = performance.now();
      const after = (work: Promise<unknown>) =>
        work.then(() => ((performance.now() - startMs) / 1000).toFixed(1));
      const control = await drill.lose(broker, signal as NodeJS.Signals);
      const [events, plans] = await Promise.all([after(caughtUp()), after(drill.schedule(++round))]);
      printFigure(
        `${broker} ${verb}: control, events, schedules back after`,
        `${control.toFixed(1)}, ${events}, ${plans} s`,
      );
      await drill.signal(broker, "SIGKILL");
      void drill.start(broker);
      await until(broker, async () => (await drill.monitor(broker, "/healthz")).ok);
    }
  }
  const stopped = await drill.api.rigs.stop.mutate({ rigs: RIGS });
  await caughtUp();
  printFigure("sessions", stopped.map(({ output }) => output.status).join(", "));
  printFigure(
    "events, all in the catalog once and in order",
    `${(await drill.events()).onDisk.flat().length}`,
  );
} finally {
  await close();
}
