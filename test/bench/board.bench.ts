import { measureBoard } from "./board-cost.ts";
import { printFigure, printHeading } from "./measure.ts";
import { WORKLOAD } from "./workload.ts";

printHeading(
  `The emulator and the driver: ${WORKLOAD}`,
  "CPU seconds per second of signal, read every 20 ms on a simulated clock; medians.",
);
for (const signal of ["counter", "neural"] as const) {
  const { emulator, driver } = await measureBoard(signal);
  printFigure(`the emulator, with the ${signal} signal`, emulator.toFixed(4));
  printFigure("the driver's read of it, with the pipe's copy", driver.toFixed(4));
}
