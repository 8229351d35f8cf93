/** A signal that aborts on Ctrl-C, on a request to end, or when the terminal closes. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  // SIGBREAK is Ctrl-Break on Windows, and never comes elsewhere.
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"]) process.on(name, () => controller.abort());
  return controller.signal;
}
