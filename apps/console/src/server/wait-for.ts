import type { EventEmitter } from "node:events";

/** Waits until `ready` holds, asking now and at each `change`. False if the time runs out first. */
export function waitFor(source: Pick<EventEmitter, "on" | "off">, ready: () => boolean, timeoutMs: number) {
  if (ready()) return Promise.resolve(true);
  return new Promise<boolean>((resolve) => {
    const finish = (result: boolean) => {
      clearTimeout(timer);
      source.off("change", onChange);
      resolve(result);
    };
    const onChange = () => ready() && finish(true);
    const timer = setTimeout(finish, timeoutMs, false).unref();
    source.on("change", onChange);
  });
}
