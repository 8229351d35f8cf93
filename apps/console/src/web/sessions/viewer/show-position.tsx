import type { Position } from "@rigdeck/protocol";
import type { ReactNode } from "react";
import { api } from "../../api/trpc.ts";
import { around } from "./span.ts";
import { secondsAt } from "./timeline.ts";
import { showInViewer } from "./use-place.ts";

const SHOWN_SECONDS = 2;

/** Takes the viewer to a place in its session. If that has no copy within reach, the viewer says so. */
export function ShowPosition({
  id,
  position,
  children,
}: {
  id: string;
  position: Position;
  children: ReactNode;
}) {
  async function show() {
    const timeline = await api.signals.timeline.query({ id }).catch(() => undefined);
    const seconds = timeline && secondsAt(timeline, position);
    showInViewer(seconds === undefined ? {} : { span: around(seconds, SHOWN_SECONDS) });
  }
  return (
    <button type="button" title="Show in the traces" className="link [text-align:inherit]" onClick={show}>
      {children}
    </button>
  );
}
