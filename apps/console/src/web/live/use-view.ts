import type { Frame, ViewRequest } from "@rigdeck/protocol";
import { useEffect, useEffectEvent, useState, useSyncExternalStore } from "react";
import { LIVE_PATH } from "../../live-socket.ts";
import { LiveClient } from "./live-client.ts";

const STALE_AFTER_MS = 2000;
/** A view that changes again within this time, as under a spinning wheel, is never asked for. */
const SETTLE_MS = 40;

export type ViewState = { kind: "waiting" } | { kind: "live" } | { kind: "stale"; reason: string | null };

const WAITING: ViewState = { kind: "waiting" };
const LIVE: ViewState = { kind: "live" };

let client: LiveClient | undefined;

function sharedClient(): LiveClient {
  client ??= new LiveClient(`${location.origin.replace(/^http/, "ws")}${LIVE_PATH}`);
  return client;
}

function onVisibilityChange(notify: () => void) {
  document.addEventListener("visibilitychange", notify);
  return () => document.removeEventListener("visibilitychange", notify);
}

/**
 * Watches a view while it is not null and the tab is visible. `onFrame` runs outside React's rendering,
 * and only for frames of the present view. The caller renders again only when the state changes.
 */
export function useView<Request extends ViewRequest>(
  rig: string,
  view: Request | null,
  onFrame: (frame: Frame, view: Request) => void,
): ViewState {
  const visible = useSyncExternalStore(
    onVisibilityChange,
    () => !document.hidden,
    () => false,
  );
  const [state, setState] = useState(WAITING);
  const deliver = useEffectEvent(onFrame);
  const wanted = visible && view ? JSON.stringify(view) : null;

  useEffect(() => {
    if (wanted === null) return setState(WAITING);
    const request: Request = JSON.parse(wanted);
    let lastFrameAt = performance.now();
    let unwatch: (() => void) | undefined;
    const start = setTimeout(() => {
      unwatch = sharedClient().watch(rig, request, {
        onFrame(frame) {
          lastFrameAt = performance.now();
          deliver(frame, request);
          setState(LIVE);
        },
        onTrouble: (reason) => setState({ kind: "stale", reason }),
      });
    }, SETTLE_MS);
    const check = setInterval(() => {
      if (performance.now() - lastFrameAt < STALE_AFTER_MS) return;
      setState((now) => (now.kind === "stale" ? now : { kind: "stale", reason: null }));
    }, 250);
    return () => {
      clearTimeout(start);
      clearInterval(check);
      unwatch?.();
    };
  }, [rig, wanted]);

  return state;
}
